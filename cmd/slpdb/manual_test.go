package main

import (
	"flag"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

var updateManual = flag.Bool("update-manual", false, "rewrite the output that the manual's console blocks show")

// TestManual runs each "$ command" in the pages' console blocks, and expects the standard
// output shown below it. All pages share one folder, as they do for a reader.
func TestManual(t *testing.T) {
	if _, err := exec.LookPath("sh"); err != nil {
		t.Skip("the manual's commands are for a POSIX shell")
	}
	dir := t.TempDir()
	if err := os.CopyFS(filepath.Join(dir, "fixtures"), os.DirFS("../../fixtures")); err != nil {
		t.Fatal(err)
	}
	for _, page := range []string{"README.md", "docs/primers.md", "docs/motifs.md", "docs/series.md", "docs/plots.md"} {
		t.Run(page, func(t *testing.T) {
			path := filepath.Join("../..", page)
			shown, err := os.ReadFile(path)
			if err != nil {
				t.Fatal(err)
			}
			actual, commands := runPage(t, dir, string(shown))
			switch {
			case commands == 0:
				t.Error("the page has no commands")
			case *updateManual:
				if err := os.WriteFile(path, []byte(actual), 0o666); err != nil {
					t.Fatal(err)
				}
			case actual != string(shown):
				t.Errorf("the page should read as follows; -update-manual rewrites it\n%s", actual)
			}
		})
	}
}

// runPage returns the page with the real output of its commands, and their number.
func runPage(t *testing.T, dir, page string) (string, int) {
	var actual strings.Builder
	inBlock, commands := false, 0
	for line := range strings.Lines(page) {
		if strings.HasPrefix(line, "```") {
			inBlock = line == "```console\n"
		} else if command, ok := strings.CutPrefix(line, "$ "); inBlock && ok {
			// This test binary is on the path as slpdb, and is what go run would build.
			shell := exec.Command("sh", "-ec", strings.ReplaceAll(command, "go run ./cmd/slpdb", "slpdb"))
			var stdout, stderr strings.Builder
			shell.Dir, shell.Stdout, shell.Stderr = dir, &stdout, &stderr
			if err := shell.Run(); err != nil {
				t.Fatalf("%s%v\n%s", line, err, &stderr)
			}
			line, commands = line+stdout.String(), commands+1
		} else if inBlock {
			continue
		}
		actual.WriteString(line)
	}
	return actual.String(), commands
}
