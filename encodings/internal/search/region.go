package search

// This file is the part of the strategy space that a node covers, and the ways to cut it.
//
// Invariant: regions share their sides, so neither is ever changed once made.

import (
	"slices"

	"gonum.org/v1/gonum/floats"
)

// region has one side for each player.
type region []*side

// side says that a player's strategy is a mixture of the corners.
type side struct {
	// corners has mixed strategies, each with a probability for every action.
	corners [][]float64
	// best says, by action, that it is known to be a best response.
	best []bool
	// actions lists those that have a positive probability at some corner.
	actions []int
	// mixtures has the corners over those actions alone. It is nil if each corner is one of them.
	mixtures [][]float64
}

func newSide(corners [][]float64, best []bool) *side {
	s := &side{corners: corners, best: best}
	for a := range best {
		if slices.ContainsFunc(corners, func(corner []float64) bool { return corner[a] > 0 }) {
			s.actions = append(s.actions, a)
		}
	}
	isPure := len(corners) == len(s.actions)
	for v, corner := range corners {
		mixture := make([]float64, len(s.actions))
		for k, a := range s.actions {
			mixture[k] = corner[a]
		}
		s.mixtures = append(s.mixtures, mixture)
		isPure = isPure && mixture[v] == 1
	}
	if isPure {
		s.mixtures = nil
	}
	return s
}

func (g *game) whole() region {
	r := make(region, len(g.shape))
	for player, actions := range g.shape {
		corners := make([][]float64, actions)
		for a := range corners {
			corners[a] = make([]float64, actions)
			corners[a][a] = 1
		}
		r[player] = newSide(corners, make([]bool, actions))
	}
	return r
}

func (r region) with(player int, s *side) region {
	changed := slices.Clone(r)
	changed[player] = s
	return changed
}

// unplayed returns the face on which an action has probability 0. It may have no corner.
func (s *side) unplayed(action int) *side {
	corners := slices.DeleteFunc(slices.Clone(s.corners), func(corner []float64) bool { return corner[action] > 0 })
	return newSide(corners, s.best)
}

// responding returns the side on which an action is a best response.
func (s *side) responding(action int) *side {
	responding := *s
	responding.best = slices.Clone(s.best)
	responding.best[action] = true
	return &responding
}

// bisected cuts the simplex at the point a share of the way from corner v to corner w.
func (s *side) bisected(v, w int, share float64) (nearV, nearW *side) {
	cut := make([]float64, len(s.best))
	floats.AddScaled(cut, 1-share, s.corners[v])
	floats.AddScaled(cut, share, s.corners[w])
	return s.withCorner(w, cut), s.withCorner(v, cut)
}

// withCorner returns the side with one corner moved.
func (s *side) withCorner(v int, to []float64) *side {
	corners := slices.Clone(s.corners)
	corners[v] = to
	return newSide(corners, s.best)
}

// mayPlay reports whether an action has positive probability anywhere on the side.
func (s *side) mayPlay(action int) bool { return slices.Contains(s.actions, action) }

// support returns, by player, the actions that may be played in the region.
func (r region) support() [][]int {
	support := make([][]int, len(r))
	for player, s := range r {
		support[player] = s.actions
	}
	return support
}
