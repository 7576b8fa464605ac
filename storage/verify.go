package storage

import (
	"cmp"
	"context"

	"github.com/slpdb/slpdb/internal/column"
	"github.com/slpdb/slpdb/storage/internal/boltfile"
)

// Verify reads the manifest, the page tree, the freelist and every block again,
// whatever has been checked before. Its error names the first damaged bucket.
// Warnings tell of damage that the file has survived.
//
// In an application's database it enters no bucket but the index's.
func (s *Store) Verify(ctx context.Context) (warnings []string, err error) {
	snapshot, err := s.Snapshot()
	if err != nil {
		return nil, err
	}
	defer snapshot.Release()
	v := snapshot.volume
	var arrays []*array
	var groupErr error // names the group as well as the file
	err = v.inspect(func(file *boltfile.File) error {
		if file.OneMeta {
			warnings = append(warnings, v.name+": one of the two meta pages is damaged, and bbolt has fallen back to the other,"+
				" which may be the older; the next write repairs it")
		}
		_, bucket, err := readManifest(file, v.bucket)
		if err != nil {
			return err
		}
		f := &finder{volume: v, file: file, arrays: bucket}
		for _, g := range snapshot.groups {
			var found contents
			if found, groupErr = f.findGroup(g.groupEntry); groupErr != nil {
				return nil
			}
			arrays = append(arrays, found.arrays...)
		}
		return file.Check(ctx, v.scope())
	})
	if err := cmp.Or(groupErr, named(v.name, err)); err != nil {
		return warnings, err
	}
	buffer := make([]byte, column.BlockSize)
	for _, a := range arrays {
		for block := range blocks(a.size) {
			if err := interrupted(ctx, s); err != nil {
				return warnings, named(v.name, err)
			}
			if err := a.read(block, buffer[:min(column.BlockSize, a.size-int64(block)*column.BlockSize)]); err != nil {
				return warnings, err
			}
		}
	}
	return warnings, nil
}
