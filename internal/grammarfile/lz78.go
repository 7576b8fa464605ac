package grammarfile

import (
	"errors"
	"fmt"

	"github.com/slpdb/slpdb/internal/textfile"
	"github.com/slpdb/slpdb/slp"
)

// readLZ78 reads factors like 2 'a', each of which is one rule.
func readLZ78(t *textReader) (slp.ID, error) {
	var (
		factors = []slp.ID{slp.Empty}
		parts   []slp.ID
		ended   bool
	)
	err := t.eachLine("0", func(line string) error {
		words, err := t.split(line)
		switch {
		case err != nil:
			return err
		case ended:
			return errors.New("the factor before this one has no terminal, which only the last may lack")
		case len(words) > 2:
			return fmt.Errorf("expected an earlier factor's number and a terminal, like 2 'a', not %s", textfile.Quote(line))
		}
		earlier, err := parseCount("factor number", words[0])
		if err != nil {
			return err
		}
		if earlier >= int64(len(factors)) {
			return fmt.Errorf("factor %d refers to factor %d, which is not an earlier one", len(factors), earlier)
		}
		parts = append(parts[:0], factors[earlier])
		if ended = len(words) == 1; !ended {
			if parts, err = t.appendTerminals(parts, words[1]); err != nil {
				return err
			}
		}
		factors = append(factors, t.rules.Concat(parts...))
		return t.rules.Err()
	})
	if err != nil {
		return slp.Empty, err
	}
	return t.rules.Concat(factors[1:]...), nil
}
