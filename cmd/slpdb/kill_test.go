//go:build unix

package main

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/slpdb/slpdb/fixtures"
)

// state describes an index by its answers, after checking that it is whole.
func state(t *testing.T, path string) string {
	t.Helper()
	if _, err := os.Stat(path); errors.Is(err, os.ErrNotExist) {
		return "absent"
	}
	mustRun(t, "verify", path)
	summary := mustRun(t, "inspect", path, "--format", "json")
	_, patterns, _ := strings.Cut(summary, `"patterns"`)
	patterns, _, _ = strings.Cut(patterns, `"parts"`)
	return patterns + mustRun(t, "count", path, "-p", "ACGTA", "--by", "record")
}

// TestKilledWriter stops each writing command at moments spread over its run.
func TestKilledWriter(t *testing.T) {
	inputs := t.TempDir()
	genomes := fixtures.Genomes(1, 30, 10_000)
	first, second := writeFile(t, inputs, "1.fa", fixtures.FASTA(genomes[:20])), writeFile(t, inputs, "2.fa", fixtures.FASTA(genomes[20:]))
	base := filepath.Join(inputs, "base.slpdb")
	mustRun(t, "build", base, first)
	mustRun(t, "add", base, "-p", "ACGTACGT", "--name", "p")
	original, err := os.ReadFile(base)
	if err != nil {
		t.Fatal(err)
	}
	for name, c := range map[string]struct {
		args   string
		exists bool
	}{
		"build":   {"build INDEX " + second, false},
		"rebuild": {"build INDEX --force " + second, true},
		"append":  {"append INDEX " + second, true},
		"add":     {"add INDEX -p " + strings.Repeat("ACG", 30), true},
		"remove":  {"remove INDEX p", true},
		"compact": {"compact INDEX", true},
		"backup":  {"backup " + base + " INDEX", false},
		"merge":   {"merge INDEX " + base + " " + base, false},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			dir := t.TempDir()
			path := filepath.Join(dir, "x.slpdb")
			args := strings.Fields(c.args)
			args[slices.Index(args, "INDEX")] = path
			reset := func() {
				if os.Remove(path); c.exists {
					writeFile(t, dir, "x.slpdb", original)
				}
			}
			reset()
			before, start := state(t, path), time.Now()
			if output, err := exec.Command("slpdb", args...).CombinedOutput(); err != nil {
				t.Fatalf("%v: %s", err, output)
			}
			whole, after := time.Since(start), state(t, path)

			const moments = 6
			for i := range 2 * moments {
				signal, delay := []os.Signal{os.Kill, os.Interrupt}[i%2], whole*time.Duration(i/2+1)/(moments+1)
				reset()
				cmd := exec.Command("slpdb", args...)
				if err := cmd.Start(); err != nil {
					t.Fatal(err)
				}
				time.Sleep(delay)
				cmd.Process.Signal(signal)
				cmd.Wait()
				got, code := state(t, path), cmd.ProcessState.ExitCode()
				if got != before && got != after || code == exitSuccess && got != after || code == exitFailure && got != before {
					t.Fatalf("%v after %v: exit code %d, and the index holds\n%s", signal, delay, code, got)
				}
				if signal == os.Kill && got == before {
					mustRun(t, args...) // which reclaims what the killed run left
				}
				if left := slices.DeleteFunc(fileNames(dir), func(name string) bool { return name == "x.slpdb" }); len(left) > 0 && (signal != os.Kill || got == before) {
					t.Fatalf("%v after %v left %q", signal, delay, left)
				}
				for _, name := range fileNames(dir) {
					os.Remove(filepath.Join(dir, name))
				}
			}
		})
	}
}

// TestSignalEndsStalledBuild sends no input, so only the signal can end the command.
func TestSignalEndsStalledBuild(t *testing.T) {
	fifo := filepath.Join(t.TempDir(), "fifo")
	if err := syscall.Mkfifo(fifo, 0o600); err != nil {
		t.Fatal(err)
	}
	for input, signal := range map[string]os.Signal{"-": os.Interrupt, fifo: syscall.SIGTERM} {
		dir := t.TempDir()
		var stderr bytes.Buffer
		cmd := exec.CommandContext(t.Context(), "slpdb", "build", filepath.Join(dir, "x.slpdb"), input)
		cmd.Stderr = &stderr
		if _, err := cmd.StdinPipe(); err != nil {
			t.Fatal(err)
		}
		if err := cmd.Start(); err != nil {
			t.Fatal(err)
		}
		for len(fileNames(dir)) == 0 { // until the temporary file shows that the build is under way
			time.Sleep(time.Millisecond)
		}
		cmd.Process.Signal(signal)
		cmd.Wait()
		got := fmt.Sprintf("%d %q %s", cmd.ProcessState.ExitCode(), fileNames(dir), &stderr)
		if want := "1 [] slpdb: interrupted; no file was changed\n"; got != want {
			t.Errorf("%v: got %q, want %q", signal, got, want)
		}
	}
}
