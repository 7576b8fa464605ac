package index

import (
	"cmp"
	"context"
	"reflect"
	"slices"

	"github.com/slpdb/slpdb/internal/column"
	"github.com/slpdb/slpdb/internal/remedy"
	"github.com/slpdb/slpdb/storage"
)

// Merge creates an index file with the records of the shards, in order, without
// expanding them, and returns it open. It answers as one build of their inputs
// would. It has the shards' stored patterns and, unless options names others,
// their windows and declared alphabet. The decimal places are theirs.
func Merge(ctx context.Context, path string, options BuildOptions, shards ...*Index) (*Index, error) {
	store, err := storage.Create(ctx, path, options.Replace, options.storage(), func(w *storage.Writer) error {
		catalog, err := options.catalog()
		if err != nil {
			return err
		}
		if len(shards) == 0 || slices.Contains(shards, nil) {
			return errorf(ErrInvalid, "no shard is given, or one is nil")
		}
		ctx, cancel := context.WithCancel(ctx)
		defer cancel()
		m := &merger{draft: draft{writer: w, options: options.Options, catalog: catalog}, given: options}
		if m.collector, err = newCollector(ctx, nil, 0); err != nil {
			return err
		}
		for i, shard := range shards {
			// The builder may read a shard's arrays until it finishes.
			st, err := shard.acquire()
			if err != nil {
				return err
			}
			defer st.snapshot.Release()
			if err := column.Try(func() error { return m.add(st, shard.name, i == 0) }); err != nil {
				return err
			}
		}
		return column.Try(func() error { return m.putText(ctx, m.collector, m.patterns) })
	})
	return opened(path, store, options.Options, err)
}

// A merger is the draft of an index that joins shards.
type merger struct {
	draft
	given     BuildOptions
	collector *collector
	patterns  []Pattern
}

func (m *merger) add(shard *state, name string, isFirst bool) error {
	if isFirst {
		m.Decimals, m.collector.decimals = shard.Decimals, int(shard.Decimals)
	}
	if len(m.given.Windows) == 0 {
		m.Windows = append(m.Windows, shard.Windows...)
	}
	if shard.Declared && m.given.Alphabet == "" {
		if m.Kind, m.Declared = cmp.Or(m.Kind, shard.Kind), true; m.Kind != shard.Kind {
			return errorf(ErrInvalid, "%s was declared %s and an earlier shard %s; %w", name, shard.Kind, m.Kind, remedy.ChooseAlphabet)
		}
	}
	for _, entry := range shard.Patterns {
		p, err := shard.pattern(entry)
		if err != nil {
			return err
		}
		if at := slices.IndexFunc(m.patterns, func(q Pattern) bool { return q.Name == p.Name }); at < 0 {
			m.patterns = append(m.patterns, p)
		} else if !shard.scoreAlike(m.patterns[at], p) {
			return errorf(ErrInvalid, "%s and an earlier shard store different patterns named %q; remove one", name, p.Name)
		}
	}
	return m.collector.addShard(shard, name)
}

// scoreAlike tells whether two patterns differ at most in case or in spelling defaults out.
func (st *state) scoreAlike(a, b Pattern) bool {
	both, err := compileAll([]Pattern{a, b}, &st.catalog, st.grammar, "")
	return err == nil && both[0].info == both[1].info && reflect.DeepEqual(both[0].plus, both[1].plus)
}
