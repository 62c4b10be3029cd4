package explore

import (
	"math/bits"

	"github.com/poise/poise/internal/memory"
)

// table numbers packed states in the order in which it first sees them. It is open-addressed, with
// linear probing. A slot holds a state's hash above its number plus one, so that most mismatches,
// and growing, need no look at the states.
type table struct {
	words  int
	states []uint64
	count  int
	slots  []uint64
	shift  uint // a hash's top bits are its first slot
	sink   uint64
}

func newTable(words int) *table {
	const firstBits = 10
	return &table{words: words, slots: make([]uint64, 1<<firstBits), shift: 32 - firstBits}
}

func hash(state []uint64) uint32 {
	h := uint64(0x243f6a8885a308d3)
	for _, word := range state {
		high, low := bits.Mul64(h^word, 0x9e3779b97f4a7c15)
		h = high ^ low
	}
	return uint32(h * 0xd6e8feb86659fd93 >> 32)
}

func (t *table) state(s int) []uint64 { return t.states[s*t.words : (s+1)*t.words] }

// prefetch brings the slots for these hashes into the cache. The loads do not depend on each
// other, so the processor waits for many at once.
func (t *table) prefetch(hashes []uint32) {
	sum := uint64(0)
	for _, h := range hashes {
		sum += t.slots[h>>t.shift]
	}
	t.sink = sum
}

// numberAll appends the numbers of the states with the given hashes.
func (t *table) numberAll(numbers []int32, states []uint64, hashes []uint32) []int32 {
	const run = 64
	for i, h := range hashes {
		if i%run == 0 {
			t.prefetch(hashes[i:min(i+run, len(hashes))])
		}
		numbers = append(numbers, t.number(states[i*t.words:(i+1)*t.words], h))
	}
	return numbers
}

// number returns the number of a state with hash h, adding the state if it is new.
func (t *table) number(state []uint64, h uint32) int32 {
	last := uint32(len(t.slots) - 1)
	i := h >> t.shift
	for ; t.slots[i] != 0; i = (i + 1) & last {
		if slot := t.slots[i]; uint32(slot>>32) == h && t.holds(int(uint32(slot))-1, state) {
			return int32(slot) - 1
		}
	}
	t.count++
	t.slots[i] = uint64(h)<<32 | uint64(t.count)
	t.states = append(memory.Reserve(t.states, t.words), state...)
	if 3*t.count > 2*len(t.slots) {
		t.grow()
	}
	return int32(t.count - 1)
}

func (t *table) holds(s int, state []uint64) bool {
	for i, word := range t.state(s) {
		if word != state[i] {
			return false
		}
	}
	return true
}

func (t *table) grow() {
	old := t.slots
	t.slots = memory.Large[uint64](2*len(old), 2*len(old))
	// A fresh page that is read before it is written costs a second fault, which stops every core.
	clear(t.slots)
	t.shift--
	last := uint32(len(t.slots) - 1)
	for _, slot := range old {
		if slot != 0 {
			i := uint32(slot>>32) >> t.shift
			for t.slots[i] != 0 {
				i = (i + 1) & last
			}
			t.slots[i] = slot
		}
	}
}

// repacked returns a table of the same states, with the same numbers, in another layout.
func (t *table) repacked(from, to *layout) *table {
	moved := newTable(to.words)
	values, state := make([]float64, len(from.fields)), make([]uint64, to.words)
	for s := range t.count {
		from.unpack(t.state(s), values)
		to.pack(state, values)
		moved.number(state, hash(state))
	}
	return moved
}
