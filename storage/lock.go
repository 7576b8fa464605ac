package storage

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"time"

	"github.com/slpdb/slpdb/internal/remedy"
)

const lockInterval = 10 * time.Millisecond

var errMoved = errors.New("the file was moved, deleted or replaced while it was open; open it again")

// openLocked opens path with the lock that bbolt takes: exclusive to write,
// shared to read. Each attempt opens the path anew, because whoever has the
// lock may put another file there.
func openLocked(ctx context.Context, path string, write bool, timeout time.Duration) (*os.File, error) {
	for start := time.Now(); ; time.Sleep(lockInterval) {
		file, err := tryOpenLocked(path, write)
		if err != ErrLocked && err != errMoved {
			return file, err
		}
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		if err == ErrLocked && time.Since(start) >= timeout {
			holder := "a writer"
			if write {
				holder = "a reader or writer"
			}
			return nil, fmt.Errorf("%w: %s still has it open after %v; try later, or with %w", ErrLocked, holder, max(timeout, 0), remedy.WaitLonger)
		}
	}
}

func tryOpenLocked(path string, write bool) (*os.File, error) {
	info, err := os.Stat(path)
	if err != nil {
		return nil, err
	}
	if err := requireRegular(info); err != nil {
		return nil, err
	}
	flag := os.O_RDONLY
	if write {
		flag = os.O_RDWR
	}
	file, err := openFile(path, flag, 0)
	if err != nil {
		return nil, err
	}
	if err := lockInPlace(file, path, write); err != nil {
		_ = file.Close()
		return nil, err
	}
	return file, nil
}

func lockInPlace(file *os.File, path string, exclusive bool) error {
	if err := tryLock(file, exclusive); err != nil {
		return err
	}
	return requireInPlace(file, path)
}

// requireInPlace returns errMoved unless path still leads to file.
func requireInPlace(file *os.File, path string) error {
	opened, err := file.Stat()
	if err != nil {
		return err
	}
	there, err := os.Stat(path)
	if errors.Is(err, fs.ErrNotExist) || err == nil && !os.SameFile(opened, there) {
		return errMoved
	}
	return err
}

// resolve returns the absolute path, free of links, of a file that exists or
// could be created.
func resolve(path string) (string, error) {
	resolved, err := filepath.EvalSymlinks(path)
	if dir, base := filepath.Split(path); errors.Is(err, fs.ErrNotExist) && base != "" {
		resolved, err = filepath.EvalSymlinks(dir + ".")
		resolved = filepath.Join(resolved, base)
	}
	if err != nil || filepath.IsAbs(resolved) {
		return resolved, err
	}
	// Abs alone would apply a leading ".." to a working directory that is itself a link.
	here, err := os.Getwd()
	if err == nil {
		here, err = filepath.EvalSymlinks(here)
	}
	if err != nil || filepath.VolumeName(here) != "" {
		return filepath.Abs(resolved)
	}
	return filepath.Join(here, resolved), nil
}
