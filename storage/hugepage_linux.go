package storage

import (
	"os"

	"golang.org/x/sys/unix"
)

// A short process spends more time on mapping a cached file 4 KiB at a time
// than on scanning it. Linux maps 2 MiB at a time what it caches in pieces of
// that size. Both functions here only ask, and may be refused.

const hugePageSize = 2 << 20

// preferHugePages has what is read from disk through mapped cached in huge pages.
func preferHugePages(mapped []byte) { _ = unix.Madvise(mapped, unix.MADV_HUGEPAGE) }

// cacheInHugePages stretches a file that is being written past size, and has
// the hole cached in huge pages for the coming writes to fill; left alone, they
// would make pieces as ragged as their own ends. It takes and returns the length
// that it has stretched the file to, which is 0 at first.
func cacheInHugePages(file *os.File, stretched, size int64) int64 {
	const margin = hugePageSize / 8 // for checksums and bbolt's own pages
	from, to := max(stretched, hugePageSize), (size+margin+hugePageSize-1)/hugePageSize*hugePageSize
	if to <= from || file.Truncate(to) != nil {
		return stretched
	}
	if hole, err := unix.Mmap(int(file.Fd()), from, int(to-from), unix.PROT_READ, unix.MAP_SHARED); err == nil {
		if unix.Madvise(hole, unix.MADV_HUGEPAGE) == nil {
			_ = unix.Madvise(hole, unix.MADV_POPULATE_READ)
		}
		_ = unix.Munmap(hole)
	}
	return to
}
