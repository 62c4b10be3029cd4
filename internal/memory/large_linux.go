package memory

import "syscall"

// preferHugePages is only advice, so a refusal changes nothing. A large array begins on a page.
func preferHugePages(bytes []byte) { _ = syscall.Madvise(bytes, syscall.MADV_HUGEPAGE) }
