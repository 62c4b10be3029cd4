package bench

// This file holds the two-player games that are hard for their size, and the rows that need no peer
// but poise itself.

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/poise/poise/internal/source"
	"github.com/poise/poise/nfgcore"
	"github.com/poise/poise/nfgcore/generate"
)

// hardLimit is the time that either side gets for a hard game. A peer that passes it is charged that much.
const hardLimit = 2 * time.Minute

// hardCase is a query about a game in a file.
type hardCase struct {
	Name, Game string
	Eq, Opt    string
}

func (c hardCase) query() nfgcore.Query {
	return nfgcore.Query{Concept: nfgcore.Concept(c.Eq), Criterion: nfgcore.Criterion(c.Opt)}
}

func (b *bench) loadHardCases(folder string) error {
	file, err := source.Load(filepath.Join(folder, "hard.jsonl"))
	if err != nil {
		return err
	}
	for decoder := json.NewDecoder(strings.NewReader(file.Text)); decoder.More(); {
		var c hardCase
		if err := decoder.Decode(&c); err != nil {
			return fmt.Errorf("%s: %w", file.Name, err)
		}
		c.Game = filepath.Join(folder, c.Game)
		b.hard = append(b.hard, c)
	}
	return nil
}

func (b *bench) generateHardCases() error {
	for _, c := range []struct {
		eq, opt     string
		actions     int
		correlation float64
	}{
		{"ce", "sw", 20, -0.9}, {"ce", "sw", 50, -0.9}, {"ce", "sf", 50, -0.9}, {"ce", "sw", 80, -0.9},
		{"ce", "sf", 44, -1}, {"ne", "sw", 12, -0.5}, {"ne", "sw", 22, -0.9}, {"ne", "sw", 40, -1}, {"ne", "sw", 50, 0},
	} {
		name, _, err := b.covariant(c.actions, c.correlation)
		if err != nil {
			return err
		}
		b.hard = append(b.hard, hardCase{Name: name + " " + c.eq + " " + c.opt, Game: b.scratchGame(name), Eq: c.eq, Opt: c.opt})
	}
	return nil
}

// covariant generates a two-player game and saves it as a scratch game.
func (b *bench) covariant(actions int, correlation float64) (name string, g *nfgcore.Game, err error) {
	name = fmt.Sprintf("covariant-%d-r%g", actions, correlation)
	g, err = generate.Covariant([]int{actions, actions}, correlation, 1)
	if err != nil {
		return "", nil, err
	}
	return name, g, b.save(name, g)
}

// peer is a solver's run on a hard case, with the optimum of the criterion's first objective.
type peer struct {
	name string
	measurement
	optimum float64
}

// fastest runs peers in turn, each for no longer than the best before it took, and returns the best.
func fastest(runs ...func(limit time.Duration) peer) peer {
	best := runs[0](hardLimit)
	for _, run := range runs[1:] {
		if best.err != nil {
			break
		}
		// A peer's own clock may leave out its start-up, for which a second is allowed.
		next := run(min(hardLimit, best.wall+time.Second))
		if next.err != nil || !next.late && (best.late || next.wall < best.wall) {
			best = next
		}
	}
	return best
}

// raceHardCases gives a row to each hard case of a concept, and one to their geometric mean. Each case
// must be at least leastEach times as fast as its peer, and the mean leastMean times.
func (b *bench) raceHardCases(ctx context.Context, emit func(row), concept nfgcore.Concept,
	rival func(context.Context, hardCase) peer, leastEach, leastMean float64) {
	var rows []row
	for _, c := range b.hard {
		if c.query().Concept != concept || !b.wants(c.Name) {
			continue
		}
		best := rival(ctx, c)
		r := row{name: c.Name, rival: best.name, theirs: best.measurement}
		var ours answer
		r.ours, ours = ask(ctx, hardLimit, b.solve(c.Game, c.Eq, c.Opt)...)
		if r.settle() {
			r.agree([]float64{c.query().Objective(ours.Payoffs)}, []float64{best.optimum}, gameTolerance)
		}
		if r.ours.ok() && ours.Status != "optimal" {
			r.answers = "poise's is only " + ours.Status
			r.fault = true
		}
		if leastEach > 0 {
			r.wantSpeedup(leastEach)
		}
		rows = append(rows, r)
		emit(r)
	}
	if len(rows) > 0 {
		mean := geometricMean(rows)
		mean.wantSpeedup(leastMean)
		emit(mean)
	}
}

// geometricMean is only as good as its worst row: it is late or has failed if one of them has.
func geometricMean(rows []row) row {
	mean := row{name: "geometric mean", rival: "the best of each", answers: fmt.Sprint(len(rows), " cases")}
	var ours, theirs float64
	for _, r := range rows {
		ours += math.Log(float64(r.ours.wall)) / float64(len(rows))
		theirs += math.Log(float64(r.theirs.wall)) / float64(len(rows))
		mean.ours.late = mean.ours.late || r.ours.late
		mean.theirs.late = mean.theirs.late || r.theirs.late
		if r.fault {
			mean.ours.err = fmt.Errorf("%s failed", r.name)
			mean.answers = mean.ours.err.Error()
		}
	}
	mean.ours.wall = time.Duration(math.Round(math.Exp(ours)))
	mean.theirs.wall = time.Duration(math.Round(math.Exp(theirs)))
	return mean
}

// constantSum times every criterion on a zero-sum game whose second player has another scale and origin.
func (b *bench) constantSum(ctx context.Context, emit func(row)) {
	const scale, origin = 2.5, 7
	for _, actions := range []int{40, 100} {
		plain, g, err := b.covariant(actions, -1)
		rescaled := fmt.Sprintf("constant-sum-%d", actions)
		if err == nil {
			err = b.saveRescaled(rescaled, g, scale, origin)
		}
		if err != nil {
			emit(row{name: rescaled, answers: err.Error(), fault: true})
			continue
		}
		for _, concept := range []nfgcore.Concept{nfgcore.Nash, nfgcore.Correlated} {
			for _, criterion := range nfgcore.Criteria() {
				r := row{name: fmt.Sprint(rescaled, " ", concept, " ", criterion), rival: "poise --zero-sum"}
				if !b.wants(r.name) {
					continue
				}
				runs := quickest(ctx, hardLimit,
					b.solve(b.scratchGame(rescaled), string(concept), string(criterion), "--json"),
					[]string{b.poise, "solve", b.scratchGame(plain), "--zero-sum", "--json"})
				var ours, theirs answer
				r.ours, ours = read(runs[0])
				r.theirs, theirs = read(runs[1])
				if r.settle() {
					r.agree(ours.Payoffs, []float64{theirs.Payoffs[0], origin + scale*theirs.Payoffs[1]}, gameTolerance)
				}
				r.wantSpeedup(0.5)
				emit(r)
			}
		}
	}
}

// saveRescaled saves a two-player game with the second player's payoffs in other units.
func (b *bench) saveRescaled(name string, g *nfgcore.Game, scale, origin float64) error {
	var payoffs []float64
	for cell := range g.Cells() {
		payoffs = append(payoffs, g.Payoff(0, cell), origin+scale*g.Payoff(1, cell))
	}
	rescaled, err := nfgcore.New(g.Shape(), payoffs)
	if err != nil {
		return err
	}
	return b.save(name, rescaled)
}

// startUp times a game that takes microseconds to solve.
func (b *bench) startUp(ctx context.Context, emit func(row)) {
	r := row{name: "solve chicken.nfg"}
	if !b.wants(r.name) {
		return
	}
	commands := [][]string{b.solve(filepath.Join(b.examples, "chicken.nfg"), "ne", "sw", "--json")}
	if b.earlier != "" {
		commands = append(commands, b.onEarlier(commands[0]))
	}
	if r.ours.err = b.copyPrograms(commands); !r.settle() {
		emit(r)
		return
	}
	runs := quickest(ctx, longLimit, commands...)
	var ours, theirs answer
	r.ours, ours = read(runs[0])
	if b.earlier != "" {
		r.rival = earlierName
		r.theirs, theirs = read(runs[1])
		r.wantSpeedup(3)
	}
	if r.settle() {
		r.answers = ours.Status
		if b.earlier != "" {
			r.agree(ours.Payoffs, theirs.Payoffs, gameTolerance)
		}
	}
	emit(r)
}

// copyPrograms makes each command run a fresh copy of its program. A program that the linker has just written
// starts about a quarter slower than a copy of it, as the system caches it in smaller pages.
func (b *bench) copyPrograms(commands [][]string) error {
	for i, command := range commands {
		copied := filepath.Join(b.scratch, fmt.Sprint(i, "-", filepath.Base(command[0])))
		if err := copyProgram(copied, command[0]); err != nil {
			return err
		}
		command[0] = copied
	}
	return nil
}

func copyProgram(to, from string) error {
	original, err := os.Open(from)
	if err != nil {
		return err
	}
	defer original.Close()
	copied, err := os.OpenFile(to, os.O_WRONLY|os.O_CREATE|os.O_TRUNC, 0o755)
	if err != nil {
		return err
	}
	_, err = io.Copy(copied, original)
	return errors.Join(err, copied.Close())
}

const earlierName = "the earlier poise"

// onEarlier returns a command of poise for the earlier version.
func (b *bench) onEarlier(command []string) []string {
	return append([]string{b.earlier}, command[1:]...)
}
