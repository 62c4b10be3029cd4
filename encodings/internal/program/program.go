package program

import (
	"fmt"
	"math"

	"github.com/poise/poise/backends/ir"
	"github.com/poise/poise/nfgcore"
)

// Program is a problem with the variables that hold its strategy.
type Program struct {
	*ir.Problem
	// Mixes has each player's probabilities, or else the one list of all cells'.
	Mixes [][]ir.Var
	// Payoffs has each player's scaled payoff.
	Payoffs []ir.Var
	// Extremes has the variable of each term that is a lowest or a highest payoff.
	Extremes []Extreme

	game *Scaled
	// regrets has, by player and action, what the action loses against a best response. Only the
	// labelled polytopes have it.
	regrets [][]ir.Var
}

// Extreme is a variable that an objective presses against the lowest or the highest of some pieces.
type Extreme struct {
	Var  ir.Var
	Term *Term
}

// New returns an empty program with room for about so many variables and rows.
func New(g *Scaled, variables, rows int) *Program {
	n := g.Players()
	p := &Program{game: g, Problem: &ir.Problem{
		Name:       g.Title,
		Variables:  make([]ir.Variable, 0, variables+n+2),
		Rows:       make([]ir.Row, 0, rows+3*n),
		Objectives: make([]ir.Objective, 0, len(g.Goals)),
	}}
	if g.named && g.Scales[0].Unit != 1 {
		p.Name += fmt.Sprintf(" (payoffs in units of %g)", g.Scales[0].Unit)
	}
	return p
}

// Linear returns an empty expression with room for so many terms.
func Linear(terms int) ir.Expr {
	return ir.Expr{Vars: make([]ir.Var, 0, terms), Coefs: make([]float64, 0, terms)}
}

// Distribution adds probabilities that add up to 1, and makes them the next of Mixes.
func (p *Program) Distribution(size int, name func(int) string) []ir.Var {
	mix := make([]ir.Var, size)
	for k := range mix {
		mix[k] = p.Real("", 0, 1)
		if p.game.named {
			p.Variables[mix[k]].Name = name(k)
		}
	}
	p.Require(ir.Sum(mix...).Equals(1).Named(p.game.name("total", len(p.Mixes))))
	p.Mixes = append(p.Mixes, mix)
	return mix
}

// mixedStrategy adds the probabilities of a player's actions.
func (p *Program) mixedStrategy(player, actions int) []ir.Var {
	return p.Distribution(actions, func(a int) string { return p.game.name("x", player, a) })
}

// Earn adds the variable for the next player's payoff, which equals the expression.
func (p *Program) Earn(payoff ir.Expr) {
	player := len(p.Payoffs)
	lower, upper := p.game.payoffRange(player)
	u := p.Real(p.game.name("u", player), lower, upper)
	payoff.Add(u, -1)
	p.Require(payoff.Equals(0).Named(p.game.name("payoff", player)))
	p.Payoffs = append(p.Payoffs, u)
}

// Optimise adds the criterion and its tie rule, one objective for each goal.
func (p *Program) Optimise() {
	for _, goal := range p.game.Goals {
		sum := Linear(len(goal.Terms))
		for k := range goal.Terms {
			sum.AddNumber(p.variableOf(&goal.Terms[k]), goal.Terms[k].Coef)
		}
		objective := ir.Objective{Name: goal.Name, Expr: sum, Maximise: goal.Maximise, Tie: goal.Tie}
		p.Objectives = append(p.Objectives, objective)
	}
}

// variableOf returns the variable that stands for a term. For a highest payoff that is a new one, held
// at or above every piece, which the objective then presses down; and likewise for a lowest.
func (p *Program) variableOf(term *Term) ir.Var {
	if term.Kind == OnePlayer {
		return p.Payoffs[term.Pieces[0].Player]
	}
	variableName, rowName := "lo", "lowest"
	if term.Kind == HighestOf {
		variableName, rowName = "hi", "highest"
	}
	lower, upper := p.rangeOf(term)
	extreme := Extreme{Var: p.Real(p.game.name(variableName), lower, upper), Term: term}
	for _, piece := range term.Pieces {
		p.Require(p.beyond(extreme, piece).Named(p.game.name(rowName, piece.Player)))
	}
	p.Extremes = append(p.Extremes, extreme)
	return extreme.Var
}

// rangeOf returns bounds that hold every piece of a term.
func (p *Program) rangeOf(term *Term) (lower, upper float64) {
	lower, upper = math.Inf(1), math.Inf(-1)
	for _, piece := range term.Pieces {
		payoff := p.Variables[p.Payoffs[piece.Player]]
		lower = min(lower, piece.Slope.Float*payoff.Lower+piece.Shift.Float)
		upper = max(upper, piece.Slope.Float*payoff.Upper+piece.Shift.Float)
	}
	return math.Floor(lower), math.Ceil(upper)
}

// meets returns the row "the extreme equals the piece".
func (p *Program) meets(extreme Extreme, piece Piece) ir.Row {
	difference := ir.Sum(extreme.Var)
	difference.AddNumber(p.Payoffs[piece.Player], negated(piece.Slope))
	row := difference.Equals(piece.Shift.Float)
	row.ExactLower, row.ExactUpper = piece.Shift.Exact, piece.Shift.Exact
	return row
}

// beyond returns the row "the extreme is at least as far out as the piece".
func (p *Program) beyond(extreme Extreme, piece Piece) ir.Row {
	row := p.meets(extreme, piece)
	if extreme.Term.Kind == HighestOf {
		row.Upper, row.ExactUpper = math.Inf(1), nil
	} else {
		row.Lower, row.ExactLower = math.Inf(-1), nil
	}
	return row
}

// ImplyExtremes adds the paper's account of the highest and the lowest payoff:
//
//	(∧ₘ uᵢ ≥ uₘ) → hi = uᵢ	(∧ₘ uᵢ ≤ uₘ) → lo = uᵢ
//
// The rows lo ≤ uᵢ ≤ hi stay, since a premise that holds with equality may count as failed.
func (p *Program) ImplyExtremes() {
	for _, extreme := range p.Extremes {
		for _, piece := range extreme.Term.Pieces {
			var premises []ir.Row
			for _, other := range extreme.Term.Pieces {
				switch {
				case other.Player == piece.Player:
				case extreme.Term.Kind == HighestOf:
					premises = append(premises, p.atLeast(piece, other))
				default:
					premises = append(premises, p.atLeast(other, piece))
				}
			}
			p.Imply(premises, p.meets(extreme, piece))
		}
	}
}

// atLeast returns the row "piece a is at least piece b".
func (p *Program) atLeast(a, b Piece) ir.Row {
	difference := Linear(2)
	difference.AddNumber(p.Payoffs[a.Player], a.Slope)
	difference.AddNumber(p.Payoffs[b.Player], negated(b.Slope))
	row := difference.AtLeast(b.Shift.Float - a.Shift.Float)
	if p.game.exact {
		bound := quotient(b.Shift.Exact, a.Shift.Exact, 1)
		row.Lower, row.ExactLower = bound.Float, bound.Exact
	}
	return row
}

// Normalise makes weights add up to 1.
func Normalise(weights []float64) {
	total := nfgcore.Sum(weights)
	for k := range weights {
		weights[k] /= total
	}
}

// ScaledPayoffs returns each player's payoff at a point of the program.
func (p *Program) ScaledPayoffs(values []float64) []float64 {
	return Pick([][]ir.Var{p.Payoffs}, values)[0]
}

// Pick returns the values of lists of variables.
func Pick[T any](lists [][]ir.Var, values []T) [][]T {
	picked := make([][]T, len(lists))
	for i, list := range lists {
		picked[i] = make([]T, len(list))
		for k, v := range list {
			picked[i][k] = values[v]
		}
	}
	return picked
}
