package grammarfile

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/slpdb/slpdb/internal/textfile"
	"github.com/slpdb/slpdb/slp"
)

// An slpReader reads rules like X3 -> X1 X2.
type slpReader struct {
	*textReader
	defined definitions
	last    slp.ID
	parts   []slp.ID
}

type definition struct {
	rule slp.ID
	line int
}

// definitions finds rules by name. Large files count X1, X2, ..., and those
// names need no hashing.
type definitions struct {
	numbered []definition
	named    map[string]definition
}

func (d *definitions) find(name string) (definition, bool) {
	if number := numberOf(name); number > 0 && number <= len(d.numbered) {
		return d.numbered[number-1], true
	}
	found, ok := d.named[name]
	return found, ok
}

func (d *definitions) add(name string, rule definition) {
	if numberOf(name) == len(d.numbered)+1 {
		d.numbered = append(d.numbered, rule)
	} else {
		d.named[strings.Clone(name)] = rule // a clone lets the line go
	}
}

// numberOf returns the number in a name like X12, or else 0.
func numberOf(name string) int {
	if len(name) < 2 || name[0] != 'X' || name[1] < '1' {
		return 0
	}
	number, err := strconv.Atoi(name[1:])
	if err != nil {
		return 0
	}
	return number
}

func readSLP(t *textReader) (slp.ID, error) {
	s := &slpReader{textReader: t, defined: definitions{named: map[string]definition{}}}
	err := t.eachLine("X1 -> ''", s.parseRule)
	return s.last, err
}

func (s *slpReader) parseRule(line string) error {
	left, right, found := strings.Cut(line, "->")
	names, err := s.split(left)
	if !found || err != nil || len(names) != 1 {
		return fmt.Errorf("expected a rule like X3 -> X1 X2 or X1 -> 'a', not %s", textfile.Quote(line))
	}
	name := names[0]
	if err := s.define(name, right); err != nil {
		return fmt.Errorf("rule %s: %w", textfile.Quote(name), err)
	}
	return nil
}

func (s *slpReader) define(name, right string) error {
	if isTerminal(name) {
		return errors.New("a name cannot start with a digit, sign or quote")
	}
	if earlier, taken := s.defined.find(name); taken {
		return fmt.Errorf("it is already defined on line %d", earlier.line)
	}
	words, err := s.split(right)
	if err != nil {
		return err
	}
	if len(words) == 0 {
		return errors.New("nothing follows the arrow; the empty text is ''")
	}
	s.parts = s.parts[:0]
	for _, word := range words {
		if isTerminal(word) {
			if s.parts, err = s.appendTerminals(s.parts, word); err != nil {
				return err
			}
		} else if part, known := s.defined.find(word); known {
			s.parts = append(s.parts, part.rule)
		} else {
			return fmt.Errorf("%s is not defined on an earlier line; rules use earlier rules and terminals like 'a' or 97", textfile.Quote(word))
		}
	}
	s.last = s.rules.Concat(s.parts...)
	s.defined.add(name, definition{s.last, s.lines.Number()})
	return s.rules.Err()
}
