package engine

// An objective stays settled once it is, so a path has to remember which ones are. A place is a state
// with that memory, and places are numbered as they are met.
//
// Invariant: a new place goes to the end of its state's list, so that a worker can look up an older one
// while the search for components adds it.

import (
	"github.com/poise/poise/csgcore/internal/coalitiongame"
	"github.com/poise/poise/csgcore/internal/space"
	sysmemory "github.com/poise/poise/internal/memory"
)

// memory says which objectives are settled, one bit for each.
type memory struct {
	reached uint32 // by meeting the goal
	ended   uint32 // in any other way
}

func (m memory) settled() uint32 { return m.reached | m.ended }

// clock says how the step number bears on the objectives.
type clock struct {
	early   uint32 // the goal does not count yet
	expired uint32 // the bound is reached
}

// enter returns the memory after arriving in a state with the given marks.
func (m memory) enter(marks memory, at clock) memory {
	open := ^m.settled()
	reached := marks.reached & open &^ at.early
	return memory{m.reached | reached, m.ended | (marks.ended|at.expired)&open&^reached}
}

// home is the memory of a path that starts in a state with these marks.
func (m memory) home() memory { return memory{m.reached, m.ended &^ m.reached} }

// places numbers the pairs of a state and a memory. A place is a node without its step. In most games
// the state implies the memory, so a state at its home memory has its own number and costs no lookup.
type places struct {
	*space.Space
	objectives []coalitiongame.Objective
	horizon    int
	all        uint32   // a bit for each objective
	marks      []memory // by state: the goals that hold there, and the conditions to stay that fail

	first []int32 // by state, a list of its other places, ended by 0; nil while there are none
	extra []extraPlace
}

type extraPlace struct {
	state, next int32
	memory      memory
}

func newPlaces(t *coalitiongame.Game) *places {
	p := &places{Space: t.Space, objectives: t.Objectives, horizon: t.Horizon()}
	p.marks = sysmemory.Large[memory](t.Space.States(), t.Space.States())
	for i, o := range t.Objectives {
		bit := uint32(1) << i
		p.all |= bit
		for state, holds := range o.Goal {
			if holds {
				p.marks[state].reached |= bit
			}
		}
		for state, holds := range o.Stay {
			if !holds {
				p.marks[state].ended |= bit
			}
		}
	}
	return p
}

func (p *places) clock(step int) (c clock) {
	for i, o := range p.objectives {
		if step < o.From {
			c.early |= 1 << i
		}
		if o.Bound != coalitiongame.Unbounded && step >= o.Bound {
			c.expired |= 1 << i
		}
	}
	return c
}

func (p *places) count() int { return len(p.marks) + len(p.extra) }

func (p *places) split(place int32) (state int32, m memory) {
	if int(place) < len(p.marks) {
		return place, p.marks[place].home()
	}
	e := &p.extra[int(place)-len(p.marks)]
	return e.state, e.memory
}

// next returns the place reached by moving with memory m into a state, or −1 if it has no number yet.
func (p *places) next(m memory, state int32, at clock) int32 {
	marks := p.marks[state]
	m = m.enter(marks, at)
	if m == marks.home() {
		return state
	}
	return p.find(state, m)
}

func (p *places) find(state int32, m memory) int32 {
	if p.first == nil {
		return -1
	}
	for place := p.first[state]; place != 0; {
		e := &p.extra[int(place)-len(p.marks)]
		if e.memory == m {
			return place
		}
		place = e.next
	}
	return -1
}

// visit is next, and gives a new place its number.
func (p *places) visit(m memory, state int32, at clock) int32 {
	place := p.next(m, state, at)
	if place >= 0 {
		return place
	}
	if p.first == nil {
		p.first = sysmemory.Large[int32](len(p.marks), len(p.marks))
	}
	place = int32(p.count())
	p.extra = append(sysmemory.Reserve(p.extra, 1), extraPlace{state: state, memory: m.enter(p.marks[state], at)})
	link := &p.first[state]
	for *link != 0 {
		link = &p.extra[int(*link)-len(p.marks)].next
	}
	*link = place
	return place
}

// onward returns a place's memory and the states that follow it: none once every objective is settled.
func (p *places) onward(place int32) (memory, []int32) {
	state, m := p.split(place)
	if m.settled() == p.all {
		return m, nil
	}
	return m, p.Successors(int(state))
}
