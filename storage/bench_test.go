package storage

import (
	"fmt"
	"testing"

	"github.com/slpdb/slpdb/internal/column"
)

// sized returns groups like an index's, with the given total of bytes.
func sized(total int) state {
	each := total / 10
	return state{
		"grammar": makeGroup(1, each, each, each, each, 100),
		"records": makeGroup(2, each, 100),
		"trie/40": makeGroup(3, each, each, each, each, each),
	}
}

func manyGroups(count int) state {
	groups := sized(1 << 20)
	for i := range count {
		groups[fmt.Sprint("pattern/", i)] = makeGroup(uint64(i), 40, 5000)
	}
	return groups
}

// openAndRead is all that a process asks of storage, with read applied to each array.
func openAndRead(b *testing.B, path string, read func(column.Raw)) {
	s := must(Open(path, Options{ReadOnly: true}))
	snapshot := must(s.Snapshot())
	for _, name := range []string{"grammar", "records", "trie/40"} {
		for _, raw := range must(snapshot.Group(name)).Columns {
			read(raw)
		}
	}
	snapshot.Release()
	check(b, s.Close())
}

func BenchmarkOpenAndPointQuery(b *testing.B) {
	run := func(name string, groups func() state) {
		b.Run(name, func(b *testing.B) {
			path := createFile(b, groups())
			for b.Loop() {
				openAndRead(b, path, func(raw column.Raw) { raw.At(raw.Len() / 2) })
			}
		})
	}
	run("5MB", func() state { return sized(5e6) })
	run("150MB", func() state { return sized(150e6) })
	run("3000groups", func() state { return manyGroups(3000) })
}

func BenchmarkOpenAndScan(b *testing.B) {
	const total = 25e6
	path := createFile(b, sized(total))
	b.SetBytes(total)
	for b.Loop() {
		openAndRead(b, path, func(raw column.Raw) { raw.All() })
	}
	b.ReportMetric(float64(fileSize(path)-total), "overhead-B")
}

func BenchmarkSnapshot(b *testing.B) {
	s := create(b, tempPath(b), sample(1))
	b.ReportAllocs()
	for b.Loop() {
		must(s.Snapshot()).Release()
	}
}

func BenchmarkCreate(b *testing.B) {
	for name, groups := range map[string]state{"40MB": sized(40e6), "3000groups": manyGroups(3000)} {
		b.Run(name, func(b *testing.B) {
			path := tempPath(b)
			for b.Loop() {
				check(b, must(Create(b.Context(), path, true, Options{}, groups.write)).Close())
			}
		})
	}
}

func BenchmarkUpdate(b *testing.B) {
	for _, count := range []int{0, 3000} {
		b.Run(fmt.Sprint(count, "groups"), func(b *testing.B) {
			s, change := create(b, tempPath(b), manyGroups(count)), put("g", makeGroup(1, 5000))
			for b.Loop() {
				check(b, s.Update(b.Context(), change))
			}
		})
	}
}
