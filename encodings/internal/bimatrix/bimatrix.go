// Package bimatrix proves the optimal Nash equilibrium of a two-player game by pivoting, with no solver.
//
// Each player has a polytope: its mixed strategies, with a payoff for the other player that none of the
// other's actions beats. Every action is a label. It is borne in its owner's polytope where the action is
// unplayed, and in the other where it is a best response. A pair of points that bears every label is an
// equilibrium.
//
// The search (branch.go) takes a label that is missing and imposes it in one polytope or in the other,
// as Audet, Hansen, Jaumard and Savard do (2001). The two faces that are left are independent, so the
// payoffs that they allow form a box, and the best point of that box bounds the node under any criterion
// (box.go). A face is a small dense dictionary (dictionary.go, face.go), and a child is a few dual pivots
// from its parent. The paths of Lemke and Howson give the first equilibria (paths.go), or Lemke's own where
// those are long (tracing.go).
//
// Every equilibrium that the package returns has passed its certificate. All budgets are in work, so the
// result does not depend on the machine's load.
package bimatrix

import (
	"context"
	"math"

	"github.com/poise/poise/encodings/internal/program"
	"github.com/poise/poise/nfgcore"
)

// Options says how to search.
type Options struct {
	// MaxWork ends the search after about so many multiplications. It is 0 for no limit.
	MaxWork float64
	// Progress is optional, and is called now and then.
	Progress func(Result)
}

// Result is the state of a search.
type Result struct {
	// Profile is the best equilibrium found, or nil.
	Profile nfgcore.Profile
	// Best is its value under the first objective, and Bound a value that no equilibrium beats.
	Best, Bound float64
	Proved      bool
	// Lost says that rounding left a part of the search undecided, so that another method may do better.
	Lost  bool
	Nodes int
}

// search is the state that the paths and the branching share.
type search struct {
	*program.Scaled
	Options
	ctx context.Context

	// shape has each player's number of actions, and firstLabel the label of its action 0.
	shape, firstLabel [2]int
	// work counts multiplications.
	work  float64
	nodes int

	best nfgcore.Profile
	// bestScores has the score of best under each goal.
	bestScores []float64
	// bound is a score of the first goal that no better equilibrium than best can beat.
	bound float64
	lost  bool
}

// Run searches until the optimum is proved, the work is spent or ctx is done.
func Run(ctx context.Context, g *program.Scaled, options Options) Result {
	s := &search{
		Scaled: g, Options: options, ctx: ctx, bound: math.Inf(1),
		shape: [2]int{g.Actions(0), g.Actions(1)}, firstLabel: [2]int{0, g.Actions(0)},
	}
	s.offerPure()
	s.followPaths()
	finished := newTree(s).deepen()
	result := s.result()
	result.Proved = finished && !s.lost && s.best != nil
	return result
}

func (s *search) labels() int { return s.shape[0] + s.shape[1] }

// cell returns the cell in which a player takes its own action and the other player another.
func (s *search) cell(player, own, others int) int {
	if player == 0 {
		return own + others*s.shape[0]
	}
	return others + own*s.shape[0]
}

// utility is a scaled payoff, signed so that its player wants it high.
func (s *search) utility(player, cell int) float64 {
	return s.Query.Sign() * s.ScaledPayoff(player, cell)
}

func (s *search) isOver() bool {
	return s.MaxWork > 0 && s.work > s.MaxWork || s.ctx.Err() != nil
}

func (s *search) offerPure() {
	for _, cell := range s.PureEquilibria(s.Query.Minimise) {
		if s.beatsBest([2]float64{s.ScaledPayoff(0, cell), s.ScaledPayoff(1, cell)}) {
			s.offer(s.Pure(cell))
		}
	}
}

// offer takes a profile as the best so far if it is better and an equilibrium. It reports false if it
// is better but no equilibrium.
func (s *search) offer(profile nfgcore.Profile) bool {
	profile = s.WithoutDust(profile, zeroTolerance)
	joint := s.Product(profile)
	var payoffs [2]float64
	for _, play := range joint {
		for player := range payoffs {
			payoffs[player] += play.P * s.ScaledPayoff(player, play.Cell)
		}
	}
	if !s.beatsBest(payoffs) {
		return true
	}
	certificate, err := s.Certify(joint, s.Query.Minimise)
	if err != nil || !certificate.Holds() {
		return false
	}
	s.best = profile
	s.bestScores = s.bestScores[:0]
	for level := range s.Goals {
		s.bestScores = append(s.bestScores, s.Goals[level].Score(payoffs[:]))
	}
	s.report()
	return true
}

// beatsBest reports whether scaled payoffs are better than those of the best equilibrium so far.
func (s *search) beatsBest(payoffs [2]float64) bool {
	for level, best := range s.bestScores {
		lead := s.Goals[level].Score(payoffs[:]) - best
		if math.Abs(lead) > s.Goals[level].Tie {
			return lead > 0
		}
	}
	return s.best == nil
}

func (s *search) report() {
	if s.Progress != nil {
		s.Progress(s.result())
	}
}

func (s *search) result() Result {
	first := &s.Goals[0]
	result := Result{Profile: s.best, Lost: s.lost, Nodes: s.nodes}
	bound := s.bound
	if s.best != nil {
		result.Best = first.Unscale(s.bestScores[0])
		bound = max(bound, s.bestScores[0])
	}
	result.Bound = s.FirstBound(bound)
	return result
}
