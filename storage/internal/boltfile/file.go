// Package boltfile reads the pages of a bbolt file without trusting them.
//
// bbolt checksums only its two meta pages and follows every other number
// blindly, so one flipped bit can make it fault, loop or overwrite live data.
// This reader checks each number before it uses it. It also tells where in the
// file a value lies, which bbolt does not.
package boltfile

import (
	"encoding/binary"
	"errors"
	"hash/fnv"
	"io"
	"os"

	"github.com/slpdb/slpdb/internal/column"
)

// ErrForeign reports a file that bbolt did not write.
var ErrForeign = errors.New("not a bbolt file")

const (
	metaMagic   = 0xED0CDAED
	metaVersion = 2
	metaSize    = 64
	noFreelist  = 1<<64 - 1

	minPageSize = 1 << 10
	maxPageSize = 1 << 24
)

var le = binary.LittleEndian

// A File is the newest committed state of a bbolt file. Nothing may commit to
// the file while it is in use, and it is not safe for concurrent use.
type File struct {
	meta
	file *os.File

	// Mapped, if set, is a map of the file that pages are copied from.
	Mapped []byte
	// Size is the length of the file in bytes.
	Size int64
	// OneMeta is set when one of the two meta pages is damaged.
	OneMeta bool
}

type meta struct {
	pageSize              int64
	root, freelist, pages uint64
	transaction           uint64
	marked, valid         bool // it has the magic number; it also passes its checksum
}

// An Extent is a range of bytes of the file.
type Extent struct{ Offset, Size int64 }

// End returns the offset of the byte after the extent.
func (e Extent) End() int64 { return e.Offset + e.Size }

// Open picks the meta page that bbolt would, and checks that the file is as
// long as that page says.
func Open(file *os.File) (*File, error) {
	first, second, err := readMetas(file)
	if err != nil {
		return nil, err
	}
	info, err := file.Stat()
	if err != nil {
		return nil, err
	}
	f := &File{meta: first, file: file, Size: info.Size(), OneMeta: !first.valid || !second.valid}
	if second.valid && (!first.valid || second.transaction > first.transaction) {
		f.meta = second
	}
	switch {
	case !first.marked && !second.marked:
		return nil, ErrForeign
	case !f.valid:
		return nil, column.Damagef("both meta pages are unreadable")
	case f.pages > uint64(f.Size/f.pageSize):
		return nil, column.Damagef("the file is cut off: it has %d of %d bytes", f.Size, f.Used())
	}
	return f, nil
}

// Used returns the bytes below the high-water mark, free pages included.
func (f *File) Used() int64 { return int64(f.pages) * f.pageSize }

// Is reports whether this is the state that the given transaction committed.
func (f *File) Is(transaction, rootPage uint64) bool {
	return f.transaction == transaction && f.root == rootPage
}

// Read returns a copy of an extent that this package has returned.
func (f *File) Read(e Extent) ([]byte, error) {
	data := make([]byte, e.Size)
	if e.End() > int64(len(f.Mapped)) {
		return data, ReadAt(f.file, data, e.Offset)
	}
	return data, column.Try(func() error {
		copy(data, f.Mapped[e.Offset:])
		return nil
	})
}

// ReadAt fills data, and reports a file that ends too soon as damage.
func ReadAt(file *os.File, data []byte, offset int64) error {
	_, err := file.ReadAt(data, offset)
	if err == io.EOF {
		return column.Damagef("the file is cut off before byte %d", offset+int64(len(data)))
	}
	return err
}

func readMetas(file *os.File) (first, second meta, err error) {
	if first, err = readMeta(file, 0); err != nil {
		return first, second, err
	}
	if first.valid {
		second, err = readMeta(file, first.pageSize)
		second.valid = second.valid && second.pageSize == first.pageSize
		return first, second, err
	}
	// The page size went with the first page, so try each one.
	for size := int64(minPageSize); size <= maxPageSize && !second.marked && err == nil; size *= 2 {
		second, err = readMeta(file, size)
		second.valid = second.valid && second.pageSize == size
	}
	return first, second, err
}

func readMeta(file *os.File, offset int64) (meta, error) {
	var data [metaSize]byte
	if _, err := file.ReadAt(data[:], offset+headerSize); err != nil && err != io.EOF {
		return meta{}, err
	}
	m := meta{
		marked:      le.Uint32(data[0:]) == metaMagic,
		pageSize:    int64(le.Uint32(data[8:])),
		root:        le.Uint64(data[16:]),
		freelist:    le.Uint64(data[32:]),
		pages:       le.Uint64(data[40:]),
		transaction: le.Uint64(data[48:]),
	}
	hash := fnv.New64a()
	hash.Write(data[:56])
	m.valid = m.marked && le.Uint32(data[4:]) == metaVersion && le.Uint64(data[56:]) == hash.Sum64() &&
		m.pageSize >= headerSize+metaSize && m.pageSize <= maxPageSize
	return m, nil
}
