package main

import (
	"bytes"
	"fmt"
	"io"
	"os"
	"os/exec"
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
func (b *bench) timed(command ...string) usage {
	return medianOf(func() usage {
		u, _ := b.exec(nil, command...)
		return u
	})
}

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

func medianOf(run func() usage) usage {
	const leastRuns, mostRuns, enoughSeconds = 3, 101, 2
	var walls, cpus []float64
	var peaks []int64
	for total := 0.0; len(walls) < leastRuns || len(walls) < mostRuns && total < enoughSeconds; {
		u := run()
		walls, cpus, peaks, total = append(walls, u.wall), append(cpus, u.cpu), append(peaks, u.peak), total+u.wall
	}
	slices.Sort(walls)
	slices.Sort(cpus)
	slices.Sort(peaks)
	middle := len(walls) / 2
	return usage{walls[middle], cpus[middle], peaks[middle]}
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
