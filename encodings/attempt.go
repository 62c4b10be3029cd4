package encodings

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/poise/poise/backends"
	"github.com/poise/poise/backends/meter"
	"github.com/poise/poise/backends/solver"
	"github.com/poise/poise/encodings/internal/dispatch"
	"github.com/poise/poise/encodings/internal/program"
	"github.com/poise/poise/nfgcore"
)

const (
	// maxDelicateCells is the largest game that is solved in rationals just in case.
	maxDelicateCells = 1024
	// maxPolytopeActions is about where the search overtakes the labelled polytopes. It also has an
	// equilibrium to show at a time limit.
	maxPolytopeActions = 24
)

// pending is a game that awaits its answer.
type pending struct {
	game *nfgcore.Game
	// objectives is the criterion spelt out for the game's number of players.
	objectives nfgcore.Objectives
	// dispatcher is the way to the backend that is being tried.
	dispatcher dispatch.Dispatcher
	answer     *Answer
	err        error
	// failures says why each earlier backend was given up.
	failures []string
}

// attempt is a request on one backend.
type attempt struct {
	*Solver
	request
	ctx     context.Context
	backend *solver.Solver
	info    backends.Info
	// maxNodes ends a search early, if it is not 0.
	maxNodes int
}

// run is one try at one game, in one encoding and one arithmetic.
type run struct {
	*attempt
	game       *nfgcore.Game
	scaled     *program.Scaled
	encoding   Encoding
	dispatcher dispatch.Dispatcher
	// rationals says that the backend is asked to compute in them.
	rationals bool
}

func (s *Solver) newAttempt(ctx context.Context, backend *solver.Solver, r request) *attempt {
	if s.config.Encoding == MILP {
		backend = backend.WithoutClauses()
	}
	a := &attempt{Solver: s, request: r, ctx: ctx, backend: backend, info: backend.Info()}
	if r.many {
		a.maxNodes = maxBatchNodes
	}
	return a
}

// solveEach answers the games, and returns those that failed.
func (a *attempt) solveEach(games []pending) []pending {
	a.newDispatcher(false).Each(len(games), func(i int, own dispatch.Dispatcher) {
		p := &games[i]
		p.dispatcher = own
		p.err = a.ctx.Err()
		if p.err == nil {
			*p.answer, p.err = a.solve(p)
			p.answer.Trace = slices.Concat(p.failures, p.answer.Trace)
		}
	})
	return slices.DeleteFunc(games, func(p pending) bool { return p.err == nil })
}

// choosesMethod reports whether the user has left it to poise how a game is solved.
func (a *attempt) choosesMethod() bool {
	return a.named == nil && a.mayAid() && len(a.settings) == 0 && a.backend.IsOwn()
}

func (a *attempt) newDispatcher(rationals bool) dispatch.Dispatcher {
	return dispatch.New(a.ctx, a.backend, backends.Options{Settings: a.settings, Exact: rationals}, a.config.Jobs)
}

func (a *attempt) solve(p *pending) (Answer, error) {
	start := time.Now()
	answer, solved := a.solveOpposed(p)
	if !solved {
		earlier := answer.Trace
		var err error
		if answer, err = a.solveAsAsked(p); err != nil {
			return Answer{}, err
		}
		answer.Trace = append(earlier, answer.Trace...)
	}
	if answer.Proof == nfgcore.SolverProof {
		answer.OnWordOf = cmp.Or(answer.OnWordOf, a.info.Name)
	} else {
		answer.OnWordOf = ""
	}
	if a.config.Exact && answer.Exact == nil && !rationalise(p.game, a.Query, &answer.Equilibrium) {
		a.warn("the equilibrium has no short fractions, and may be irrational; it is given in decimals")
	}
	answer.Backend = a.info.Name
	answer.Time = time.Since(start)
	return answer, nil
}

// solveAsAsked answers by the query's own encoding.
func (a *attempt) solveAsAsked(p *pending) (Answer, error) {
	stop := meter.From(a.ctx).Time(meter.Encode)
	scaled := program.Scale(p.game, a.Query, p.objectives, false)
	r := &run{attempt: a, game: p.game, scaled: scaled, encoding: a.encodingFor(p.game), dispatcher: p.dispatcher}
	stop()
	answer, err := r.solveBestWay()
	if err == nil && answer.Proof == nfgcore.SolverProof {
		err = r.audit(&answer)
	}
	if err == nil && !answer.Optimal && errors.Is(a.ctx.Err(), context.Canceled) && !a.config.BestOnCancel {
		err = a.ctx.Err()
	}
	if err != nil {
		return Answer{}, r.blame(err)
	}
	return answer, nil
}

func (a *attempt) encodingFor(g *nfgcore.Game) Encoding {
	e := a.config.Encoding.orDefault(g, a.Query, a.info.Capabilities)
	if a.config.Encoding != Default || a.config.Exact || e != SMT && e != MILP {
		return e
	}
	// A MILP solver needs milliseconds for the smallest game, five times what the search's LPs take.
	if e == MILP && a.many || min(g.Actions(0), g.Actions(1)) > maxPolytopeActions {
		return LP
	}
	return e
}

// solveRightly solves in the arithmetic that the game needs, and again in rationals if doubles fail.
func (r *run) solveRightly() (Answer, error) {
	if r.needsRationals() {
		return r.inRationals().solveOnce()
	}
	answer, err := r.solveOnce()
	if isWrongAnswer(err) && r.backend.IsOwn() && !r.isSearch() {
		answer, err = r.inRationals().solveOnce()
		answer.Trace = append(answer.Trace, "the answer in doubles failed its certificate; solved again in rationals")
	}
	if answer.Optimal && r.isBeyondBackend() {
		// Not even duals that were checked in doubles prove anything here.
		answer.Proof = nfgcore.SolverProof
	}
	return answer, err
}

// needsRationals reports whether the backend should compute in them: because fractions were asked
// for, or because doubles cannot be trusted with the game.
func (r *run) needsRationals() bool {
	switch {
	case r.info.Capabilities.Local || r.encoding == NLP:
		return false
	case r.config.Exact && !r.isSearch():
		return true
	case !r.info.Capabilities.Exact:
		return false
	case r.scaled.IsWide():
		return true
	}
	return !r.isSearch() && !r.scaled.IsNoisy() && r.scaled.Cells() <= maxDelicateCells && r.scaled.IsDelicate()
}

func (r *run) inRationals() *run {
	exact := *r
	exact.rationals = true
	exact.dispatcher = r.newDispatcher(true)
	return &exact
}

// isBeyondBackend reports whether the game's numbers lie further apart than an outside solver's
// tolerances in doubles allow for, and the backend has no rationals.
func (r *run) isBeyondBackend() bool {
	return !r.info.Capabilities.Exact && (r.scaled.IsWide() || r.scaled.HasFarUnits())
}

func (r *run) isSearch() bool { return r.encoding.isSearch(r.Query) }

func (r *run) solveOnce() (Answer, error) {
	if r.isSearch() {
		return r.search()
	}
	return r.solveProgram()
}

// solveProgram answers by an encoding that is one problem.
func (r *run) solveProgram() (Answer, error) {
	stop := meter.From(r.ctx).Time(meter.Encode)
	scaled := r.scaled
	// A backend that always computes in rationals gets exact numbers, so that no rounding breaks a tie.
	if r.rationals || r.info.Capabilities.Exact && !r.info.Capabilities.ExactOnRequest {
		scaled = program.Scale(r.game, r.Query, scaled.Objectives, true)
	} else if r.isBeyondBackend() {
		scaled = scaled.Coarsened()
	}
	stop()
	p, result := r.solveLazily(scaled)
	if p == nil {
		stop = meter.From(r.ctx).Time(meter.Encode)
		p = compile(scaled, r.encoding)
		stop()
		result = r.dispatcher.Solve(p.Problem)[0]
	}
	if !result.Outcome.HasPoint() {
		return Answer{}, r.noPoint(result)
	}
	answer := Answer{Bridges: result.Bridges, Trace: result.Trace, Polished: result.Polished}
	if err := r.read(p, result, &answer); err != nil {
		return Answer{}, err
	}
	switch {
	case scaled.Rules.ConstantSum:
		// Every equilibrium of such a game is optimal, so its certificate is its proof.
		r.markOptimal(&answer, true)
	case result.Outcome == backends.Optimal:
		// Polishing in the game may have moved the point away from the one that was proved.
		r.markOptimal(&answer, result.Proved && answer.Polished == result.Polished)
	default:
		r.markFeasible(&answer)
	}
	return answer, nil
}

func (r *run) markOptimal(answer *Answer, proved bool) {
	answer.Optimal = true
	answer.Bound = r.scaled.Objectives[0].Value(answer.Payoffs)
	answer.Proof = nfgcore.SolverProof
	if proved {
		answer.Proof = nfgcore.CheckedProof
	}
}

func (r *run) markFeasible(answer *Answer) {
	answer.Optimal = false
	answer.Bound = r.scaled.Objectives[0].Bound(r.game)
	answer.Proof = ""
}

// noPoint returns the error for a result without a point. Every game has an equilibrium.
func (r *run) noPoint(result backends.Result) error {
	switch {
	case result.Fault != nil:
		return result.Fault
	case result.Outcome == backends.Infeasible, result.Outcome == backends.Unbounded:
		return backends.Faultf(backends.Wrong, "it called the problem %s, but every game has an optimal equilibrium",
			result.Outcome)
	}
	return r.gaveUp(result.Limit, result.Message, string(result.Outcome))
}

// gaveUp returns the error for a backend that stopped before it had an equilibrium. The message is
// that of its last result, and may be empty.
func (r *run) gaveUp(limit backends.Limit, message, otherwise string) error {
	err := r.ctx.Err()
	// A plugin is told to stop a little before the deadline.
	if _, timed := r.ctx.Deadline(); err == nil && timed && limit == backends.TimeLimit {
		err = context.DeadlineExceeded
	}
	switch {
	case err == nil:
		return backends.Faultf(backends.SolverError, "it found no equilibrium: %s", cmp.Or(message, otherwise))
	case errors.Is(err, context.DeadlineExceeded) && !r.backend.IsOwn():
		return fmt.Errorf("backend %s had not answered: %w", r.info.Name, err)
	}
	return err
}

func isWrongAnswer(err error) bool {
	fault, isFault := errors.AsType[*backends.Fault](err)
	return isFault && (fault.Kind == backends.Wrong || fault.Kind == backends.Suboptimal)
}

// blame names the backend in a fault. One that computes in doubles is not wrong for losing a game that
// doubles cannot hold: it is declined.
func (r *run) blame(err error) error {
	fault, isFault := errors.AsType[*backends.Fault](err)
	if !isFault {
		return err
	}
	if r.isBeyondBackend() && (isWrongAnswer(err) || fault.Kind == backends.SolverError) {
		fault = backends.Faultf(backends.Unsupported,
			"it computes in doubles, and the sizes of the payoffs lie too far apart for them, so %s; "+
				"use a backend with rationals, such as the default", fault.Detail)
	}
	if fault.Backend == "" {
		fault.Backend = r.info.Name
	}
	return fault
}
