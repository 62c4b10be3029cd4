package memory

import (
	"slices"
	"testing"
)

func TestReserveKeepsTheListAndSeldomCopiesIt(t *testing.T) {
	const length = 3 * hugePage / 4
	var list []int32
	copies := 0
	for i := range int32(length) {
		before := cap(list)
		list = append(Reserve(list, 1), i)
		if cap(list) != before {
			copies++
		}
	}
	if copies > 21 || !slices.IsSorted(list) || list[length-1] != length-1 || list[1] != 1 {
		t.Errorf("%d copies, and the list ends in %d", copies, list[length-1])
	}
}
