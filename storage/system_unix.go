//go:build unix

package storage

import (
	"errors"
	"io/fs"
	"os"
	"syscall"

	"golang.org/x/sys/unix"
)

func openFile(path string, flag int, mode fs.FileMode) (*os.File, error) {
	return os.OpenFile(path, flag, mode)
}

func rename(from, to string) error { return os.Rename(from, to) }

// tryLock returns ErrLocked at once if the lock is taken.
func tryLock(file *os.File, exclusive bool) error {
	how := unix.LOCK_SH
	if exclusive {
		how = unix.LOCK_EX
	}
	err := unix.Flock(int(file.Fd()), how|unix.LOCK_NB)
	if err == unix.EWOULDBLOCK {
		return ErrLocked
	}
	return os.NewSyscallError("flock", err)
}

// yieldLock lets bbolt lock the file, which here it can while we hold the lock.
func yieldLock(*os.File) {}

// mapFile maps size bytes, which may reach past the file's end, or returns nil.
func mapFile(file *os.File, size int64) []byte {
	if size != int64(int(size)) {
		return nil
	}
	mapped, _ := unix.Mmap(int(file.Fd()), 0, int(size), unix.PROT_READ, unix.MAP_SHARED)
	return mapped
}

func unmapFile(mapped []byte) error { return unix.Munmap(mapped) }

// advise undoes bbolt's MADV_RANDOM, under which a scan of a cold file waits
// for the disk at every page.
func advise(mapped []byte) {
	_ = unix.Madvise(mapped, unix.MADV_NORMAL)
	preferHugePages(mapped)
}

// copyOwner keeps as much of the owner as this process may give away.
func copyOwner(file *os.File, model fs.FileInfo) {
	if owner, ok := model.Sys().(*syscall.Stat_t); ok && file.Chown(int(owner.Uid), int(owner.Gid)) != nil {
		_ = file.Chown(-1, int(owner.Gid))
	}
}

func syncDirectory(path string) error {
	dir, err := os.Open(path)
	if err == nil {
		defer dir.Close()
		err = dir.Sync()
	}
	// Some directories may be written but not read, and some file systems sync none.
	if errors.Is(err, fs.ErrPermission) || errors.Is(err, unix.EINVAL) || errors.Is(err, errors.ErrUnsupported) {
		return nil
	}
	return err
}
