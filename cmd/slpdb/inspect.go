package main

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/slpdb/slpdb/index"
)

func (a *app) inspectCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "inspect INDEX",
		Short: "Say what an index holds, and where its bytes go",
		Long: `Sum up the text, grammar, tries and stored patterns, and the bytes of each bucket.
--records lists the records instead, as a table.`,
		Example: `  slpdb inspect genomes.slpdb
  slpdb inspect genomes.slpdb --records --format json`,
	}
	listRecords := cmd.Flags().Bool("records", false, "list each record's name and length")
	f := addFormatFlag(cmd, formatText, formatJSON)
	return a.command(cmd, func(_ context.Context, args []string) error {
		return a.read(args[0], func(ix *index.Index) error {
			info, err := ix.Info()
			if err != nil {
				return err
			}
			if *listRecords {
				return writeRecords(a.out, *f, ix, info)
			}
			usage, err := ix.Usage()
			if err != nil {
				return err
			}
			if *f == formatJSON {
				return writeSummaryJSON(a.out, info, usage)
			}
			return writeSummaryText(a.out, args[0], info, usage)
		})
	})
}

func writeRecords(out *output, f format, ix *index.Index, info index.Info) error {
	if f == formatText {
		f = formatTSV
	}
	t := newTable(out, f, "record", "length")
	for i := range info.Records {
		rec, err := ix.Record(i)
		if err != nil {
			return err
		}
		t.text(rec.Name)
		t.integer(rec.Length)
		if err := t.endRow(); err != nil {
			return err
		}
	}
	return t.close()
}
