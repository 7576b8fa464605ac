package huge

import "golang.org/x/sys/unix"

// advise asks for huge pages. A refusal only costs time.
func advise(pages []byte) {
	if len(pages) > 0 {
		_ = unix.Madvise(pages, unix.MADV_HUGEPAGE)
	}
}
