package convolution

// A runList gathers nodes into runs, one owner after another.
type runList struct {
	all    []run
	first  int    // the current owner's first run
	last   uint32 // the last node added
	length uint32 // of the last run
}

func (l *runList) begin() { l.first = len(l.all) }

// add appends count consecutive nodes.
func (l *runList) add(node, count uint32) {
	if len(l.all) == l.first {
		l.all, l.length = append(l.all, run{node, count << 1}), count
	} else if tail := &l.all[len(l.all)-1]; node == l.last+1 && !tail.repeats() {
		tail.tagged, l.length = tail.tagged+count<<1, l.length+count
	} else if node == l.last && count == 1 {
		l.repeat(1)
	} else {
		l.all, l.length = append(l.all, run{node, tail.tagged&^1 + count<<1}), count
	}
	l.last = node + count - 1
}

// repeat appends the last node so many times more.
func (l *runList) repeat(times uint32) {
	if times == 0 {
		return
	}
	tail := &l.all[len(l.all)-1]
	if l.length == 1 || tail.repeats() {
		tail.tagged, l.length = tail.tagged|1+times<<1, l.length+times
		return
	}
	l.all, l.length = append(l.all, run{l.last, tail.tagged | 1 + times<<1}), times
}

// addMoved appends one owner's runs with their nodes renumbered, and returns its number of positions.
func (l *runList) addMoved(runs []run, moved *renumbering) (positions int) {
	for _, r := range runs {
		lo, hi, times := r.nodes(positions)
		for node := uint32(lo); node < uint32(hi); {
			to, count := moved.move(node)
			count = min(count, uint32(hi)-node)
			l.add(to, count)
			node += count
		}
		l.repeat(uint32(times - 1))
		positions = r.end()
	}
	return positions
}
