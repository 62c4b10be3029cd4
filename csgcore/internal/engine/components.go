package engine

// Beyond the horizon all steps are alike, and the places form one graph. It is split into strongly
// connected components by Pearce's form of Tarjan's algorithm (Information Processing Letters, 2016),
// which keeps one number for each place. The search also numbers the places, so it cannot be given a
// finished graph.
//
// Invariant: while a place's component is open, its label is the least index that it is known to reach.

import (
	"context"
	"iter"
)

// graph is the strongly connected components of the places beyond the horizon.
type graph struct {
	// order has the components one after another, successors first, and within each the places in
	// the order in which the search left them, which also puts most successors first.
	order      []int32
	components []component
	// label is, by place, the bitwise complement of its component's number; 0 if it is not reached.
	label []int32
}

type component struct {
	end    int32 // in order
	level  int32 // 0, or one more than the highest of the components that it leads to
	cyclic bool
}

func (g *graph) places(c int32) []int32 {
	if c == 0 {
		return g.order[:g.components[0].end]
	}
	return g.order[g.components[c-1].end:g.components[c].end]
}

// placesBetweenChecks is how many places the search enters before it looks at its context again.
const placesBetweenChecks = 1 << 16

// search is a depth-first search in progress.
type search struct {
	graph
	numbering places
	at        clock
	// handed counts the components of the stretches so far. The next one ends once enough places are closed.
	handed int32
	enough int

	path []frame
	// waiting has the places that the search has left, whose component is still open.
	waiting []int32
	entered int32
}

// frame is a place on the path of the search.
type frame struct {
	place, index, level int32
	// waitingBefore is the length of [search.waiting] on arrival.
	waitingBefore int32
	loops         bool
	memory        memory
	// states are the successors that are still to be followed.
	states []int32
}

// decompose finds the components that some places reach, and yields them in stretches. The first has
// about so many places, and each later one half as many as all before it. It stops early if ctx is done.
func (p *places) decompose(ctx context.Context, roots []int32, at clock, firstPlaces int) iter.Seq[*stretch] {
	s := &search{numbering: *p, at: at, enough: firstPlaces}
	s.label = withRoom[int32](p.count())
	s.order = withRoom[int32](p.count())[:0]
	s.components = withRoom[component](p.count())[:0]
	return func(yield func(*stretch) bool) {
		for _, root := range roots {
			if s.label[root] == 0 && !s.searchFrom(ctx, root, yield) {
				return
			}
		}
		last := s.handOver()
		last.isLast = true
		yield(last)
	}
}

// searchFrom closes the components that a place reaches, and reports whether the search may go on.
func (s *search) searchFrom(ctx context.Context, root int32, yield func(*stretch) bool) bool {
	s.enter(root)
	for len(s.path) > 0 {
		place, found := s.nextNew()
		if found {
			if s.entered%placesBetweenChecks == 0 && ctx.Err() != nil {
				return false
			}
			s.enter(place)
			continue
		}
		s.leave()
		if len(s.order) >= s.enough && !yield(s.handOver()) {
			return false
		}
	}
	return true
}

func (s *search) enter(place int32) {
	s.entered++
	s.label[place] = s.entered
	f := frame{place: place, index: s.entered, waitingBefore: int32(len(s.waiting))}
	f.memory, f.states = s.numbering.onward(place)
	s.path = append(s.path, f)
}

// nextNew follows the successors of the last place on the path, up to one that has not been entered.
// That one is followed again on the way back.
func (s *search) nextNew() (place int32, found bool) {
	f := &s.path[len(s.path)-1]
	// A path that remembers nothing arrives at a state's own place.
	forgets := f.memory == memory{} && s.at == clock{}
	for k, to := range f.states {
		if !forgets {
			to = s.numbering.visit(f.memory, to, s.at)
		}
		if int(to) == len(s.label) {
			s.label = append(s.label, 0)
		}
		label := s.label[to]
		switch {
		case label == 0:
			f.states = f.states[k:]
			return to, true
		case label < 0:
			f.level = max(f.level, s.components[^label].level+1)
		default:
			f.loops = true
			s.label[f.place] = min(s.label[f.place], label)
		}
	}
	return 0, false
}

// leave takes the last place off the path, and closes its component if it reaches no earlier place.
func (s *search) leave() {
	f := &s.path[len(s.path)-1]
	s.path = s.path[:len(s.path)-1]
	s.waiting = append(s.waiting, f.place)
	if s.label[f.place] < f.index {
		parent := &s.path[len(s.path)-1]
		parent.level = max(parent.level, f.level)
		return
	}
	members := s.waiting[f.waitingBefore:]
	for _, place := range members {
		s.label[place] = ^int32(len(s.components))
	}
	s.order = append(s.order, members...)
	s.waiting = s.waiting[:f.waitingBefore]
	s.components = append(s.components, component{end: int32(len(s.order)), level: f.level, cyclic: f.loops})
}
