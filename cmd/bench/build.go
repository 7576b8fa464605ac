package main

import (
	"fmt"
	"runtime"
	"strconv"
	"sync"
)

func (b *bench) buildCommand(inputs ...string) []string {
	return append([]string{b.slpdb, "build", "--force", b.path("scratch.slpdb")}, inputs...)
}

func (b *bench) building() {
	plain := b.unpacked(medium + ".fa")
	weighing := func(input string) func() usage {
		return func() usage { return b.weighedOnce(b.buildCommand(input)...) }
	}
	both := inTurns(3, weighing(plain), weighing(b.unpacked(large+".fa")))
	build, bigger, biggerSize := both[0], both[1], b.size(b.path("scratch.slpdb"))
	peer, _ := b.fuzznuc()
	b.slower("`build` from plain FASTA", build.wall, "one fuzznuc search", peer)
	b.row("its peak memory", megabytes(build.peak), "", "")
	b.buildScaling(plain)
	packed := b.weighed(b.buildCommand(b.find(medium + ".fa.zst"))...)
	b.row("`build` from zstd", seconds(packed.wall)+", "+megabytes(packed.peak), "", "")
	b.slower("`build` of "+large, bigger.wall, medium, build.wall)
	b.row("its peak memory; its file", megabytes(bigger.peak)+"; "+megabytes(biggerSize), "", "")

	path := b.indexOf(medium)
	info, size := b.info(path), b.size(path)
	b.row("Rules; height; trie nodes", fmt.Sprintf("%d; %d; %d", info.Rules, info.Height, info.Tries[0].Nodes), grouped(info.Length)+" letters", "")
	b.row("File", megabytes(size), "FASTA: "+megabytes(b.size(plain)), figure(float64(b.size(plain))/float64(size))+"× smaller")
	copied := b.copyOf(path)
	b.run(b.slpdb, "add", copied, "-p", probe)
	b.run(b.slpdb, "compact", copied)
	b.row("One stored Hamming pattern, per strand", figure(float64(b.size(copied)-size)/2/float64(info.Tries[0].Nodes))+" bytes a node", "", "")
}

// buildScaling sets the gain from threads beside the most that the machine gives:
// that of as many one-thread builds, which share nothing, run at once.
func (b *bench) buildScaling(input string) {
	threads := runtime.GOMAXPROCS(0)
	oneThread := func(i int) func() usage {
		return b.timing(b.slpdb, "build", "-j1", "--force", b.path("scratch"+strconv.Itoa(i)+".slpdb"), input)
	}
	u := inTurns(11, b.timing(b.buildCommand(input)...), oneThread(0), clockedOn(0, func() {
		var group sync.WaitGroup
		for i := range threads {
			group.Go(func() { oneThread(i)() })
		}
		group.Wait()
	}))
	b.faster("`build` on all threads", u[0].wall, "`-j 1`", u[1].wall)
	b.faster("separate `-j 1` builds on all cores at once, per build", u[2].wall/float64(threads), "`-j 1`", u[1].wall)
}

// parts writes the sequences as n FASTA files.
func (b *bench) parts(name string, sequences []sequence, n int) (paths []string) {
	for i := range n {
		paths = append(paths, b.writeFASTA(name+strconv.Itoa(i)+".fa", sequences[i*len(sequences)/n:(i+1)*len(sequences)/n]))
	}
	return paths
}

func (b *bench) countPrimers(path string) string {
	return b.run(b.slpdb, "count", path, "-f", b.primerFile(), maxFlag)
}

func (b *bench) growing() {
	// The genomes to append are spread over the larger collection, and not in the medium one.
	all, known := b.sequences(b.indexOf(medium)), map[string]bool{}
	for _, s := range all {
		known[s.name] = true
	}
	var more []sequence
	candidates := b.sequences(b.indexOf(large))
	for i := 0; len(more) < len(all)/100; i = (i + 397) % len(candidates) {
		if s := candidates[i]; !known[s.name] {
			more, known[s.name] = append(more, s), true
		}
	}
	extra := b.writeFASTA("more.fa", more)
	appending := func() usage { return b.timing(b.slpdb, "append", b.copyOf(b.indexOf(medium)), extra)() }
	u := inTurns(7, appending, b.timing(b.buildCommand(b.unpacked(medium+".fa"), extra)...))
	agree(b, "counts after appending", b.countPrimers(b.path("copy.slpdb")), b.countPrimers(b.path("scratch.slpdb")))
	b.slower("`append` of 1% more genomes", u[0].wall, "a rebuild", u[1].wall)

	grown, parts := b.path("grown.slpdb"), b.parts("part", all, 21)
	b.run(b.slpdb, "build", grown, parts[0])
	for _, part := range parts[1:] {
		b.run(b.slpdb, "append", grown, part)
	}
	b.run(b.slpdb, "compact", grown)
	b.compareSize("Built from 1/21, then 20 appends and `compact`", grown, b.indexOf(medium))

	for _, collection := range []string{small, medium} {
		merge := []string{b.slpdb, "merge", "--force", b.path("merged.slpdb")}
		for _, part := range b.parts(collection+"-shard", b.sequences(b.indexOf(collection)), 3) {
			b.run(b.slpdb, "build", part+".slpdb", part)
			merge = append(merge, part+".slpdb")
		}
		u := b.weighed(merge...)
		b.compareSize("`merge` of three shards of "+collection+", in "+seconds(u.wall)+" and "+megabytes(u.peak), b.path("merged.slpdb"), b.indexOf(collection))
	}
}

func (b *bench) compareSize(work, path, fresh string) {
	agree(b, work, b.countPrimers(path), b.countPrimers(fresh))
	b.row(work, megabytes(b.size(path)), "one build: "+megabytes(b.size(fresh)), figure(float64(b.size(path))/float64(b.size(fresh)))+"× the size")
}
