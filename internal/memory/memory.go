// Package memory says how much more memory this process may take, so that a job which cannot fit is
// refused with its estimate instead of being killed. It also makes the arrays that take most of it.
//
// KimMachineGun/automemlimit finds a cgroup's limit, but neither what is left of it nor the limits
// that "ulimit" and batch systems set.
package memory

import (
	"fmt"
	"math"
	"runtime/debug"
	"runtime/metrics"
)

// trifle is the size, in bytes, below which a job is let through without asking the system.
const trifle = 32 << 20

// Available returns how many more bytes this process may take: the least of what is left on the machine,
// in its cgroups and under its resource limits. It is math.MaxInt64 where the system does not say.
func Available() int64 {
	left := systemRoom()
	if left == math.MaxInt64 {
		return left
	}
	return max(0, left+runtimeBytes("/memory/classes/heap/free:bytes"))
}

// Error says that a job will not fit.
type Error struct {
	Job               string
	Needed, Available float64 // in bytes
}

func (e *Error) Error() string {
	return fmt.Sprintf("%s needs about %s of memory, and %s is available", e.Job, Size(e.Needed), Size(e.Available))
}

// Check returns an [*Error] if a job that needs so many more bytes will not fit. The job is a phrase such as
// "a game of 22 players". The size is a float so that an estimate cannot overflow.
func Check(job string, bytes float64) error {
	if bytes < trifle || bytes <= float64(Available()) {
		return nil
	}
	debug.FreeOSMemory() // garbage may be all that is in the way
	available := float64(Available())
	if bytes <= available {
		return nil
	}
	return &Error{Job: job, Needed: bytes, Available: available}
}

// LimitHeap makes the garbage collector work harder as the process nears what is available. Otherwise it
// lets the heap grow to twice what is in use. A limit that the user set in GOMEMLIMIT stays.
func LimitHeap() {
	const share = 0.85 // the rest is for the collector's overshoot and for solvers' processes
	available := Available()
	if available == math.MaxInt64 || debug.SetMemoryLimit(-1) != math.MaxInt64 {
		return
	}
	debug.SetMemoryLimit(int64(share * float64(available+runtimeBytes("/memory/classes/heap/objects:bytes"))))
}

// Size writes a number of bytes for a person, such as "3.2 GB".
func Size(bytes float64) string {
	switch {
	case bytes < 999.5e6:
		return fmt.Sprintf("%.0f MB", bytes/1e6)
	case bytes < 999.5e9:
		return fmt.Sprintf("%.3g GB", bytes/1e9)
	}
	return fmt.Sprintf("%.3g TB", bytes/1e12)
}

func runtimeBytes(metric string) int64 {
	sample := []metrics.Sample{{Name: metric}}
	metrics.Read(sample)
	return int64(sample[0].Value.Uint64())
}
