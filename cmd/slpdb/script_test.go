package main

import (
	"errors"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/slpdb/slpdb/index"
)

func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){"slpdb": main})
}

func TestScripts(t *testing.T) {
	fixtures, err := filepath.Abs("../../fixtures")
	if err != nil {
		t.Fatal(err)
	}
	testscript.Run(t, testscript.Params{
		Dir:                 "testdata",
		RequireExplicitExec: true,
		Setup: func(env *testscript.Env) error {
			env.Setenv("FIXTURES", fixtures)
			env.Setenv("GORACE", "atexit_sleep_ms=0")
			return nil
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){
			"fails": scriptFails, "files": scriptFiles, "put": scriptPut, "head": scriptHead, "hold": scriptHold,
		},
	})
}

// fails CODE slpdb ARG... expects that exit code, one line on stderr and nothing on stdout.
func scriptFails(ts *testscript.TestScript, _ bool, args []string) {
	var exit *exec.ExitError
	if err := ts.Exec(args[1], args[2:]...); !errors.As(err, &exit) || strconv.Itoa(exit.ExitCode()) != args[0] {
		ts.Fatalf("got %v, want exit code %s", err, args[0])
	}
	if stderr := ts.ReadFile("stderr"); strings.Count(stderr, "\n") != 1 || !strings.HasPrefix(stderr, "slpdb: ") {
		ts.Fatalf("stderr is not one line of error")
	}
	if ts.ReadFile("stdout") != "" {
		ts.Fatalf("stdout is not empty")
	}
}

// files DIR NAME... expects a folder to hold just these.
func scriptFiles(ts *testscript.TestScript, _ bool, args []string) {
	if got := fileNames(ts.MkAbs(args[0])); !slices.Equal(got, args[1:]) {
		ts.Fatalf("%s holds %q", args[0], got)
	}
}

func fileNames(dir string) (names []string) {
	entries, _ := os.ReadDir(dir)
	for _, entry := range entries {
		names = append(names, entry.Name())
	}
	return names
}

// put FILE TEXT writes the text, with Go's escapes undone.
func scriptPut(ts *testscript.TestScript, _ bool, args []string) {
	text, err := strconv.Unquote(`"` + args[1] + `"`)
	ts.Check(err)
	ts.Check(os.WriteFile(ts.MkAbs(args[0]), []byte(text), 0o666))
}

// head BYTES slpdb ARG... closes the pipe after so many bytes, and expects a quiet success.
func scriptHead(ts *testscript.TestScript, _ bool, args []string) {
	n, err := strconv.ParseInt(args[0], 10, 64)
	ts.Check(err)
	var stderr strings.Builder
	cmd := exec.Command(args[1], args[2:]...)
	cmd.Dir, cmd.Stderr = ts.MkAbs("."), &stderr
	pipe, err := cmd.StdoutPipe()
	ts.Check(err)
	ts.Check(cmd.Start())
	_, copyErr := io.CopyN(ts.Stdout(), pipe, n)
	if err := errors.Join(copyErr, pipe.Close(), cmd.Wait()); err != nil || stderr.Len() > 0 {
		ts.Fatalf("%v, with stderr %q", err, stderr.String())
	}
}

// hold reader|writer INDEX keeps an index open until the script ends.
func scriptHold(ts *testscript.TestScript, _ bool, args []string) {
	ix, err := index.Open(ts.MkAbs(args[1]), index.Options{ReadOnly: args[0] == "reader"})
	ts.Check(err)
	ts.Defer(func() { ix.Close() })
}
