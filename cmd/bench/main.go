// Bench measures slpdb beside its peers in one run, checks that they agree, and
// prints the tables of docs/performance.md, which also says what it needs.
//
//	go run ./cmd/bench [flags] DATA
package main

import (
	"context"
	"flag"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
)

// A section is one table of the report.
type section struct {
	name, title string
	run         func(*bench)
}

var sections = []section{
	{"build", "Building", (*bench).building},
	{"search", "Searching", (*bench).searching},
	{"dot", "Convolution", (*bench).convolving},
	{"access", "Random access", (*bench).accessing},
	{"grow", "Appending and merging", (*bench).growing},
	{"other", "Other collections", (*bench).otherCollections},
	{"bounds", "The paper's bounds", (*bench).bounds},
	{"paper", "The paper's algorithms as m grows", (*bench).paperExperiment},
}

// A bench is one run. Its methods stop the program at the first failure.
type bench struct {
	ctx      context.Context
	data     []string // folders to look for files in
	work     string
	slpdb    string
	flatscan string // the compiled scanner, if its source was given
	plot     string
	made     map[string]string  // files in work, by name
	peers    map[string]float64 // seconds of the slow peers, which several rows share
	hasTable bool
}

func main() {
	var names []string
	for _, s := range sections {
		names = append(names, s.name)
	}
	only := flag.String("only", strings.Join(names, ","), "the `sections` to run")
	flatscan := flag.String("flatscan", "", "C `source` of a brute-force scanner to compare with; see docs/performance.md")
	plot := flag.String("plot", "", "draw the paper's experiment in this SVG or PNG `file`")
	flag.Parse()
	if flag.NArg() != 1 {
		fmt.Fprintln(os.Stderr, "usage: go run ./cmd/bench [flags] DATA")
		flag.PrintDefaults()
		os.Exit(2)
	}
	b := &bench{
		ctx:  context.Background(),
		data: []string{flag.Arg(0), "/usr/share/microbiomeutil-data", "/usr/share/doc/ragout"},
		plot: *plot, made: map[string]string{}, peers: map[string]float64{},
	}
	var err error
	b.work, err = os.MkdirTemp("", "slpdb-bench")
	b.check(err)
	b.slpdb = b.path("slpdb")
	b.run("env", "CGO_ENABLED=0", "go", "build", "-o", b.slpdb, "github.com/slpdb/slpdb/cmd/slpdb")
	if *flatscan != "" {
		b.flatscan = b.path("flatscan")
		b.run("cc", "-O2", "-mavx2", "-mpopcnt", "-o", b.flatscan, *flatscan)
	}

	fmt.Printf("%s, %s/%s, %d threads; `slpdb version` takes %s\n", runtime.Version(), runtime.GOOS, runtime.GOARCH,
		runtime.GOMAXPROCS(0), seconds(b.timed(b.slpdb, "version").wall))
	for name := range strings.SplitSeq(*only, ",") {
		at := slices.Index(names, name)
		if at < 0 {
			b.check(fmt.Errorf("no section is named %q; there are %s", name, strings.Join(names, ", ")))
		}
		fmt.Printf("\n## %s\n", sections[at].title)
		b.hasTable = false
		sections[at].run(b)
	}
	b.check(os.RemoveAll(b.work))
}

func (b *bench) check(err error) {
	if err != nil {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.RemoveAll(b.work)
		os.Exit(1)
	}
}

// agree stops the run unless two programs gave the same answer.
func agree[T comparable](b *bench, what string, ours, theirs T) {
	if ours != theirs {
		b.check(fmt.Errorf("%s: slpdb gives %.200v, the other %.200v", what, fmt.Sprint(ours), fmt.Sprint(theirs)))
	}
}

func (b *bench) path(name string) string { return filepath.Join(b.work, name) }

// findAll returns the data files whose path ends with something that matches a pattern.
func (b *bench) findAll(pattern string) (paths []string) {
	depth := strings.Count(pattern, "/") + 1
	for _, folder := range b.data {
		b.check(filepath.WalkDir(folder, func(path string, _ fs.DirEntry, _ error) error {
			parts := strings.Split(filepath.ToSlash(path), "/")
			matches, err := filepath.Match(pattern, strings.Join(parts[max(0, len(parts)-depth):], "/"))
			if matches {
				paths = append(paths, path)
			}
			return err
		}))
	}
	if len(paths) == 0 {
		b.check(fmt.Errorf("no %s under %s", pattern, strings.Join(b.data, ", ")))
	}
	return paths
}

func (b *bench) find(name string) string { return b.findAll(name)[0] }

// once returns a file of the work folder, which create makes on first use.
func (b *bench) once(name string, create func(path string)) string {
	if b.made[name] == "" {
		b.made[name] = b.path(name)
		create(b.path(name))
	}
	return b.made[name]
}
