//go:build workflow

// These tests need snakemake: go test -tags workflow ./cmd/workflow
package workflow

import (
	"bytes"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/slpdb/slpdb/fixtures"
)

// A project is a folder with the program, the workflow and inputs, all at awkward paths.
type project struct {
	*testing.T
	folder, slpdb string
}

type config struct {
	Inputs        string `json:"inputs"`
	FilesPerShard int    `json:"files_per_shard"`
	Patterns      string `json:"patterns,omitempty"`
	BuildFlags    string `json:"build_flags"`
	SearchFlags   string `json:"search_flags"`
	ByRecord      bool   `json:"by_record"`
	Merge         bool   `json:"merge"`
	Output        string `json:"output"`
	Slpdb         string `json:"slpdb"`
}

func newProject(t *testing.T) project {
	t.Parallel()
	folder := filepath.Join(t.TempDir(), "my project")
	p := project{t, folder, filepath.Join(folder, "slpdb")}
	p.check(os.CopyFS(filepath.Join(folder, "the workflow"), os.DirFS(".")))
	if output, err := exec.Command("go", "build", "-o", p.slpdb, "../slpdb").CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, output)
	}
	return p
}

func (p project) check(err error) {
	p.Helper()
	if err != nil {
		p.Fatal(err)
	}
}

func (p project) write(name, content string) {
	p.check(os.WriteFile(filepath.Join(p.folder, name), []byte(content), 0o666))
}

func (p project) read(name string) []byte {
	content, err := os.ReadFile(filepath.Join(p.folder, name))
	p.check(err)
	return content
}

func (p project) ask(args ...string) []byte {
	p.Helper()
	command := exec.Command(p.slpdb, args...)
	command.Dir, command.Stderr = p.folder, p.Output()
	output, err := command.Output()
	p.check(err)
	return output
}

// run runs the workflow on files, and requires its log to hold the given texts.
func (p project) run(c config, files []string, wantSuccess bool, wantLogged ...string) {
	p.Helper()
	c.Inputs, c.Output, c.Slpdb = "the files.txt", "the results", p.slpdb
	p.write(c.Inputs, strings.Join(files, "\r\n")+"\r\n\r\n")
	settings, err := json.Marshal(c)
	p.check(err)
	p.write("config.json", string(settings))
	command := exec.Command("snakemake", "--snakefile", "the workflow/Snakefile", "--configfile", "config.json", "--cores", "2", "--keep-going")
	command.Dir = p.folder
	log, err := command.CombinedOutput()
	if (err == nil) != wantSuccess || slices.ContainsFunc(wantLogged, func(s string) bool { return !bytes.Contains(log, []byte(s)) }) {
		p.Fatalf("got error %v, want success %v and %q in:\n%s", err, wantSuccess, wantLogged, log)
	}
}

// requireAnswers compares the gathered tables with an index's.
func (p project) requireAnswers(index string, query ...string) {
	p.Helper()
	for table, command := range map[string]string{"hits.tsv": "search", "counts.tsv": "count", "counts-by-record.tsv": "count --by record"} {
		got, want := p.read("the results/"+table), p.ask(slices.Concat(strings.Fields(command), []string{index}, query)...)
		if !bytes.Equal(got, want) || bytes.Count(want, []byte("\n")) < 2 {
			p.Errorf("%s is\n%s\nand %s gives\n%s", table, got, index, want)
		}
	}
}

func TestEqualsOneIndexAfterAFailedJob(t *testing.T) {
	p := newProject(t)
	// Names repeat within and across shards, and some look as if they had been numbered.
	names := []string{"a b a", "c b#2 é", "a d b", "a#3 a e", "c f#7 b"}
	genomes := fixtures.Genomes(7, 3*len(names), 3000)
	var files []string
	for i, line := range names {
		var fasta strings.Builder
		for j, name := range strings.Fields(line) {
			fmt.Fprintf(&fasta, ">%s note\n%s\n", name, genomes[3*i+j])
		}
		files = append(files, fmt.Sprintf("Bob's part %d.fa", i))
		p.write(files[i], fasta.String())
	}
	p.write("my primers.tsv", fmt.Sprintf("z\t%s\nabsent\t%s\nshort\tGATTACA\nz\t%s\n",
		genomes[0][100:120], strings.Repeat("AC", 12), genomes[14][900:960]))
	p.ask(append([]string{"build", "one.slpdb"}, files...)...)

	c := config{FilesPerShard: 2, Patterns: "my primers.tsv", SearchFlags: "-m 1", ByRecord: true, Merge: true}
	whole := string(p.read(files[2]))
	p.write(files[2], "no header\n"+whole)
	p.run(c, files, false, "Error in rule build", "4 of 9 steps")
	p.write(files[2], whole)
	p.run(c, files, true, "5 of 5 steps") // the shard's build and search, gather, merge and all

	p.requireAnswers("one.slpdb", "-f", c.Patterns, "-m", "1")
	p.requireAnswers("the results/merged.slpdb", "-f", c.Patterns, "-m", "1")
}

func TestShardsMustAgreeOnTheAlphabet(t *testing.T) {
	p := newProject(t)
	files := []string{"clean.fa", "ambiguous.fa"}
	p.write(files[0], string(fixtures.FASTA(fixtures.Genomes(1, 2, 2000))))
	p.write(files[1], ">x\nTGTAATCRYKMRYKM\n")
	c := config{FilesPerShard: 1, SearchFlags: "-p GATTACA", ByRecord: true}
	p.run(c, files, false, "put --alphabet")

	c.BuildFlags = "--alphabet dna"
	p.run(c, files, true)
	p.ask("build", "one.slpdb", files[0], files[1])
	p.requireAnswers("one.slpdb", "-p", "GATTACA")

	c.SearchFlags += " --top 3"
	p.run(c, files, false, "--top cannot be gathered")
}
