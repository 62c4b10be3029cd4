package memory

import "unsafe"

// hugePage is the size of a huge page on the common processors, in bytes.
const hugePage = 2 << 20

// Large is make for an array that may be large, and that will be written all over. It asks the system
// for huge pages, which saves most page faults and most misses in translating addresses.
func Large[T any](length, capacity int) []T {
	list := make([]T, length, capacity)
	size := capacity * int(unsafe.Sizeof(*new(T)))
	if size >= 2*hugePage {
		preferHugePages(unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(list))), size))
	}
	return list
}

// Reserve makes room in a list for n more elements. It doubles, where append would copy a large list five
// times as often.
func Reserve[T any](list []T, n int) []T {
	if len(list)+n <= cap(list) {
		return list
	}
	return append(Large[T](0, 2*len(list)+n), list...)
}
