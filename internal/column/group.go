package column

import "fmt"

// A Group is one stored structure, such as a grammar: its columns and the few
// numbers that describe them.
type Group struct {
	Columns map[string]Raw
	Numbers map[string]int64
}

// NewGroup returns an empty group.
func NewGroup() Group { return Group{Columns: map[string]Raw{}, Numbers: map[string]int64{}} }

// A Loader reads the members of a group and remembers the first failure.
type Loader struct {
	Group Group
	Err   error
}

// Number returns the named number.
func (l *Loader) Number(name string) int64 {
	number, ok := l.Group.Numbers[name]
	if !ok {
		l.fail(fmt.Errorf("%w: number %q is missing", ErrCorrupt, name))
	}
	return number
}

// Load returns the named column.
func Load[T Fixed](l *Loader, name string) Of[T] {
	raw, ok := l.Group.Columns[name]
	if !ok {
		l.fail(fmt.Errorf("%w: array %q is missing", ErrCorrupt, name))
	}
	view, err := View[T](raw)
	if err != nil {
		l.fail(fmt.Errorf("array %q: %w", name, err))
	}
	return view
}

func (l *Loader) fail(err error) {
	if l.Err == nil {
		l.Err = err
	}
}
