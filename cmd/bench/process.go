package main

import (
	"bytes"
	"cmp"
	"fmt"
	"io"
	"os"
	"os/exec"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"time"
)

// A usage is what a process took, in seconds and bytes.
type usage struct {
	wall, cpu float64
	peak      int64 // resident memory, if it was asked for
}

// exec runs a command with its output going to stdout, or nowhere, and returns its standard error.
func (b *bench) exec(stdout io.Writer, command ...string) (usage, string) {
	var stderr bytes.Buffer
	process := exec.CommandContext(b.ctx, command[0], command[1:]...)
	process.Stdout, process.Stderr = stdout, &stderr
	start := time.Now()
	if err := process.Run(); err != nil {
		b.check(fmt.Errorf("%.200s: %w: %s", strings.Join(command, " "), err, &stderr))
	}
	state := process.ProcessState
	return usage{wall: time.Since(start).Seconds(), cpu: (state.UserTime() + state.SystemTime()).Seconds()}, stderr.String()
}

// run runs a command once and returns its output.
func (b *bench) run(command ...string) string {
	var stdout strings.Builder
	b.exec(&stdout, command...)
	return stdout.String()
}

// timed returns the medians of a command's runs: many of a quick one, and three of any.
func (b *bench) timed(command ...string) usage { return medianOf(b.timing(command...)) }

// weighed is timed with peak memory too. That needs GNU time in between, since a
// child inherits the peak of the process that starts it.
func (b *bench) weighed(command ...string) usage {
	return medianOf(func() usage { return b.weighedOnce(command...) })
}

func (b *bench) weighedOnce(command ...string) usage {
	u, stderr := b.exec(nil, append([]string{"time", "-f", "%M"}, command...)...)
	u.peak = int64(b.lastNumber(stderr)) << 10
	return u
}

func medianOf(run func() usage) usage { return inTurns(3, run)[0] }

// inTurns returns the median of each function's runs. They alternate, so that a
// machine whose speed drifts favours none.
func inTurns(leastRuns int, runs ...func() usage) (medians []usage) {
	const mostRuns, enoughSeconds = 101, 2
	all := make([][]usage, len(runs))
	for total := 0.0; len(all[0]) < leastRuns || len(all[0]) < mostRuns && total < enoughSeconds; {
		for i, run := range runs {
			u := run()
			all[i], total = append(all[i], u), total+u.wall
		}
	}
	for _, usages := range all {
		medians = append(medians, usage{
			median(usages, func(u usage) float64 { return u.wall }),
			median(usages, func(u usage) float64 { return u.cpu }),
			median(usages, func(u usage) int64 { return u.peak }),
		})
	}
	return medians
}

func median[T int64 | float64](usages []usage, of func(usage) T) T {
	slices.SortFunc(usages, func(a, b usage) int { return cmp.Compare(of(a), of(b)) })
	return of(usages[len(usages)/2])
}

// timing returns a function that runs a command once.
func (b *bench) timing(command ...string) func() usage {
	return func() usage {
		u, _ := b.exec(nil, command...)
		return u
	}
}

// threadGain compares all threads with one.
func (b *bench) threadGain(work string, command ...string) {
	u := inTurns(7, b.timing(command...), b.timing(slices.Concat(command, []string{"-j1"})...))
	b.faster(work, u[0].wall, "`-j 1`", u[1].wall)
}

// clockedOn is clockedOnce on so many threads.
func clockedOn(threads int, run func()) func() usage {
	return func() usage {
		defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(threads))
		return usage{wall: clockedOnce(run)}
	}
}

// clocked returns the median seconds of a function's runs.
func clocked(run func()) float64 {
	return medianOf(func() usage { return usage{wall: clockedOnce(run)} }).wall
}

func clockedOnce(run func()) float64 {
	start := time.Now()
	run()
	return time.Since(start).Seconds()
}

func (b *bench) lastNumber(text string) float64 {
	text = strings.TrimSpace(text)
	number, err := strconv.ParseFloat(text[strings.LastIndexAny(text, " \t\n")+1:], 64)
	b.check(err)
	return number
}

func (b *bench) size(path string) int64 {
	file, err := os.Stat(path)
	b.check(err)
	return file.Size()
}

// withoutHeader drops the first line of a table.
func withoutHeader(table string) string {
	_, rows, _ := strings.Cut(table, "\n")
	return rows
}
