package main

import (
	"io/fs"
	"testing"
)

func TestDeniedAccessNamesFileAndRemedy(t *testing.T) {
	err := explain(&fs.PathError{Op: "open", Path: "out/a.png", Err: fs.ErrPermission}, []string{"a.slpdb"})
	if want := "out/a.png: permission denied; check the permissions of the file and of its folder"; err.Error() != want {
		t.Errorf("got %q, want %q", err, want)
	}
}
