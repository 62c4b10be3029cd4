package space

import (
	"encoding/binary"
	"fmt"
	"slices"
	"sync"

	"github.com/poise/poise/internal/memory"
)

// MaxJointActions bounds the joint actions of one state.
const MaxJointActions = 1 << 22

// What the limit on states allows for each of them, on average. Together they bound the memory.
const (
	transitionsPerState = 10
	wordsPerState       = 8
	// Below these sizes nothing is refused but the number of states.
	freeTransitions, freeWords = 50_000_000, 50_000_000
	// maxTransitions leaves room in an int32 for one more block of exploration.
	maxTransitions = 2_000_000_000
)

// CheckSize refuses a game that has outgrown the limit on its states, each of which takes so many words.
// The message gives the limit that was passed.
func CheckSize(states, transitions, words, maxStates int) error {
	const advice = "; check the ranges of its variables, or raise --max-states"
	maxStates = min(maxStates, maxTransitions)
	allowedTransitions := max(freeTransitions, transitionsPerState*maxStates)
	allowedWords := max(freeWords, wordsPerState*maxStates)
	switch {
	case states > maxStates:
		return fmt.Errorf("the game has more than %d states%s", maxStates, advice)
	case transitions > maxTransitions:
		return fmt.Errorf("the game has more than %d transitions, which is the most that poise can number",
			maxTransitions)
	case transitions > allowedTransitions:
		return fmt.Errorf("the game has more than %d transitions, the most that a limit of %d states allows%s",
			allowedTransitions, maxStates, advice)
	case states*words > allowedWords:
		return fmt.Errorf(
			"the game has more than %d states of %d bytes each, the most that a limit of %d states allows%s",
			allowedWords/words, 8*words, maxStates, advice)
	}
	return nil
}

// Builder makes a [Space] state by state, in the order of their numbers.
type Builder struct {
	// Parallel lets [Builder.Finish] use a second core.
	Parallel bool

	menus     []Menu
	menuIndex map[string]int32
	key       []byte
	deadlocks []int32

	menuOf, firstTransition, target pile[int32]
	probability                     pile[float64]
}

// NewBuilder returns a builder with no state yet.
func NewBuilder() *Builder {
	b := &Builder{menuIndex: map[string]int32{}}
	b.firstTransition.push(0)
	return b
}

// States returns how many states have been added.
func (b *Builder) States() int { return b.menuOf.len() }

// Transitions returns how many transitions have been added.
func (b *Builder) Transitions() int { return b.target.len() }

// AddChoice adds the next choice. Repeated targets are merged, in place.
func (b *Builder) AddChoice(targets []int32, probabilities []float64) {
	for i := range merge(targets, probabilities) {
		b.target.push(targets[i])
		b.probability.push(probabilities[i])
	}
	b.firstTransition.push(int32(b.target.len()))
}

// merge moves the first of each target to the front, with the sum of its probabilities, and returns
// how many there are. Outcomes keep their order, so that sums round alike in symmetric states.
func merge(targets []int32, probabilities []float64) int {
	const few = 64 // beyond this, a map is faster than a scan
	var places map[int32]int
	if len(targets) > few {
		places = make(map[int32]int, len(targets))
	}
	n := 0
	for i, target := range targets {
		place := -1
		if places == nil {
			place = slices.Index(targets[:n], target)
		} else if earlier, seen := places[target]; seen {
			place = earlier
		} else {
			places[target] = n
		}
		if place >= 0 {
			probabilities[place] += probabilities[i]
			continue
		}
		targets[n], probabilities[n] = target, probabilities[i]
		n++
	}
	return n
}

// AddDistinct adds choices, each of which ends at the given transition and repeats no target.
func (b *Builder) AddDistinct(targets []int32, probabilities []float64, ends []int32) {
	before := int32(b.target.len())
	for _, end := range ends {
		b.firstTransition.push(before + end)
	}
	b.target.pushAll(targets)
	b.probability.pushAll(probabilities)
}

// AddState adds the next state. It has as many of the choices as its menu has joint actions.
func (b *Builder) AddState(menu int32, deadlock bool) {
	if deadlock {
		b.deadlocks = append(b.deadlocks, int32(b.States()))
	}
	b.menuOf.push(menu)
}

// EndState is [Builder.AddState] for a menu in the form of [Menu.Flat].
func (b *Builder) EndState(flat []int32, deadlock bool) { b.AddState(b.Menu(flat), deadlock) }

// Menu returns the index of a menu in the form of [Menu.Flat].
func (b *Builder) Menu(flat []int32) int32 {
	b.key = b.key[:0]
	for _, n := range flat {
		b.key = binary.AppendUvarint(b.key, uint64(n))
	}
	index, known := b.menuIndex[string(b.key)]
	if !known {
		var menu Menu
		for rest := slices.Clone(flat); len(rest) > 0; rest = rest[1+rest[0]:] {
			menu = append(menu, rest[1:1+rest[0]])
		}
		index, b.menus = int32(len(b.menus)), append(b.menus, menu)
		b.menuIndex[string(b.key)] = index
	}
	return index
}

// Finish returns the game, whose first states are the initial ones. It lacks only its names and valuations.
func (b *Builder) Finish(initial int) *Space {
	g := &Space{Initial: make([]int32, initial), Menus: b.menus, Deadlocks: b.deadlocks}
	// The probabilities take about as many bytes as all the rest.
	flattenProbabilities := func() { g.Probability = b.probability.flatten() }
	var helper sync.WaitGroup
	defer helper.Wait()
	if b.Parallel {
		helper.Go(flattenProbabilities)
	} else {
		flattenProbabilities()
	}
	g.Target = b.target.flatten()
	g.MenuOf = b.menuOf.flatten()
	g.FirstTransition = b.firstTransition.flatten()

	joints := make([]int32, len(g.Menus))
	for i, menu := range g.Menus {
		joints[i] = 1
		for player := range menu {
			joints[i] *= int32(menu.Size(player))
		}
	}
	g.FirstChoice = memory.Large[int32](len(g.MenuOf)+1, len(g.MenuOf)+1)
	for s, menu := range g.MenuOf {
		g.FirstChoice[s+1] = g.FirstChoice[s] + joints[menu]
	}
	for s := range g.Initial {
		g.Initial[s] = int32(s)
	}
	return g
}

// pile is a growing array that is copied once, at the end, and not each time that it fills.
type pile[T any] struct {
	full  [][]T
	count int // in those
	top   []T
}

func (p *pile[T]) len() int { return p.count + len(p.top) }

func (p *pile[T]) push(x T) {
	if len(p.top) == cap(p.top) {
		p.extend()
	}
	p.top = append(p.top, x)
}

func (p *pile[T]) pushAll(xs []T) {
	for len(xs) > 0 {
		if len(p.top) == cap(p.top) {
			p.extend()
		}
		n := min(len(xs), cap(p.top)-len(p.top))
		p.top, xs = append(p.top, xs[:n]...), xs[n:]
	}
}

func (p *pile[T]) extend() {
	const shortest, longest = 1 << 8, 1 << 16
	p.full, p.count = append(p.full, p.top), p.len()
	p.top = make([]T, 0, min(max(p.count, shortest), longest))
}

// flatten empties the pile into one slice.
func (p *pile[T]) flatten() []T {
	all := memory.Large[T](0, p.len())
	for _, part := range append(p.full, p.top) {
		all = append(all, part...)
	}
	*p = pile[T]{}
	return all
}
