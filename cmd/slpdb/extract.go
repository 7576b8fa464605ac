package main

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/slpdb/slpdb/index"
	"github.com/slpdb/slpdb/internal/decimal"
)

const (
	lettersPerLine = 60
	// bytesPerPiece is whole lines, and stays in a core's cache.
	bytesPerPiece = 4096 * lettersPerLine
)

func (a *app) extractCommand() *cobra.Command {
	return a.command(&cobra.Command{
		Use:   "extract INDEX [REGION...]",
		Short: "Print the stored text",
		Long: `Print the text: FASTA for sequences, bytes as they are, or one number a line.

` + regionHelp,
		Example: `  slpdb extract genomes.slpdb MN908947.3:21563-25384
  slpdb extract genomes.slpdb | gzip > genomes.fa.gz`,
		ValidArgsFunction: completeOperands(recordNames),
	}, func(_ context.Context, args []string) error {
		return a.read(args[0], func(ix *index.Index) error {
			info, err := ix.Info()
			if err != nil {
				return err
			}
			regions, err := a.regions(ix, 1, args[1:])
			if err != nil {
				return err
			}
			write := textWriter(a.out, ix, info)
			for r, err := range regions {
				if err == nil {
					err = write(r)
				}
				if err != nil {
					return err
				}
			}
			return nil
		})
	})
}

// textWriter returns a function that prints a region as befits the index's kind.
func textWriter(out *output, ix *index.Index, info index.Info) func(region) error {
	if info.Kind == index.Numbers {
		buffer := make([]int64, valuesPerPiece)
		return func(r region) error {
			return inPieces(r, buffer, ix.ReadValues, func(values []int64, _ int64) error {
				for _, value := range values {
					out.buf = append(decimal.Append(out.buf, value, info.Decimals), '\n')
				}
				return out.spill()
			})
		}
	}
	buffer := make([]byte, bytesPerPiece)
	if info.Kind == index.Bytes {
		return func(r region) error {
			return inPieces(r, buffer, ix.ReadText, func(text []byte, _ int64) error {
				out.buf = append(out.buf, text...)
				return out.spill()
			})
		}
	}
	return func(r region) error {
		out.buf = appendFASTAHeader(out.buf, r)
		if err := out.spill(); err != nil {
			return err
		}
		return inPieces(r, buffer, ix.ReadText, func(letters []byte, _ int64) error {
			out.buf = appendLines(out.buf, letters)
			return out.spill()
		})
	}
}

// appendFASTAHeader heads a whole sequence as it was given, and a part as samtools does.
func appendFASTAHeader(dst []byte, r region) []byte {
	header := r.record.Header
	if r.span != "" {
		header = r.record.Name + ":" + r.span
	}
	return append(append(append(dst, '>'), header...), '\n')
}

func appendLines(dst, letters []byte) []byte {
	for len(letters) > 0 {
		n := min(len(letters), lettersPerLine)
		dst, letters = append(append(dst, letters[:n]...), '\n'), letters[n:]
	}
	return dst
}
