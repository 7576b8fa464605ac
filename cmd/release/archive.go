package main

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"compress/gzip"
	"errors"
	"io"
	"io/fs"
	"path"
	"strings"
	"time"
)

// A member is a file in an archive.
type member struct {
	name    string
	mode    fs.FileMode
	content []byte
}

// companions returns what goes beside the program: the manual, and the samples and
// the workflow at the paths that the manual gives them.
func companions(clone fs.FS) (files []member, err error) {
	visit := func(name string, entry fs.DirEntry, err error) error {
		if err != nil {
			return err
		}
		unwanted := strings.HasPrefix(entry.Name(), ".") || entry.Name() == "testdata" || entry.Name() == "__pycache__" || path.Ext(name) == ".go"
		if entry.IsDir() && unwanted {
			return fs.SkipDir
		} else if entry.IsDir() || unwanted {
			return nil
		}
		content, err := fs.ReadFile(clone, name)
		files = append(files, member{name, 0o644, content})
		return err
	}
	for _, root := range []string{"README.md", "docs", "fixtures", "cmd/workflow"} {
		if err := fs.WalkDir(clone, root, visit); err != nil {
			return nil, err
		}
	}
	return files, nil
}

// pack archives files under a folder, in the format usual on a system.
func pack(folder, system string, files []member) (name string, archive []byte, err error) {
	extension, write := ".tar.gz", writeTarGzip
	if system == "windows" {
		extension, write = ".zip", writeZip
	}
	var packed bytes.Buffer
	fixedTime := time.Date(2000, 1, 1, 0, 0, 0, 0, time.UTC)
	err = write(&packed, folder, files, fixedTime)
	return folder + extension, packed.Bytes(), err
}

func writeTarGzip(w io.Writer, folder string, files []member, modified time.Time) error {
	compressed := gzip.NewWriter(w)
	archive := tar.NewWriter(compressed)
	for _, file := range files {
		header := &tar.Header{Name: path.Join(folder, file.name), Mode: int64(file.mode), Size: int64(len(file.content)), ModTime: modified}
		if err := archive.WriteHeader(header); err != nil {
			return err
		}
		if _, err := archive.Write(file.content); err != nil {
			return err
		}
	}
	return errors.Join(archive.Close(), compressed.Close())
}

func writeZip(w io.Writer, folder string, files []member, modified time.Time) error {
	archive := zip.NewWriter(w)
	for _, file := range files {
		header := &zip.FileHeader{Name: path.Join(folder, file.name), Method: zip.Deflate, Modified: modified}
		header.SetMode(file.mode)
		entry, err := archive.CreateHeader(header)
		if err != nil {
			return err
		}
		if _, err := entry.Write(file.content); err != nil {
			return err
		}
	}
	return archive.Close()
}
