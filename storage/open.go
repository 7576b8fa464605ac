package storage

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
)

// Open opens the index at path. To write, it first checks the file's page tree
// and freelist, but reads no array.
func Open(path string, options Options) (*Store, error) {
	h, err := openHistory(path, options)
	if err != nil {
		return nil, named(path, err)
	}
	return &Store{history: h, name: path}, nil
}

func openHistory(name string, options Options) (*history, error) {
	if err := requireLittleEndian(); err != nil {
		return nil, err
	}
	path := name
	if !options.ReadOnly {
		var err error
		if path, err = resolve(name); err != nil {
			return nil, err
		}
	}
	file, err := openLocked(context.Background(), path, !options.ReadOnly, options.timeout())
	if err != nil {
		return nil, err
	}
	if err := screen(file, options.ReadOnly); err != nil {
		_ = file.Close()
		return nil, err
	}
	v, err := openVolume(name, path, file, options.ReadOnly)
	if err != nil {
		return nil, err
	}
	h := newHistory(v)
	if err := h.refresh(); err != nil {
		_ = h.leave()
		return nil, err
	}
	if !options.ReadOnly {
		removeAbandonedDrafts(path)
	}
	return h, nil
}

// screen refuses what bbolt must not see. It would initialise an empty file,
// fault on a cut-off one, and hand out live pages from a damaged freelist.
func screen(file *os.File, readOnly bool) error {
	pages, err := openPages(file)
	if err != nil || readOnly {
		return err
	}
	if _, _, err := readManifest(pages, fileBucket); err != nil {
		return err
	}
	return pages.Check(context.Background(), nil)
}

// Create makes an index at path from what fill writes, and returns it open for
// writing. The file appears whole or not at all.
//
// If path exists, the error wraps [fs.ErrExist] unless replace is set. The old
// file is then kept from writers until it is replaced; its readers carry on.
func Create(ctx context.Context, path string, replace bool, options Options, fill func(*Writer) error) (*Store, error) {
	if options.ReadOnly {
		return nil, named(path, ErrReadOnly)
	}
	d, err := newDraft(path, replace)
	if err != nil {
		return nil, named(path, err)
	}
	var old *os.File
	defer func() { _ = old.Close() }()
	// A second claim notices a file that has arrived during fill.
	claim := func() error {
		if !replace {
			return nil
		}
		file, err := openLocked(ctx, d.target, false, options.timeout())
		if errors.Is(err, fs.ErrNotExist) {
			return nil
		}
		if err != nil {
			return err
		}
		_ = old.Close()
		old = file
		return d.inherit(old)
	}
	if err := claim(); err != nil {
		return nil, named(path, err)
	}
	h, err := d.build(&Writer{ctx: ctx}, fill, claim)
	if err != nil {
		return nil, err
	}
	if err := d.settle(); err != nil {
		_ = h.leave()
		return nil, err
	}
	return &Store{history: h, name: path}, nil
}

// requireRegular keeps directories, pipes and devices from being opened or replaced.
func requireRegular(info fs.FileInfo) error {
	if !info.Mode().IsRegular() {
		return fmt.Errorf("%w: it is not a regular file", ErrNotIndex)
	}
	return nil
}
