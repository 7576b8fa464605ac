package storage

import (
	"cmp"
	"errors"
	"fmt"
	"hash/fnv"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"

	"github.com/slpdb/slpdb/storage/internal/boltfile"
)

const draftSuffix = ".tmp"

// A draft is a new index file, written under a temporary name beside its
// target. It is locked from the start, which tells it from an abandoned one.
type draft struct {
	name    string // for messages
	target  string
	replace bool
	mode    fs.FileMode // before the umask
	model   fs.FileInfo // the file whose owner and permissions it takes, if any

	path     string
	file     *os.File
	reserved int64 // the length that the file was stretched to, if it was
}

func newDraft(name string, replace bool) (*draft, error) {
	if err := requireLittleEndian(); err != nil {
		return nil, err
	}
	if !replace {
		if err := requireAbsent(name); err != nil {
			return nil, err
		}
	}
	target, err := resolve(name)
	return &draft{name: name, target: target, replace: replace, mode: 0o666}, err
}

func requireAbsent(path string) error {
	_, err := os.Lstat(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	return cmp.Or(err, fs.ErrExist)
}

// inherit gives the draft the owner and permissions of the file it replaces.
func (d *draft) inherit(old *os.File) (err error) {
	if d.model, err = old.Stat(); err == nil {
		d.mode = d.model.Mode().Perm()
	}
	return err
}

// build writes the draft, calls ready, and moves the draft to its target. The
// caller must then settle it. After a failure nothing is left.
func (d *draft) build(w *Writer, fill func(*Writer) error, ready func() error) (built *history, err error) {
	removeAbandonedDrafts(d.target)
	if err := cmp.Or(interrupted(w.ctx, w.owner), d.create()); err != nil {
		d.discard()
		return nil, named(d.name, err)
	}
	v, err := openVolume(d.name, d.target, d.file, false)
	if err != nil {
		d.discard()
		return nil, named(d.name, err)
	}
	h := newHistory(v)
	defer func() {
		if built == nil {
			_ = h.leave()
			d.discard()
		}
	}()
	w.draft, v.db.NoSync, v.db.NoGrowSync = d, true, true
	if err := h.write(w, fill); err != nil {
		return nil, err
	}
	v.db.NoSync, v.db.NoGrowSync = false, false
	for _, step := range []func() error{
		func() error { return v.inspect(d.trim) },
		func() error { return cmp.Or(reach("sync"), d.file.Sync()) },
		ready,
		func() error { return cmp.Or(reach("rename"), interrupted(w.ctx, w.owner)) },
		d.install,
	} {
		if err := step(); err != nil {
			return nil, named(d.name, err)
		}
	}
	return h, nil
}

func (d *draft) create() error {
	for {
		path := fmt.Sprintf("%s%016x%s", draftPrefix(d.target), rand.Uint64(), draftSuffix)
		file, err := openFile(path, os.O_RDWR|os.O_CREATE|os.O_EXCL, d.mode)
		if err != nil {
			return err
		}
		d.path, d.file = path, file
		// Until it is locked, another writer may take it for abandoned.
		if err := lockInPlace(file, path, true); err != ErrLocked && err != errMoved {
			return err
		}
		d.discard()
	}
}

// reserve prepares the page cache for a write that will end near size.
func (d *draft) reserve(size int64) {
	d.reserved = cacheInHugePages(d.file, d.reserved, size)
}

// trim gives back what was reserved and not used.
func (d *draft) trim(file *boltfile.File) error {
	if d.reserved == 0 {
		return nil
	}
	return d.file.Truncate(file.Used())
}

func (d *draft) discard() {
	if d.file != nil {
		_ = d.file.Close()
		_ = os.Remove(d.path)
	}
}

func (d *draft) install() error {
	if d.model != nil {
		copyOwner(d.file, d.model)
		_ = d.file.Chmod(d.mode) // undoes the umask, where the file system has permissions
	}
	if d.replace {
		return rename(d.path, d.target)
	}
	// A link, unlike a rename, fails if the name is taken.
	if os.Link(d.path, d.target) == nil {
		_ = os.Remove(d.path) // else the next writer will
		return nil
	}
	// It is taken, or the file system has no links.
	if err := requireAbsent(d.target); err != nil {
		return err
	}
	return rename(d.path, d.target)
}

// settle makes the new name survive a power cut.
func (d *draft) settle() error {
	return named(d.name, cmp.Or(reach("sync directory"), syncDirectory(filepath.Dir(d.target))))
}

// draftPrefix holds a hash of the target's name, which may be as long as a name can be.
func draftPrefix(target string) string {
	hash := fnv.New64a()
	hash.Write([]byte(filepath.Base(target)))
	return filepath.Join(filepath.Dir(target), fmt.Sprintf(".slpdb-%016x-", hash.Sum64()))
}

// removeAbandonedDrafts deletes what killed writers of target left, as far as it may.
func removeAbandonedDrafts(target string) {
	dir, prefix := filepath.Split(draftPrefix(target))
	entries, _ := os.ReadDir(dir)
	for _, entry := range entries {
		if !strings.HasPrefix(entry.Name(), prefix) || !strings.HasSuffix(entry.Name(), draftSuffix) {
			continue
		}
		path := filepath.Join(dir, entry.Name())
		file, err := openFile(path, os.O_RDONLY, 0)
		if err != nil {
			continue
		}
		// One that is linked to the target already shares the target's lock.
		if tryLock(file, false) == nil || requireInPlace(file, target) == nil {
			_ = os.Remove(path)
		}
		_ = file.Close()
	}
}
