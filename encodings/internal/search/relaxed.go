package search

// This file reads the optimum of a region's LP, and splits the region where that point is furthest from
// a Nash equilibrium: on an action that is played and no best response, or else across the simplex of the
// player whose correlation with the others matters most.
//
// Invariant: the children of a region together hold all of its equilibria.

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/poise/poise/encodings/internal/program"
	"github.com/poise/poise/nfgcore"
)

const (
	// negligible is the largest weight or incentive that is put down to the LP solver's tolerances.
	negligible = 1e-10
	// varianceWeight is how much a player's variance counts beside its effect. Correlations among three
	// or more may cancel one by one, and in a degenerate game a player may move the payoffs but no incentive.
	varianceWeight = 0.1
	// leastWidth is the length of an edge that is not cut again. The LP's error is about its square.
	leastWidth = 1e-6
	// cutSteps is the denominator of a cut. Short binary fractions keep the corners exact.
	cutSteps = 64
)

// relaxed is an optimum of a region's LP.
type relaxed struct {
	*cornerGame
	// plays is the distribution over the cells of the corner game.
	plays nfgcore.Joint
	// payoffs has each player's scaled payoff, if the backend's LP gave them.
	payoffs []float64
	// weights[i][v] is how often player i is told corner v.
	weights [][]float64
	// marginals[i][a] is how often player i takes action a.
	marginals nfgcore.Profile
	// losses[i][a] is what player i would lose by always taking action a.
	losses [][]float64
}

// move is one action of one player.
type move struct{ player, action int }

// read returns the optimum of the region's LP, from values that begin with those of the cells.
func (c *cornerGame) read(values []float64) *relaxed {
	var plays nfgcore.Joint
	for cell, p := range values[:c.cells] {
		if p > negligible/c.stretch {
			plays = append(plays, nfgcore.Play{Cell: cell, P: p})
		}
	}
	return c.relaxedAt(plays)
}

// centre stands in for the optimum where no LP is solved: every corner has the same weight.
func (c *cornerGame) centre() *relaxed {
	plays := make(nfgcore.Joint, c.cells)
	for cell := range plays {
		plays[cell] = nfgcore.Play{Cell: cell, P: 1 / float64(c.cells)}
	}
	return c.relaxedAt(plays)
}

func (c *cornerGame) relaxedAt(plays nfgcore.Joint) *relaxed {
	r := &relaxed{cornerGame: c, plays: plays}
	for player, s := range c.region {
		weights := make([]float64, len(s.corners))
		marginal := make([]float64, c.shape[player])
		losses := make([]float64, c.shape[player])
		obeying := 0.0
		for _, play := range plays {
			corner, context := c.locate(play.Cell, player)
			weights[corner] += play.P
			floats.AddScaled(marginal, play.P, s.corners[corner])
			for a, values := range c.values[player] {
				losses[a] -= play.P * values[context]
				obeying += play.P * s.corners[corner][a] * values[context]
			}
		}
		floats.AddConst(obeying, losses)
		program.Normalise(marginal)
		r.weights = append(r.weights, weights)
		r.marginals = append(r.marginals, marginal)
		r.losses = append(r.losses, losses)
	}
	return r
}

// worstAction returns the undecided action that is most clearly both played and not a best
// response. With anyUndecided it returns one even if none is, as long as one is undecided.
func (r *relaxed) worstAction(anyUndecided bool) (worst move, found bool) {
	most := -1.0
	for player, s := range r.region {
		for a, p := range r.marginals[player] {
			loss := r.losses[player][a]
			offends := p > negligible/r.stretch && loss > negligible
			isEligible := !s.best[a] && (offends || anyUndecided && s.mayPlay(a))
			offence := p * max(loss, negligible)
			if isEligible && offence > most {
				worst = move{player, a}
				most = offence
			}
		}
	}
	return worst, most >= 0
}

// split returns the children of the region, or nil if the point is a product.
func (r *relaxed) split() []region {
	worst, found := r.worstAction(false)
	if found {
		return r.decide(worst)
	}
	return r.bisect()
}

// decide splits the region by whether an action is a best response or unplayed.
func (r *relaxed) decide(m move) []region {
	s := r.region[m.player]
	children := []region{r.region.with(m.player, s.responding(m.action))}
	face := s.unplayed(m.action)
	if len(face.corners) > 0 {
		children = append(children, r.region.with(m.player, face))
	}
	return children
}

// bisect splits the simplex of the player whose correlation with the others matters most, across
// the edge along which it varies most. It returns nil if no player varies.
func (r *relaxed) bisect() []region {
	var children []region
	most := 0.0
	for player, s := range r.region {
		v, w, variance := r.widestEdge(player)
		if variance == 0 {
			continue
		}
		importance := r.effect(player) + varianceWeight*variance
		if importance <= most {
			continue
		}
		most = importance
		// The cut lies halfway between the middle of the edge and the LP's point on it.
		share := r.weights[player][w] / (r.weights[player][v] + r.weights[player][w])
		cut := math.Round(cutSteps*(0.5+share)/2) / cutSteps
		nearV, nearW := s.bisected(v, w, cut)
		children = []region{r.region.with(player, nearV), r.region.with(player, nearW)}
	}
	return children
}

// widestEdge returns the two corners of a player that add most to the variance of its strategy.
func (r *relaxed) widestEdge(player int) (v, w int, variance float64) {
	corners := r.region[player].corners
	weights := r.weights[player]
	for i := range corners {
		for j := range i {
			width := floats.Distance(corners[i], corners[j], 1)
			added := weights[i] * weights[j] * width * width
			if width > leastWidth && added > variance {
				v, w = i, j
				variance = added
			}
		}
	}
	return v, w, variance
}

// effect is how much the others' incentives would change if a player drew its corner independently.
func (r *relaxed) effect(player int) float64 {
	effect := 0.0
	for other := range r.region {
		if other != player {
			effect += nfgcore.Spread(r.changeOnRedrawing(player, other))
		}
	}
	return effect
}

// changeOnRedrawing returns how each of another's actions would change in value if a player drew its
// corner independently.
func (r *relaxed) changeOnRedrawing(player, other int) []float64 {
	change := make([]float64, r.shape[other])
	for _, play := range r.plays {
		drawn, _ := r.locate(play.Cell, player)
		_, context := r.locate(play.Cell, other)
		for corner, weight := range r.weights[player] {
			if corner == drawn || weight == 0 {
				continue
			}
			_, redrawn := r.locate(play.Cell+(corner-drawn)*r.strides[player], other)
			for a, values := range r.values[other] {
				change[a] += play.P * weight * (values[redrawn] - values[context])
			}
		}
	}
	return change
}
