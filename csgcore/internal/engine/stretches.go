package engine

// The search for components cannot be shared among cores. But it closes them successors first, so another
// core can solve those that are closed while it goes on. It hands them over in stretches, whose lengths do
// not depend on the number of cores.
//
// Invariant: the search changes nothing that a closed component can reach. It only appends to the lists
// that a stretch shares with it, and writes to the entries of places that are still open.

import (
	"context"
	"iter"
	"slices"

	sysmemory "github.com/poise/poise/internal/memory"
)

const (
	// firstStretch is about the number of places in the first stretch.
	firstStretch = 1 << 15
	// maxStretches is more than there can be, since each adds half to the places before it.
	maxStretches = 32
)

// stretch is some components that lead only to each other and to those of earlier stretches.
type stretch struct {
	// places and graph are as far as the search had come.
	places places
	graph  graph
	// levels has the components, successors first. Those of one level do not lead to one another.
	levels []level
	isLast bool
}

type level struct {
	// cyclic has the numbers of the components with a cycle, and acyclic the place of each other one.
	cyclic, acyclic []int32
}

// handOver returns the components that have been closed since the last stretch.
func (s *search) handOver() *stretch {
	first, end := s.handed, int32(len(s.components))
	s.handed = end
	s.enough = len(s.order) + max(firstStretch, len(s.order)/2)

	var sizes []int
	for _, c := range s.components[first:end] {
		sizes = lengthen(sizes, int(c.level)+1)
		sizes[c.level]++
	}
	levels := make([]level, len(sizes))
	room := make([]int32, end-first)
	for k, size := range sizes {
		levels[k].acyclic = room[:0:size]
		room = room[size:]
	}
	for number := first; number < end; number++ {
		c := &s.components[number]
		l := &levels[c.level]
		if c.cyclic {
			l.cyclic = append(l.cyclic, number)
		} else {
			l.acyclic = append(l.acyclic, s.order[c.end-1])
		}
	}
	levels = slices.DeleteFunc(levels, func(l level) bool { return len(l.cyclic)+len(l.acyclic) == 0 })
	return &stretch{places: s.numbering, graph: s.graph, levels: levels}
}

// stretches yields those that some places reach. If a worker is idle, the search runs ahead on its core.
func (r *run) stretches(roots []int32, firstPlaces int) iter.Seq[*stretch] {
	if len(r.idle) == 0 || r.count() <= firstPlaces {
		return r.decompose(r.ctx, roots, r.then, firstPlaces)
	}
	return func(yield func(*stretch) bool) {
		ctx, cancel := context.WithCancel(r.ctx)
		defer cancel()
		search := r.decompose(ctx, roots, r.then, firstPlaces)
		found := make(chan *stretch, maxStretches)
		helper := <-r.idle
		go func() {
			for s := range search {
				found <- s
			}
			r.idle <- helper
			close(found)
		}()
		for s := range found {
			if ctx.Err() == nil && !yield(s) {
				cancel()
			}
		}
	}
}

// withRoom returns an array by place, which can grow in its own memory by the places that are yet to be met.
func withRoom[T any](length int) []T { return sysmemory.Large[T](length, length+length/4) }
