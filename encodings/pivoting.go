package encodings

// The Nash equilibria of two players have a search of their own, by pivoting, which states no problem
// for a backend. It answers where no backend was named, and it audits where one was.

import (
	"github.com/poise/poise/encodings/internal/bimatrix"
	"github.com/poise/poise/encodings/internal/program"
)

// pivoting stands in an answer for the encoding of that search. It cannot be asked for.
const pivoting Encoding = "pivoting"

const (
	// leastPivotingCells is the smallest game in which pivoting saves a noticeable time.
	leastPivotingCells = 50
	// maxBatchWork ends the search of one game among many, in multiplications.
	maxBatchWork = 1e11
)

// canPivot reports whether pivoting in doubles can answer the game.
func (r *run) canPivot() bool {
	return r.game.Players() == 2 && program.NeedsSearch(r.scaled.Rules) && !r.scaled.IsWide()
}

// prefersPivoting reports whether the choice of method is poise's, and pivoting is the best.
func (r *run) prefersPivoting() bool {
	return r.choosesMethod() && r.scaled.Cells() >= leastPivotingCells && r.canPivot() && !r.needsRationals()
}

// pivot searches within a budget of work, or without one if that is 0. It reports false if it has no
// equilibrium, or if rounding spoilt its proof.
func (r *run) pivot(maxWork float64) (Answer, bool) {
	options := bimatrix.Options{MaxWork: maxWork}
	if r.progress != nil {
		options.Progress = func(state bimatrix.Result) {
			r.progress(Progress{Nodes: state.Nodes, Found: state.Profile != nil, Best: state.Best, Bound: state.Bound})
		}
	}
	result := bimatrix.Run(r.ctx, r.scaled, options)
	if result.Profile == nil {
		return Answer{}, false
	}
	equilibrium, _, err := r.decode(result.Profile)
	answer := Answer{Equilibrium: equilibrium, Encoding: pivoting}
	answer.Bound = result.Bound
	if result.Proved {
		r.markOptimal(&answer, true)
	}
	return answer, err == nil && !result.Lost
}

// solveBestWay answers by pivoting where that is preferred and works, and else by the run's encoding.
func (r *run) solveBestWay() (Answer, error) {
	var trace []string
	if r.prefersPivoting() {
		maxWork := 0.0
		if r.many {
			maxWork = maxBatchWork
		}
		if answer, found := r.pivot(maxWork); found {
			return answer, nil
		}
		trace = []string{"pivoting in doubles proved no equilibrium; solved on the backend"}
	}
	if err := checkSize(r.scaled.Game, r.Query, r.encoding); err != nil {
		return Answer{}, err
	}
	answer, err := r.solveRightly()
	answer.Encoding = r.encoding
	answer.Trace = append(trace, answer.Trace...)
	return answer, err
}
