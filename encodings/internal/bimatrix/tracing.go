package bimatrix

// This file follows Lemke's path (1965), in the manner of the tracing procedure of von Stengel, van den Elzen
// and Talman (2002). Where the players' interests are opposed, it is about ten times shorter than most paths
// of Lemke and Howson, and nearly as short as the best.
//
// The path starts in a game in which each action has a handicap: its constant, which is 1 in the true game,
// is lower the more the action pays against a prior. The best action of each player has the constant 0, so
// these two form the only equilibrium. The constants then move along the line to the true ones, forwards
// and at times backwards, and the equilibrium moves with them.
//
// Invariant: the two vertices bear every label. Column 0 of each has the constants of the present game.

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/poise/poise/encodings/internal/program"
	"github.com/poise/poise/internal/dense"
)

// The prior is a blurred equilibrium. On covariant games its path is half as long as that from the uniform
// prior, and a sharper one is worse again.
const (
	// priorSteps is how often each player moves priorShare of the way to its logit response.
	priorSteps = 20
	priorShare = 0.25
	// priorSharpness is the log-odds that one standard deviation among a player's payoffs is worth.
	priorSharpness = 1.25
	// priorNoise is the standard deviation of the log-odds by which one prior differs from another.
	priorNoise = 0.1
)

// trace is a place on the path.
type trace struct {
	at [2]dictionary
	// direction is 1 where the path leads towards the true game, and −1 where it leads away.
	direction float64
}

// followTrace follows the path from a new prior, and offers its end if that comes within so much work. A
// path that is lost in rounding, or at a degenerate vertex, is given up.
func (s *search) followTrace(origin *[2]dictionary, random *rand.Rand, maxWork float64) {
	t := startTrace(origin, blurredEquilibrium(origin, random))
	until := s.work + maxWork
	for s.work < until && s.mayFollowPaths() {
		s.work += float64(t.at[0].size() + t.at[1].size())
		player, row, share := t.firstToVanish()
		if row < 0 {
			s.offerVertices(&t.at)
			return
		}
		t.move(share)
		if !t.turn(player, row) {
			return
		}
	}
}

// blurredEquilibrium returns a prior for each player.
func blurredEquilibrium(origin *[2]dictionary, random *rand.Rand) (priors [2][]float64) {
	var tastes [2][]float64
	for player := range priors {
		actions := len(origin[1-player].basic)
		priors[player] = slices.Repeat([]float64{1 / float64(actions)}, actions)
		for range actions {
			tastes[player] = append(tastes[player], priorNoise*random.NormFloat64())
		}
	}
	for range priorSteps {
		for player, prior := range priors {
			response := origin[1-player].shortfalls(priors[1-player])
			deviation := max(stat.PopStdDev(response, nil), zeroTolerance)
			for a, shortfall := range response {
				response[a] = math.Exp(tastes[player][a] - priorSharpness*shortfall/deviation)
			}
			program.Normalise(response)
			floats.Scale(1-priorShare, prior)
			floats.AddScaled(prior, priorShare, response)
		}
	}
	return priors
}

// shortfalls returns, at the origin of a player's polytope, how much less than its best each action of the
// other earns against a mix.
func (d *dictionary) shortfalls(mix []float64) []float64 {
	shortfalls := make([]float64, len(d.basic))
	for i := range shortfalls {
		// A row holds the payoffs negated.
		shortfalls[i] = dense.Dot(mix, d.row(i)[firstAction:])
	}
	floats.AddConst(-floats.Min(shortfalls), shortfalls)
	return shortfalls
}

// startTrace returns the equilibrium of the game with the whole handicaps.
func startTrace(origin *[2]dictionary, priors [2][]float64) *trace {
	t := &trace{direction: 1}
	var favourite [2]int
	for player := range t.at {
		d := &t.at[player]
		d.copyFrom(&origin[player])
		shortfalls := d.shortfalls(priors[player])
		widest := max(floats.Max(shortfalls), zeroTolerance)
		for i, shortfall := range shortfalls {
			d.row(i)[0] = shortfall / widest
		}
		favourite[1-player] = floats.MinIdx(shortfalls)
	}
	for player := range t.at {
		t.at[player].pivot(favourite[1-player], firstAction+favourite[player])
	}
	return t
}

// firstToVanish returns the unknown that falls to zero first along the path, and the share of the way to the
// true game at which it does. The row is −1 if the true game comes first, or if none falls.
func (t *trace) firstToVanish() (player, row int, share float64) {
	row, share = -1, 1
	if t.direction < 0 {
		share = math.Inf(1)
	}
	for p := range t.at {
		d := &t.at[p]
		for i := range d.basic {
			fall := -t.direction * d.drift(i)
			if d.constant(i) < share*fall && fall > zeroTolerance {
				player, row = p, i
				share = d.constant(i) / fall
			}
		}
	}
	return player, row, share
}

// drift is how much the unknown of a row would change on the way from the present game to the true one.
func (d *dictionary) drift(i int) float64 { return d.entries[i*d.stride+trueConstants] - d.constant(i) }

// move goes a share of the way to the true game, in the path's direction.
func (t *trace) move(share float64) {
	for p := range t.at {
		d := &t.at[p]
		for i := range d.basic {
			d.entries[i*d.stride] += t.direction * share * d.drift(i)
		}
	}
}

// turn goes round the corner at which an unknown has fallen to zero, and reports whether it could. The
// unknown's label is now borne twice, so the other polytope lets go of it and picks up another. The
// unknown that bore that one here takes over the row.
func (t *trace) turn(player, row int) bool {
	own, other := &t.at[player], &t.at[1-player]
	label := other.enter(own.basic[row])
	if label == noLabel {
		return false
	}
	column := slices.Index(own.cobasic, label)
	if math.Abs(own.row(row)[column]) < leastPivot {
		return false
	}
	own.pivot(row, column)
	// The path goes on in the direction in which the new unknown grows.
	t.direction = math.Copysign(1, own.drift(row))
	return true
}
