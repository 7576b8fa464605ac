package repair

import (
	"context"
	"math"
	"slices"

	"github.com/slpdb/slpdb/internal/parallel"
)

const (
	// bucketSymbols is the text per bucket that keeps a bucket's table in cache.
	bucketSymbols = 1 << 14
	maxBuckets    = 1 << 10
	// minRoom is the least number of different pairs that a shard is expected to hold.
	minRoom = 1 << 10
)

// A tally says how often a pair occurs.
type tally struct {
	Pair
	count uint32
}

// A counter adds up tallies. It belongs to one worker.
type counter struct {
	slots slots
	taken []uint32 // the slots in use, in the order of their first use
}

// reset makes room for n different pairs. The slots must have been freed.
func (c *counter) reset(n int) {
	c.slots = c.slots.sized(3*n + 1)
	c.taken = slices.Grow(c.taken[:0], n+1)[:n+1]
}

// oneIf compiles to an instruction, not a branch.
func oneIf(condition bool) int {
	if condition {
		return 1
	}
	return 0
}

// shardTallies holds the pairs of one shard, sorted into buckets.
type shardTallies struct {
	tallies []tally
	starts  []uint32 // by bucket, and one more
}

func (s *shardTallies) bucket(b int) []tally { return s.tallies[s.starts[b]:s.starts[b+1]] }

// bucketOf uses the low half of the hash, because a table uses the high half.
func bucketOf(pair Pair, buckets int) uint64 {
	return uint64(uint32(pair.hash())) * uint64(buckets) >> 32
}

// count tallies the pairs of text that hold a symbol of at least fresh, and
// returns how many differ. It gives up, leaving the slots free, if that is more than room.
func (c *counter) count(text []uint32, fresh uint32, room int) (n int, ok bool) {
	c.reset(room)
	table, taken := c.slots, c.taken
	for i := 1; i < len(text); i++ {
		pair := Pair{text[i-1], text[i]}
		// None wraps round to 0, so one test skips the ends of sequences too.
		if max(pair.Left, pair.Right)+1 <= fresh {
			continue
		}
		at := table.find(pair, pair.hash())
		s := &table[at]
		taken[n] = uint32(at)
		s.Pair = pair
		s.value++
		if n += oneIf(s.value == 1); n > room {
			clear(table)
			return 0, false
		}
	}
	return n, true
}

// countShard replaces out, the last round's tallies of text, with this round's.
func (c *counter) countShard(text []uint32, fresh uint32, buckets int, out *shardTallies) {
	// A table for the worst case would not fit the cache, so guess from the last round.
	n, ok := 0, false
	for room := 4*len(out.tallies) + minRoom; !ok; room *= 4 {
		n, ok = c.count(text, fresh, min(room, len(text)))
	}
	table, taken := c.slots, c.taken
	starts := append(out.starts[:0], make([]uint32, buckets+1)...)
	for _, at := range taken[:n] {
		starts[bucketOf(table[at].Pair, buckets)]++
	}
	for b := range buckets {
		starts[b+1] += starts[b]
	}
	if n > cap(out.tallies) {
		out.tallies = make([]tally, n, min(2*n, len(text)))
	}
	tallies := out.tallies[:n]
	for _, at := range taken[:n] {
		s := &table[at]
		start := &starts[bucketOf(s.Pair, buckets)]
		*start--
		tallies[*start] = tally{s.Pair, s.value}
		s.value = 0
	}
	*out = shardTallies{tallies, starts}
}

// sumBucket appends to out the pairs of a bucket that occur twice or more.
func (c *counter) sumBucket(shards []shardTallies, bucket int, out []tally) []tally {
	size := 0
	for i := range shards {
		size += len(shards[i].bucket(bucket))
	}
	c.reset(size)
	table, taken, n := c.slots, c.taken, 0
	for i := range shards {
		for _, t := range shards[i].bucket(bucket) {
			at := table.find(t.Pair, t.hash())
			s := &table[at]
			taken[n] = uint32(at)
			n += oneIf(s.value == 0)
			s.Pair, s.value = t.Pair, uint32(min(uint64(s.value)+uint64(t.count), math.MaxUint32))
		}
	}
	for _, at := range taken[:n] {
		s := &table[at]
		if s.value > 1 {
			out = append(out, tally{s.Pair, s.value})
		}
		s.value = 0
	}
	return out
}

// A census counts the pairs of a text, first by shard and then by bucket of
// their hash, so that every table is one worker's own and fits its cache.
type census struct {
	counters []counter      // by worker
	shards   []shardTallies // by shard
	repeated [][]tally      // by bucket: the result
}

// take finds the repeated pairs among those that hold a symbol of at least fresh.
func (c *census) take(ctx context.Context, text Text, fresh uint32) error {
	buckets := min(text.symbols()/bucketSymbols+1, maxBuckets)
	err := parallel.For(ctx, len(c.counters), len(text), func(worker, i int) error {
		c.counters[worker].countShard(text[i], fresh, buckets, &c.shards[i])
		return nil
	})
	if err != nil {
		return err
	}
	c.repeated = slices.Grow(c.repeated[:0], buckets)[:buckets]
	return parallel.For(ctx, len(c.counters), buckets, func(worker, b int) error {
		c.repeated[b] = c.counters[worker].sumBucket(c.shards, b, c.repeated[b][:0])
		return nil
	})
}

// highest returns the count of the most frequent pair, or 0 if none is repeated.
func (c *census) highest() (count uint32) {
	for _, bucket := range c.repeated {
		for _, t := range bucket {
			count = max(count, t.count)
		}
	}
	return count
}

// ranked returns the pairs whose counts are from least to highest, the more
// frequent first, to within a small part of that range.
func (c *census) ranked(least, highest uint32) []Pair {
	const classes = 256
	scale := (classes << 32) / (uint64(highest-least) + 1)
	class := func(t tally) uint64 { return uint64(highest-t.count) * scale >> 32 }
	var starts [classes + 1]int
	for _, bucket := range c.repeated {
		for _, t := range bucket {
			if t.count >= least {
				starts[class(t)+1]++
			}
		}
	}
	for i := range classes {
		starts[i+1] += starts[i]
	}
	chosen := make([]Pair, starts[classes])
	for _, bucket := range c.repeated {
		for _, t := range bucket {
			if t.count >= least {
				chosen[starts[class(t)]] = t.Pair
				starts[class(t)]++
			}
		}
	}
	return chosen
}
