package storage

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"runtime/debug"
	"sync"
	"unsafe"

	"go.etcd.io/bbolt"

	"github.com/slpdb/slpdb/storage/internal/boltfile"
)

// pageSize is fixed so that every machine writes the same file.
const pageSize = 4096

// A volume is an open bbolt file, and the bucket in it that holds an index.
type volume struct {
	name   string // for messages
	path   string // absolute and free of links; empty if embedded
	bucket string
	db     *bbolt.DB
	file   *os.File

	embedded  bool      // the database is the application's
	immutable bool      // the file is ours and read-only
	reading   *bbolt.Tx // pins bbolt's map if immutable

	committing sync.Mutex // unless embedded, held during a transaction

	mapping sync.Mutex
	maps    [][]byte // each larger than the one before, which readers may still use

	refs int            // guarded by lifetimes, like held
	held map[*group]int // how many snapshots have each group
}

// openVolume hands a locked file to bbolt, which closes it even on failure.
func openVolume(name, path string, file *os.File, readOnly bool) (*volume, error) {
	v := &volume{name: name, path: path, bucket: fileBucket, file: file, immutable: readOnly, held: map[*group]int{}}
	yieldLock(file)
	err := shielded(func() (err error) {
		v.db, err = bbolt.Open(path, 0, &bbolt.Options{
			ReadOnly:     readOnly,
			Timeout:      defaultTimeout,
			PageSize:     pageSize,
			NoStatistics: true,
			OpenFile:     func(string, int, os.FileMode) (*os.File, error) { return file, nil },
		})
		return err
	})
	if err != nil {
		return nil, err
	}
	v.db.AllocSize = 0 // grow by what is needed, not by 16 MiB
	if readOnly {
		if v.reading, err = v.db.Begin(false); err != nil {
			return nil, cmp.Or(err, v.db.Close())
		}
		address := &v.db.Info().Data
		whole := unsafe.Slice(*(**byte)(unsafe.Pointer(address)), v.reading.Size())
		advise(whole)
		v.maps = [][]byte{whole}
	}
	return v, nil
}

// release drops a reference, and closes the file with the last.
func (v *volume) release() error {
	lifetimes.Lock()
	v.refs--
	last := v.refs == 0
	if last && v.embedded {
		delete(embeddedIndexes, bucketOf{v.db, v.bucket})
	}
	lifetimes.Unlock()
	if !last {
		return nil
	}
	if v.immutable {
		return cmp.Or(v.reading.Rollback(), v.db.Close())
	}
	var err error
	for _, mapped := range v.maps {
		err = cmp.Or(err, unmapFile(mapped))
	}
	if v.embedded {
		return cmp.Or(err, v.file.Close())
	}
	return cmp.Or(err, v.db.Close())
}

// view returns an extent in place, or nil if the file cannot be mapped.
//
// A file that can grow gets a map of our own. To use bbolt's, we would have to
// hold a transaction, and any write that must enlarge that map would wait for it.
func (v *volume) view(e boltfile.Extent) []byte {
	if v.immutable {
		return v.maps[0][e.Offset:e.End()]
	}
	v.mapping.Lock()
	defer v.mapping.Unlock()
	if len(v.maps) == 0 || int64(len(v.maps[len(v.maps)-1])) < e.End() {
		mapped := mapFile(v.file, 2*e.End())
		if mapped == nil {
			return nil
		}
		advise(mapped)
		v.maps = append(v.maps, mapped)
	}
	return v.maps[len(v.maps)-1][e.Offset:e.End()]
}

// inspect runs look on the committed pages, while nothing commits.
func (v *volume) inspect(look func(*boltfile.File) error) error {
	if v.embedded {
		return v.inspectEmbedded(look)
	}
	v.committing.Lock()
	defer v.committing.Unlock()
	file, err := openPages(v.file)
	if err != nil {
		return err
	}
	if v.immutable {
		// Reading a page any other way would cache it in a small piece, where a huge one should be.
		file.Mapped = v.maps[0]
	}
	return look(file)
}

func openPages(file *os.File) (*boltfile.File, error) {
	pages, err := boltfile.Open(file)
	if errors.Is(err, boltfile.ErrForeign) {
		return nil, ErrNotIndex
	}
	return pages, err
}

// requireInPlace keeps work from going into a file that has lost its name.
func (v *volume) requireInPlace() error {
	if v.embedded {
		return nil
	}
	return requireInPlace(v.file, v.path)
}

// scope returns the top-level bucket that a check of the pages is confined to, if any.
func (v *volume) scope() []byte {
	if v.embedded {
		return []byte(v.bucket)
	}
	return nil
}

// transact runs work in a transaction, which is the database's View or Update.
func (v *volume) transact(transaction func(func(*bbolt.Tx) error) error, work func(*bbolt.Tx) error) error {
	run := func() error { return shielded(func() error { return transaction(work) }) }
	if v.embedded {
		return run()
	}
	// Were the meta pages gone, bbolt would panic and keep its lock for ever.
	return v.inspect(func(*boltfile.File) error { return run() })
}

// commit runs change in a transaction of its own.
func (v *volume) commit(step string, change func(*bbolt.Tx) error) error {
	err := v.transact(v.db.Update, func(tx *bbolt.Tx) error {
		if err := change(tx); err != nil {
			return err
		}
		return reach("before " + step)
	})
	if err != nil {
		return err
	}
	return reach("after " + step)
}

// shielded turns the panics and faults with which bbolt meets damage into errors.
func shielded(call func() error) (err error) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("%w: bbolt: %v", ErrCorrupt, cause)
		}
	}()
	return call()
}
