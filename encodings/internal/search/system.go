package search

// This file states the equations that hold at an equilibrium with a given support: each played action,
// and each tight one, pays what the first does. They are multilinear in the probabilities, so one pass
// forwards over the players and one backwards give a value with its whole gradient.
//
// Invariant: each player's probabilities add up to 1, since the first is not a coordinate.

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/poise/poise/encodings/internal/program"
	"github.com/poise/poise/internal/dense"
	"github.com/poise/poise/internal/dominance"
	"github.com/poise/poise/nfgcore"
)

// singularCondition is the condition number from which a Jacobian counts as singular.
const singularCondition = 1e8

// form is a multilinear function of the players' probabilities, as its values on the cells of a support.
type form []float64

// system is the equations of a guess. Its coordinates are the probabilities of all but the first
// action of each player's support.
type system struct {
	*game
	support [][]int
	// cells has the game's cells within the support, in order.
	cells []int
	// size is the number of coordinates.
	size      int
	equations []form

	// mixes is the point last given to moveTo, by player and place in the support.
	mixes [][]float64
	// products[i] is the distribution over the actions of the players before i, at that point.
	products [][]float64
	// partials[i] is scratch space for a form with the players from i on mixed out.
	partials [][]float64
}

// onSupport returns a system with no equations.
func (g *game) onSupport(support [][]int) *system {
	s := &system{game: g, support: support, cells: dominance.Cells(nil, support, g.cellStrides, nobody)}
	before := 1
	for _, actions := range support {
		s.mixes = append(s.mixes, make([]float64, len(actions)))
		s.products = append(s.products, make([]float64, before))
		s.partials = append(s.partials, make([]float64, before))
		before *= len(actions)
		s.size += len(actions) - 1
	}
	return s
}

func (g *game) newSystem(q guess) *system {
	s := g.onSupport(q.support)
	for player, actions := range q.support {
		for _, b := range slices.Concat(actions[1:], q.tight[player]) {
			s.require(s.gain(player, actions[0], b))
		}
	}
	for _, pair := range q.level {
		s.require(s.lead(pair[0], pair[1]))
	}
	return s
}

// gain is how much more a player gets from action a than from b.
func (s *system) gain(player, a, b int) form {
	f := make(form, 0, len(s.cells))
	incentives := s.incentives[player]
	// Within a block of cells the player's own action stays the same.
	block := len(s.products[player])
	for k := 0; k < len(s.cells); k += block {
		toA := s.Deviate(s.cells[k], player, a) - s.cells[k]
		toB := s.Deviate(s.cells[k], player, b) - s.cells[k]
		for _, cell := range s.cells[k : k+block] {
			f = append(f, incentives[cell+toA]-incentives[cell+toB])
		}
	}
	return f
}

func (s *system) form(value func(cell int) float64) form {
	f := make(form, len(s.cells))
	for k, cell := range s.cells {
		f[k] = value(cell)
	}
	return f
}

// lead is one piece of a goal minus another.
func (s *system) lead(a, b program.Piece) form {
	return s.form(func(cell int) float64 { return s.pieceAt(a, cell) - s.pieceAt(b, cell) })
}

func (g *game) pieceAt(piece program.Piece, cell int) float64 {
	return piece.Slope.Float*g.payoffs[piece.Player][cell] + piece.Shift.Float
}

// require adds the equation f = 0, unless it holds everywhere.
func (s *system) require(f form) {
	largest := floats.Norm(f, math.Inf(1))
	if largest > noise {
		floats.Scale(1/largest, f)
		s.equations = append(s.equations, f)
	}
}

func (s *system) coordinates(profile nfgcore.Profile) []float64 {
	z := make([]float64, 0, s.size)
	for player, actions := range s.support {
		mix := s.mixes[player]
		for k, a := range actions {
			mix[k] = max(profile[player][a], math.SmallestNonzeroFloat64)
		}
		program.Normalise(mix)
		z = append(z, mix[1:]...)
	}
	return z
}

func (s *system) profile(z []float64) nfgcore.Profile {
	s.moveTo(z)
	profile := make(nfgcore.Profile, len(s.support))
	for player, actions := range s.support {
		profile[player] = make([]float64, s.shape[player])
		for k, a := range actions {
			p := s.mixes[player][k]
			if math.Abs(p) > noise/s.stretch {
				profile[player][a] = p
			}
		}
	}
	return profile
}

func (s *system) moveTo(z []float64) {
	s.products[0][0] = 1
	for player, mix := range s.mixes {
		used := copy(mix[1:], z)
		z = z[used:]
		mix[0] = 1 - floats.Sum(mix[1:])
		if player+1 == len(s.mixes) {
			break
		}
		before := s.products[player]
		for k, p := range mix {
			floats.ScaleTo(s.products[player+1][k*len(before):][:len(before)], p, before)
		}
	}
}

// evaluate returns a form at the current point and writes its gradient, in two passes over the form.
func (s *system) evaluate(f form, gradient []float64) float64 {
	end := s.size
	for player, mix := range slices.Backward(s.mixes) {
		if len(mix) == 1 {
			continue
		}
		others := s.products[player]
		first := dense.Dot(others, f[:len(others)])
		for k := len(mix) - 1; k > 0; k-- {
			end--
			gradient[end] = dense.Dot(others, f[k*len(others):][:len(others)]) - first
		}
		f = appendMixture(s.partials[player][:0], f, mix)
	}
	return f[0]
}

// residuals returns the equations' values and their Jacobian, row by row.
func (s *system) residuals(z []float64) (values, jacobian []float64) {
	s.moveTo(z)
	values = make([]float64, len(s.equations))
	jacobian = make([]float64, len(s.equations)*s.size)
	for i, f := range s.equations {
		values[i] = s.evaluate(f, jacobian[i*s.size:][:s.size])
	}
	return values, jacobian
}

// isDetermined reports whether the equations leave no direction free at a point.
func (s *system) isDetermined(z []float64) bool {
	if s.size == 0 || len(s.equations) < s.size {
		return s.size == 0
	}
	_, jacobian := s.residuals(z)
	return mat.Cond(mat.NewDense(len(s.equations), s.size, jacobian), 2) < singularCondition
}
