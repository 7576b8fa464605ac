package grammarfile

import (
	"errors"
	"fmt"
	"strings"

	"github.com/slpdb/slpdb/internal/textfile"
	"github.com/slpdb/slpdb/slp"
)

// An slpReader reads rules like X3 -> X1 X2.
type slpReader struct {
	*textReader
	defined map[string]definition
	last    slp.ID
	parts   []slp.ID
}

type definition struct {
	rule slp.ID
	line int
}

func readSLP(t *textReader) (slp.ID, error) {
	s := &slpReader{textReader: t, defined: map[string]definition{}}
	if err := t.eachLine(s.parseRule); err != nil {
		return slp.Empty, err
	}
	if len(s.defined) == 0 {
		return slp.Empty, t.lines.Errorf("the file has no rule; the empty text is X1 -> ''")
	}
	return s.last, nil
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
	if earlier, taken := s.defined[name]; taken {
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
		} else if part, known := s.defined[word]; known {
			s.parts = append(s.parts, part.rule)
		} else {
			return fmt.Errorf("%s is not defined on an earlier line; rules use earlier rules and terminals like 'a' or 97", textfile.Quote(word))
		}
	}
	s.last = s.rules.Concat(s.parts...)
	s.defined[strings.Clone(name)] = definition{s.last, s.lines.Number()} // a clone lets the line go
	return s.rules.Err()
}
