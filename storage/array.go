package storage

import (
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"sync"

	"github.com/slpdb/slpdb/internal/column"
	"github.com/slpdb/slpdb/storage/internal/boltfile"
)

const (
	// dataKey has 16 bytes, which with a page header and two elements of 16
	// bytes each start the value on a cache line.
	dataKey = "bytes of segment"
	sumsKey = "checksums"
	sumSize = 4

	idSize    = 8
	alignment = 8
)

// segmentSize is the most bytes in one bbolt value, whose page must stay below
// 2 GiB. It is a multiple of the block size; readers accept any such.
var segmentSize = 1 << 30

var castagnoli = sync.OnceValue(func() *crc32.Table { return crc32.MakeTable(crc32.Castagnoli) })

// checksum starts from the id, so that the page of an earlier array cannot pass
// for this one's, although it carries checksums that fit its bytes.
func checksum(id uint64, block []byte) uint32 { return crc32.Update(uint32(id), castagnoli(), block) }

func blocks(size int64) int { return int((size + column.BlockSize - 1) / column.BlockSize) }

func blockOf(data []byte, block int) []byte {
	data = data[block*column.BlockSize:]
	return data[:min(len(data), column.BlockSize)]
}

func segmentKey(id uint64, segment int) []byte {
	key := binary.BigEndian.AppendUint64(make([]byte, 0, idSize+4), id)
	return binary.BigEndian.AppendUint32(key, uint32(segment))
}

// An array knows where its bytes lie in a volume. They stay there for as long
// as a snapshot holds its group.
type array struct {
	volume       *volume
	group, name  string
	isDescriptor bool
	id           uint64
	size         int64
	segments     []segment // all but the last of one size
}

type segment struct {
	data, sums boltfile.Extent
	copied     []byte // the whole segment, if it lies in a page that bbolt may move
}

func (s *segment) whole() boltfile.Extent {
	return boltfile.Extent{Offset: s.data.Offset, Size: s.sums.End() - s.data.Offset}
}

// guarded returns the array in place if it can, and else memory that fills as it is read.
func (a *array) guarded() column.Raw {
	if len(a.segments) == 1 && a.segments[0].copied == nil && a.segments[0].data.Offset%alignment == 0 {
		s := &a.segments[0]
		if mapped := a.volume.view(s.whole()); mapped != nil {
			sums := mapped[s.sums.Offset-s.data.Offset:]
			return column.Guarded(mapped[:a.size:a.size], func(block int, data []byte) error {
				return a.compare(block, data, sums[block*sumSize:])
			})
		}
	}
	return column.Guarded(column.Aligned(int(a.size)), a.read)
}

// place returns the segment that holds a block, and the block's index in it.
func (a *array) place(block int) (segment, within int) {
	perSegment := blocks(a.segments[0].data.Size)
	return block / perSegment, block % perSegment
}

// read fills data with a block, and checks it.
func (a *array) read(block int, data []byte) error {
	i, within := a.place(block)
	s := &a.segments[i]
	var sum [sumSize]byte
	err := a.readAt(s, data, s.data.Offset+int64(within)*column.BlockSize)
	if err == nil {
		err = a.readAt(s, sum[:], s.sums.Offset+int64(within)*sumSize)
	}
	if err != nil {
		return a.failed(i, err)
	}
	return a.compare(block, data, sum[:])
}

func (a *array) readAt(s *segment, data []byte, offset int64) error {
	if s.copied == nil {
		return boltfile.ReadAt(a.volume.file, data, offset)
	}
	copy(data, s.copied[offset-s.data.Offset:])
	return nil
}

func (a *array) compare(block int, data, sum []byte) error {
	if checksum(a.id, data) == binary.LittleEndian.Uint32(sum) {
		return nil
	}
	i, _ := a.place(block)
	return a.failed(i, fmt.Errorf("%w: block %d fails its checksum", ErrCorrupt, block))
}

// failed says in which file, group, array and bucket err arose.
func (a *array) failed(segment int, err error) error {
	part := fmt.Sprintf("array %q", a.name)
	if a.isDescriptor {
		part = "descriptor"
	}
	return fmt.Errorf("%s: group %q, %s (bucket %s/%x): %w", a.volume.name, a.group, part, arraysBucket, segmentKey(a.id, segment), err)
}
