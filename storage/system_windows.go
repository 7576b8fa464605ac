package storage

import (
	"io/fs"
	"math"
	"os"
	"path/filepath"

	"golang.org/x/sys/windows"
)

// openFile goes through a Root, whose files can be renamed while they are open.
func openFile(path string, flag int, mode fs.FileMode) (*os.File, error) {
	path, err := resolve(path)
	if err != nil {
		return nil, err
	}
	dir, err := os.OpenRoot(filepath.Dir(path))
	if err != nil {
		return nil, err
	}
	defer dir.Close()
	return dir.OpenFile(filepath.Base(path), flag, mode)
}

// rename goes through a Root, which asks for POSIX semantics. Both paths are in one directory.
func rename(from, to string) error {
	dir, err := os.OpenRoot(filepath.Dir(to))
	if err != nil {
		return err
	}
	defer dir.Close()
	return dir.Rename(filepath.Base(from), filepath.Base(to))
}

// lockedByte is the one that bbolt locks.
func lockedByte() *windows.Overlapped {
	return &windows.Overlapped{Offset: math.MaxUint32, OffsetHigh: math.MaxUint32}
}

// tryLock returns ErrLocked at once if the lock is taken.
func tryLock(file *os.File, exclusive bool) error {
	flags := uint32(windows.LOCKFILE_FAIL_IMMEDIATELY)
	if exclusive {
		flags |= windows.LOCKFILE_EXCLUSIVE_LOCK
	}
	err := windows.LockFileEx(windows.Handle(file.Fd()), flags, 0, 1, 0, lockedByte())
	if err == windows.ERROR_LOCK_VIOLATION {
		return ErrLocked
	}
	return os.NewSyscallError("LockFileEx", err)
}

// yieldLock lets bbolt lock the file, which here it cannot while we hold the lock.
func yieldLock(file *os.File) {
	_ = windows.UnlockFileEx(windows.Handle(file.Fd()), 0, 1, 0, lockedByte())
}

// mapFile returns nil: bbolt could not resize a file that has a second map.
func mapFile(*os.File, int64) []byte { return nil }

func unmapFile([]byte) error { return nil }

func advise([]byte) {}

func copyOwner(*os.File, fs.FileInfo) {}

func syncDirectory(string) error { return nil }
