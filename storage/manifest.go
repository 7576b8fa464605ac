package storage

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"

	"github.com/slpdb/slpdb/storage/internal/boltfile"
)

const (
	fileBucket   = "slpdb" // of an index that has the file to itself
	manifestKey  = "manifest"
	arraysBucket = "arrays"

	magic      = "slpdb\x00ix"
	headerSize = len(magic) + 4
)

var (
	errNoBucket   = fmt.Errorf("%w: the database has no bucket for one", ErrNotIndex)
	errUnfinished = fmt.Errorf("%w: its creation did not finish", ErrNotIndex)
)

// A manifest lists the groups of one committed state.
type manifest struct {
	generation uint64       // counts commits; 0 while the index is being created
	groups     []groupEntry // by name
}

// A groupEntry leads to a group's descriptor, which is stored like an array.
// The group's arrays have the ids that follow, in the order of their names.
type groupEntry struct {
	name   string
	id     uint64
	arrays int64
	size   int64 // of the descriptor
}

func (e groupEntry) lastID() uint64 { return e.id + uint64(e.arrays) }

// A descriptor lists a group's members, each kind by name.
type descriptor struct{ sizes, numbers []member }

type member struct {
	name  string
	value int64
}

// readManifest returns an index's manifest and its bucket of arrays.
func readManifest(file *boltfile.File, bucket string) (m manifest, arrays *boltfile.Bucket, err error) {
	index, err := file.Root().Bucket([]byte(bucket))
	if err != nil {
		return m, nil, err
	}
	if index == nil {
		return m, nil, errNoBucket
	}
	at, err := index.Value([]byte(manifestKey))
	if err != nil {
		return m, nil, err
	}
	data, err := file.Read(at)
	if err != nil {
		return m, nil, err
	}
	if m, err = decodeManifest(data); err != nil {
		return m, nil, err
	}
	// The sequence lies beside the number of the manifest's page. If damage makes
	// that lead to a freed page with an older manifest, the two disagree.
	if index.Sequence != m.generation {
		return m, nil, fmt.Errorf("%w: the manifest is of commit %d and its bucket of commit %d", ErrCorrupt, m.generation, index.Sequence)
	}
	if m.generation == 0 {
		return m, nil, errUnfinished
	}
	if arrays, err = index.Bucket([]byte(arraysBucket)); err == nil && arrays == nil {
		err = fmt.Errorf("%w: bucket %q is missing", ErrCorrupt, arraysBucket)
	}
	return m, arrays, err
}

// absent reports whether err says that there is room for a new index.
func absent(err error) bool { return errors.Is(err, errNoBucket) || errors.Is(err, errUnfinished) }

func (m manifest) encode() []byte {
	e := newEncoder()
	e.list(2)
	e.number(int64(m.generation))
	e.table(len(m.groups))
	for _, g := range m.groups {
		e.text(g.name)
		e.list(3)
		e.number(int64(g.id))
		e.number(g.arrays)
		e.number(g.size)
	}
	return seal(FormatVersion, e.Bytes())
}

// seal wraps a manifest in the envelope that every format version shares.
func seal(version uint32, body []byte) []byte {
	data := append(binary.LittleEndian.AppendUint32([]byte(magic), version), body...)
	return binary.LittleEndian.AppendUint32(data, checksum(0, data))
}

func unseal(data []byte) (body []byte, err error) {
	if !bytes.HasPrefix(data, []byte(magic)) {
		return nil, fmt.Errorf("%w: the bucket has no manifest", ErrNotIndex)
	}
	end := len(data) - sumSize
	if end < headerSize || checksum(0, data[:end]) != binary.LittleEndian.Uint32(data[end:]) {
		return nil, fmt.Errorf("%w: the manifest fails its checksum", ErrCorrupt)
	}
	if version := binary.LittleEndian.Uint32(data[len(magic):]); version != FormatVersion {
		return nil, fmt.Errorf("%w %d: this slpdb reads version %d; upgrade it", ErrVersion, version, FormatVersion)
	}
	return data[headerSize:end], nil
}

func decodeManifest(data []byte) (m manifest, err error) {
	body, err := unseal(data)
	if err != nil {
		return m, err
	}
	d := newDecoder(body)
	d.list(2)
	m.generation = uint64(d.number())
	d.table(func(name string) {
		d.list(3)
		g := groupEntry{name: name, id: uint64(d.number()), arrays: d.number(), size: d.number()}
		d.require(int64(g.id) > 0 && g.arrays >= 0 && int64(g.lastID()) > 0)
		m.groups = append(m.groups, g)
	})
	if !d.finished() {
		return manifest{}, fmt.Errorf("%w: the manifest is malformed", ErrCorrupt)
	}
	return m, nil
}

func (d descriptor) encode() []byte {
	e := newEncoder()
	e.list(2)
	for _, members := range [][]member{d.sizes, d.numbers} {
		e.table(len(members))
		for _, m := range members {
			e.text(m.name)
			e.number(m.value)
		}
	}
	return e.Bytes()
}

func decodeDescriptor(data []byte, arrays int64) (descriptor, error) {
	var result descriptor
	d := newDecoder(data)
	d.list(2)
	for _, members := range []*[]member{&result.sizes, &result.numbers} {
		d.table(func(name string) { *members = append(*members, member{name, d.number()}) })
	}
	if !d.finished() || int64(len(result.sizes)) != arrays {
		return descriptor{}, fmt.Errorf("%w: the descriptor is malformed", ErrCorrupt)
	}
	return result, nil
}
