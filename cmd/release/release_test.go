package main

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"compress/gzip"
	"io"
	"io/fs"
	"reflect"
	"strings"
	"testing"
	"testing/fstest"
	"time"
)

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// packed archives a small clone, whose files have this mode and time.
func packed(t *testing.T, system string, mode fs.FileMode, modified time.Time) (name string, archive []byte) {
	clone := fstest.MapFS{}
	for _, name := range strings.Fields(`README.md go.mod docs/cli.md fixtures/genomes.fa fixtures/fixtures.go
		fixtures/.gitattributes cmd/workflow/Snakefile cmd/workflow/.snakemake/log cmd/slpdb/main.go`) {
		clone[name] = &fstest.MapFile{Data: []byte(name), Mode: mode, ModTime: modified}
	}
	files, err := companions(clone)
	check(t, err)
	name, archive, err = pack("top", system, append(files, member{"slpdb", 0o755, []byte("slpdb")}))
	check(t, err)
	return name, archive
}

func unpack(t *testing.T, name string, archive []byte) (files []member) {
	add := func(name string, mode fs.FileMode, r io.Reader) {
		content, err := io.ReadAll(r)
		check(t, err)
		files = append(files, member{name, mode, content})
	}
	if name == "top.zip" {
		zipped, err := zip.NewReader(bytes.NewReader(archive), int64(len(archive)))
		check(t, err)
		for _, file := range zipped.File {
			r, err := file.Open()
			check(t, err)
			add(file.Name, file.Mode(), r)
		}
		return files
	}
	unzipped, err := gzip.NewReader(bytes.NewReader(archive))
	check(t, err)
	for r := tar.NewReader(unzipped); ; {
		header, err := r.Next()
		if err == io.EOF {
			return files
		}
		check(t, err)
		add(header.Name, header.FileInfo().Mode(), r)
	}
}

func TestArchives(t *testing.T) {
	var want []member
	for _, name := range []string{"README.md", "docs/cli.md", "fixtures/genomes.fa", "cmd/workflow/Snakefile"} {
		want = append(want, member{"top/" + name, 0o644, []byte(name)})
	}
	want = append(want, member{"top/slpdb", 0o755, []byte("slpdb")})
	for system, wantName := range map[string]string{"linux": "top.tar.gz", "windows": "top.zip"} {
		name, archive := packed(t, system, 0o600, time.Unix(1e9, 0))
		if name != wantName {
			t.Fatalf("the archive for %s is %s, want %s", system, name, wantName)
		}
		if got := unpack(t, name, archive); !reflect.DeepEqual(got, want) {
			t.Errorf("%s holds %v, want %v", name, got, want)
		}
		if _, again := packed(t, system, 0o775, time.Unix(2e9, 0)); !bytes.Equal(archive, again) {
			t.Errorf("%s depends on the files' modes or times", name)
		}
	}
}

func TestRefusals(t *testing.T) {
	for _, c := range []struct{ version, target, want string }{
		{"v1", "plan9/386", "not among the targets"},
		{"v1 beta", "linux/amd64", "may hold only"},
		{"v1", "linux/amd64", "top of a clone"},
	} {
		if err := release(t.Context(), c.version, t.TempDir(), []string{c.target}); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("version %q for %s: got %v, want %q", c.version, c.target, err, c.want)
		}
	}
}
