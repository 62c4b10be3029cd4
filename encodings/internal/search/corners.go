package search

// This file makes the game whose actions are the corners of a region, and takes out of the region the
// actions that this game shows to be beaten.

import (
	"slices"

	"github.com/poise/poise/internal/dense"
	"github.com/poise/poise/internal/dominance"
)

// cornerGame is the game whose actions are the corners of a region. Its cells are numbered like a
// game's. The corners of all players but one are numbered in the same way, and called a context.
type cornerGame struct {
	*game
	region region
	// strides has, by player, the distance between two cells that differ by one of its corners.
	strides []int
	cells   int
	// values[i][a][context] is the incentive of player i's action a in that context.
	values [][][]float64

	// The rest is memory that is kept from one region to the next. tables has that of each player's values.
	tables [][]float64
	spare  []float64
	within []int
}

// tighten becomes the corner game of what is left of a region once the actions that are beaten
// throughout it are unplayed. It reports whether anything is.
func (c *cornerGame) tighten(g *game, r region) bool {
	c.game = g
	c.region = r
	c.values = resized(c.values, len(r))
	c.tables = resized(c.tables, len(r))
	// A player needs another look only once somebody else has lost a corner.
	settled := 0
	for player := 0; settled < len(r); player = (player + 1) % len(r) {
		c.setValues(player)
		before := c.region[player]
		after := c.withoutBeaten(player)
		if after == nil {
			return false
		}
		settled++
		if after != before {
			c.region = c.region.with(player, after)
			settled = 1
		}
	}
	c.cells = 1
	c.strides = c.strides[:0]
	for _, s := range c.region {
		c.strides = append(c.strides, c.cells)
		c.cells *= len(s.corners)
	}
	return true
}

// resized returns a list of a given length, in the memory of another if that has room. It keeps what that held.
func resized[T any](list []T, length int) []T { return slices.Grow(list[:0], length)[:length] }

// withoutBeaten returns a player's side with its beaten actions unplayed, or nil if that leaves nothing
// or one of them was to be a best response.
func (c *cornerGame) withoutBeaten(player int) *side {
	s := c.region[player]
	for a, isBest := range s.best {
		if !isBest && !s.mayPlay(a) || !c.isBeaten(player, a) {
			continue
		}
		s = s.unplayed(a)
		if isBest || len(s.corners) == 0 {
			return nil
		}
	}
	return s
}

// isBeaten reports whether another action pays more in every context.
func (c *cornerGame) isBeaten(player, action int) bool {
	own := c.values[player][action]
	return slices.ContainsFunc(c.values[player], func(other []float64) bool {
		for context, value := range own {
			if other[context] <= value+slack {
				return false
			}
		}
		return true
	})
}

// setValues computes the incentives of a player, by action and context.
func (c *cornerGame) setValues(player int) {
	table := c.atCorners(c.tables[player], c.incentives[player], player)
	c.tables[player] = table
	c.values[player] = resized(c.values[player], c.shape[player])
	contexts := len(table) / c.shape[player]
	for a := range c.values[player] {
		c.values[player][a] = table[a*contexts:][:contexts]
	}
}

// nobody is the player to leave out of [cornerGame.atCorners] when all are to be mixed.
const nobody = dominance.Nobody

// atCorners replaces, in a table by cell, the actions of every player but one by its corners. That one's
// action then changes slowest. It takes over the memory of a list, which may be nil.
func (c *cornerGame) atCorners(memory, table []float64, except int) []float64 {
	table = c.onActionsInPlay(memory, table, except)
	stride := 1
	for player, s := range c.region {
		if player == except {
			continue
		}
		if s.mixtures != nil {
			mixed := slices.Grow(c.spare[:0], len(table)/len(s.actions)*len(s.corners))
			for block := range slices.Chunk(table, stride*len(s.actions)) {
				for _, mixture := range s.mixtures {
					mixed = appendMixture(mixed, block, mixture)
				}
			}
			table, c.spare = mixed, table
		}
		stride *= len(s.corners)
	}
	return table
}

// onActionsInPlay returns the part of a table by cell in which every player but one takes an action that
// it may play. That one's action changes slowest.
func (c *cornerGame) onActionsInPlay(memory, table []float64, except int) []float64 {
	own, stride := 1, 0
	if except != nobody {
		own, stride = c.shape[except], c.cellStrides[except]
	}
	cells := dominance.Cells(c.within, c.region.support(), c.cellStrides, except)
	c.within = cells
	part := resized(memory, own*len(cells))
	for a := range own {
		from, to := table[a*stride:], part[a*len(cells):][:len(cells)]
		for k, cell := range cells {
			to[k] = from[cell]
		}
	}
	return part
}

// appendMixture appends the weighted sum of the equal parts of a block. There must be room for it.
func appendMixture(to, block, weights []float64) []float64 {
	// A shorter part is not worth a call.
	const leastVector = 8
	size := len(block) / len(weights)
	sum := to[len(to) : len(to)+size]
	clear(sum)
	for a, weight := range weights {
		part := block[a*size:][:size]
		if size >= leastVector {
			dense.AddScaled(sum, weight, part)
			continue
		}
		for k, x := range part {
			sum[k] += weight * x
		}
	}
	return to[:len(to)+size]
}

// locate returns a player's corner in a cell, and its context.
func (c *cornerGame) locate(cell, player int) (corner, context int) {
	stride := c.strides[player]
	corners := len(c.region[player].corners)
	return cell / stride % corners, cell%stride + cell/(stride*corners)*stride
}
