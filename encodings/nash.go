package encodings

import (
	"slices"
	"time"

	"github.com/poise/poise/backends"
	"github.com/poise/poise/backends/meter"
	"github.com/poise/poise/backends/solver"
	"github.com/poise/poise/encodings/internal/dispatch"
	"github.com/poise/poise/encodings/internal/program"
	"github.com/poise/poise/encodings/internal/search"
	"github.com/poise/poise/nfgcore"
)

const (
	// refuter is the backend that, if it is installed, rules supports out before they are optimised.
	refuter = "z3"
	// refuterWork is its budget for one support, in its own units, of which it spends about that many in
	// a tenth of a second. The time is only for the steps that it does not count.
	refuterWork = "200000"
	refuterTime = 10 * time.Second
	// maxBatchNodes ends the search of one game among many, whose answer is then not marked optimal.
	maxBatchNodes = 100_000
)

// search finds a Nash equilibrium by the LP or the NLP encoding.
func (r *run) search() (Answer, error) {
	options, err := r.searchOptions()
	if err != nil {
		return Answer{}, err
	}
	result, err := search.Run(r.ctx, r.scaled, options)
	if err != nil {
		return Answer{}, err
	}
	if result.Profile == nil {
		return Answer{}, r.gaveUp(result.Limit, "", "its search ended without one")
	}
	defer meter.From(r.ctx).Time(meter.Certify)()
	equilibrium, _, err := r.decode(result.Profile)
	if err != nil {
		return Answer{}, err
	}
	answer := Answer{Equilibrium: equilibrium, Trace: result.Trace}
	answer.Bound = result.Bound
	if result.Limit == backends.TimeLimit && !r.backend.IsOwn() {
		answer.Trace = append(answer.Trace, "backend "+r.info.Name+" had not answered when the time ran out")
	}
	if result.Proved {
		r.markOptimal(&answer, !result.Trusted)
	}
	if answer.Proof == nfgcore.SolverProof && r.info.Capabilities.Local {
		// A local solver's word never counts, so the supports were ruled out by another.
		answer.OnWordOf = refuter
	}
	return answer, nil
}

func (r *run) searchOptions() (search.Options, error) {
	options := search.Options{Bounds: r.dispatcher, Aided: r.choosesMethod(), MaxNodes: r.maxNodes}
	if r.progress != nil {
		options.Progress = func(state search.Result) {
			r.progress(Progress{Nodes: state.Nodes, Found: state.Profile != nil, Best: state.Best, Bound: state.Bound})
		}
	}
	switch c := r.info.Capabilities; {
	case r.encoding == NLP && !c.PolynomialObjective:
		return options, backends.Faultf(backends.Unsupported, "it does not optimise over polynomials")
	case r.encoding == LP && c.Local:
		return options, backends.Faultf(backends.Unsupported, "a local solver gives no bounds to branch on")
	case r.encoding == LP:
		return options, nil
	}
	own, err := r.referee(r.ctx)
	if err != nil {
		return options, err
	}
	options.Bounds = own.newDispatcher(r.scaled.IsWide())
	options.Unbounded = r.config.Unaided
	options.Supports = &search.Supports{
		Optimiser: dispatch.New(r.ctx, r.backend, backends.Options{Settings: r.settings}, 1),
		Local:     r.info.Capabilities.Local,
		Refute:    r.refute(),
	}
	return options, nil
}

// refute returns the test that a support holds no equilibrium, or nil if there is none to be had.
// An exact verdict says nothing about payoffs that carry rounding noise.
func (r *run) refute() func(support [][]int) bool {
	needsHelp := r.info.Capabilities.Local && !r.config.Unaided
	if !needsHelp || r.scaled.IsNoisy() || !slices.Contains(solver.Names(), refuter) {
		return nil
	}
	backend, err := r.open(r.ctx, refuter)
	if err != nil {
		return nil
	}
	budget := backends.Options{TimeLimit: refuterTime, Settings: map[string]string{"rlimit": refuterWork}}
	dispatcher := dispatch.New(r.ctx, backend, budget, r.config.Jobs)
	exact := program.Scale(r.game, r.Query, r.scaled.Objectives, true)
	return func(support [][]int) bool {
		return dispatcher.Solve(program.SupportConditions(exact, support).Problem)[0].Outcome == backends.Infeasible
	}
}
