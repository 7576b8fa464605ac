package main

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/slpdb/slpdb/index"
)

// A flagValue parses a flag's argument as it is met, so that a bad one is wrong usage.
type flagValue struct {
	initial string // shown as the default
	set     func(text string) error
}

func (v flagValue) Set(text string) error { return v.set(text) }
func (v flagValue) String() string        { return v.initial }
func (v flagValue) Type() string          { return "value" }

// choiceFlag adds a flag that takes one of a few words, and offers them to the shell.
func choiceFlag[T ~string](cmd *cobra.Command, target *T, name, usage string, choices ...T) {
	words := make([]string, len(choices))
	for i, choice := range choices {
		words[i] = string(choice)
	}
	list := strings.Join(words, ", ")
	usage, byDefault, hasDefault := strings.Cut(usage, " (default")
	if usage += ": " + list; hasDefault {
		usage += " (default" + byDefault
	}
	cmd.Flags().Var(flagValue{string(*target), func(text string) error {
		if !slices.Contains(words, text) {
			return errors.New("use one of " + list)
		}
		*target = T(text)
		return nil
	}}, name, usage)
	_ = cmd.RegisterFlagCompletionFunc(name, cobra.FixedCompletions(words, cobra.ShellCompDirectiveNoFileComp)) // fails only for an unknown flag
}

func integer(low, high int64, set func(int64)) flagValue {
	return flagValue{set: func(text string) error {
		n, err := strconv.ParseInt(text, 10, 64)
		switch {
		case err == nil && low <= n && n <= high:
			set(n)
			return nil
		case high == math.MaxInt64:
			return fmt.Errorf("use a whole number, %d or more", low)
		}
		return fmt.Errorf("use a whole number from %d to %d", low, high)
	}}
}

func positive(target *int64) flagValue {
	return integer(1, math.MaxInt64, func(n int64) { *target = n })
}

// positiveFloat takes a number above 0, up to high.
func positiveFloat(target *float64, high float64) flagValue {
	return flagValue{set: func(text string) error {
		x, err := strconv.ParseFloat(text, 64)
		if err != nil || !(0 < x && x <= high) {
			return fmt.Errorf("use a number above 0 and at most %g", high)
		}
		*target = x
		return nil
	}}
}

func exactNumber(target **index.Decimal) flagValue {
	return flagValue{set: func(text string) error {
		number, err := index.ParseDecimal(text)
		*target = &number
		return err
	}}
}

func nonEmpty(target *string) flagValue {
	return flagValue{set: func(text string) error {
		if *target = text; text == "" {
			return errors.New("it is empty")
		}
		return nil
	}}
}

// duration takes Go's durations, and a bare number as seconds.
func duration(target *time.Duration) flagValue {
	return flagValue{target.String(), func(text string) (err error) {
		if strings.Trim(text, "0123456789.") == "" {
			text += "s"
		}
		if *target, err = time.ParseDuration(text); err != nil || *target < 0 {
			return errors.New("use a time such as 500ms, 30s or 5m")
		}
		return nil
	}}
}

// size takes bytes, or powers of 1024 of them as in 512M, 1.5G or 2GiB.
func size(target *int64) flagValue {
	return flagValue{set: func(text string) error {
		const units = "KMGT"
		number, scale := strings.TrimSuffix(strings.ToUpper(text), "B"), 1.0
		for i, unit := range units {
			if rest, found := strings.CutSuffix(strings.TrimSuffix(number, "I"), string(unit)); found {
				number, scale = rest, math.Pow(1024, float64(i+1))
				break
			}
		}
		x, err := strconv.ParseFloat(strings.TrimSpace(number), 64)
		if x *= scale; err != nil || !(1 <= x && x < math.MaxInt64) {
			return errors.New("use a size such as 500M or 2G")
		}
		*target = int64(x)
		return nil
	}}
}

// splitList parts a flag's list at commas or spaces. An empty item between commas stays, to be refused.
func splitList(text string) (items []string) {
	for part := range strings.SplitSeq(text, ",") {
		words := strings.Fields(part)
		if len(words) == 0 {
			words = []string{""}
		}
		items = append(items, words...)
	}
	return items
}
