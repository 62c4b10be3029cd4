package bimatrix_test

import (
	"math"
	"testing"

	"github.com/poise/poise/backends"
	"github.com/poise/poise/backends/ir"
	"github.com/poise/poise/backends/native"
	"github.com/poise/poise/encodings/internal/bimatrix"
	"github.com/poise/poise/encodings/internal/program"
	"github.com/poise/poise/nfgcore"
	"github.com/poise/poise/nfgcore/generate"
)

// exactOptimum solves the labelled polytopes in rationals.
func exactOptimum(t *testing.T, g *nfgcore.Game, q nfgcore.Query) []float64 {
	t.Helper()
	scaled := program.Scale(g, q, q.Objectives(2), true)
	p := program.Bimatrix(scaled)
	results, err := native.New().Solve(t.Context(), []*ir.Problem{p.Problem}, backends.Options{Exact: true})
	if err != nil || results[0].Outcome != backends.Optimal {
		t.Fatal(results, err)
	}
	return scaled.Expected(scaled.Product(p.Read(results[0])))
}

func TestEveryCriterionAgreesWithRationals(t *testing.T) {
	const first, seeds = 500, 40
	for seed := uint64(first); seed < first+seeds; seed++ {
		shape := [][]int{{2, 2}, {3, 4}, {5, 3}, {5, 5}, {1, 3}}[seed%5]
		// Few different payoffs make a game degenerate, with continua of equilibria.
		g, _ := generate.Uniform(shape, 0, []int{1, 2, 4, 50}[seed%4], seed)
		for _, criterion := range nfgcore.Criteria() {
			q := nfgcore.Query{Concept: nfgcore.Nash, Criterion: criterion, Minimise: seed%3 == 0}
			if seed%7 < 2 {
				q.Weights = "2,3"
			}
			scaled := program.Scale(g, q, q.Objectives(2), false)
			result := bimatrix.Run(t.Context(), scaled, bimatrix.Options{})
			if !result.Proved {
				t.Fatalf("seed %d, %+v: %+v", seed, q, result)
			}
			got, want := scaled.Expected(scaled.Product(result.Profile)), exactOptimum(t, g, q)
			if q.Compare(got, want, 1e-8) != 0 {
				t.Errorf("seed %d, %+v: got %v, want %v", seed, q, got, want)
			}
		}
	}
}

func TestABudgetLeavesAnEquilibriumAndATrueBound(t *testing.T) {
	g, _ := generate.Covariant([]int{18, 18}, -0.9, 1)
	q := nfgcore.Query{Concept: nfgcore.Nash, Criterion: nfgcore.Fairness}
	scaled := program.Scale(g, q, q.Objectives(2), false)
	whole := bimatrix.Run(t.Context(), scaled, bimatrix.Options{})
	part := bimatrix.Run(t.Context(), scaled, bimatrix.Options{MaxWork: 1e5})
	if !whole.Proved || part.Proved || part.Profile == nil || part.Bound > whole.Best || part.Best < whole.Best {
		t.Errorf("the whole search gives %+v, and a part %+v", whole, part)
	}
}

// Rounds of the paths of Lemke and Howson alone take over ten times this work on the square games.
func TestThePathsSoonReachAnEquilibriumOfALargeGameOfConflict(t *testing.T) {
	for seed, shape := range [][]int{{100, 100}, {100, 100}, {60, 120}, {120, 60}} {
		g, _ := generate.Covariant(shape, -0.9, uint64(seed))
		q := nfgcore.Query{Concept: nfgcore.Nash, Criterion: nfgcore.Welfare, Minimise: seed%2 == 1}
		scaled := program.Scale(g, q, q.Objectives(2), false)
		result := bimatrix.Run(t.Context(), scaled, bimatrix.Options{MaxWork: 8e7})
		c, err := scaled.CertifyProfile(result.Profile, q.Minimise)
		if err != nil || !c.Holds() {
			t.Errorf("seed %d: got %+v, %v", seed, c, err)
		}
	}
}

func TestThePathsReachAnEquilibriumOfADegenerateGameOfConflict(t *testing.T) {
	const actions = 40
	smooth, _ := generate.Covariant([]int{actions, actions}, -0.9, 1)
	lowest, highest := smooth.Range()
	var payoffs []float64
	for cell := range smooth.Cells() {
		for player := range 2 {
			payoffs = append(payoffs, math.Round(5*smooth.Payoff(player, cell)/(highest-lowest)))
		}
	}
	g, _ := nfgcore.New(smooth.Shape(), payoffs)
	q := nfgcore.Query{Concept: nfgcore.Nash, Criterion: nfgcore.Welfare}
	scaled := program.Scale(g, q, q.Objectives(2), false)
	result := bimatrix.Run(t.Context(), scaled, bimatrix.Options{MaxWork: 8e7})
	c, err := scaled.CertifyProfile(result.Profile, false)
	if err != nil || !c.Holds() {
		t.Errorf("got %+v, %v", c, err)
	}
}
