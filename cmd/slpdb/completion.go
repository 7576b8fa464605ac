package main

import (
	"context"
	"strings"

	"github.com/spf13/cobra"

	"github.com/slpdb/slpdb/index"
)

func (a *app) completionCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "completion SHELL",
		Short: "Print a completion script for bash, zsh, fish or powershell",
		Long: `Print a script with which bash, zsh, fish or powershell completes commands, flags,
and the names of an index's patterns and records.`,
		Example: `  source <(slpdb completion bash)
  slpdb completion fish > ~/.config/fish/completions/slpdb.fish`,
		ValidArgs: []string{"bash", "zsh", "fish", "powershell"},
	}
	return a.command(cmd, func(_ context.Context, args []string) error {
		switch root := cmd.Root(); args[0] {
		case "bash":
			return root.GenBashCompletionV2(a.out, true)
		case "zsh":
			return root.GenZshCompletion(a.out)
		case "fish":
			return root.GenFishCompletion(a.out, true)
		case "powershell":
			return root.GenPowerShellCompletionWithDesc(a.out)
		}
		return usagef("unknown shell %q; use one of %s", args[0], strings.Join(cmd.ValidArgs, ", "))
	})
}

// A nameLister passes an index's names of one kind to offer, until that returns false.
type nameLister func(ix *index.Index, info index.Info, offer func(name string) bool)

func patternNames(_ *index.Index, info index.Info, offer func(string) bool) {
	for _, p := range info.Patterns {
		if !offer(p.Name) {
			return
		}
	}
}

func recordNames(ix *index.Index, info index.Info, offer func(string) bool) {
	for i := range info.Records {
		if rec, err := ix.Record(i); err != nil || !offer(rec.Name) {
			return
		}
	}
}

// completeOperands completes INDEX as a file, and each operand after it by its lister. The last lister repeats.
func completeOperands(listers ...nameLister) cobra.CompletionFunc {
	const maxOffers = 100_000
	return func(_ *cobra.Command, args []string, prefix string) (names []string, _ cobra.ShellCompDirective) {
		if len(args) == 0 {
			return nil, cobra.ShellCompDirectiveDefault
		}
		// An index that is locked or unreadable just offers nothing.
		_ = peek(args[0], func(ix *index.Index) error {
			info, err := ix.Info()
			listers[min(len(args), len(listers))-1](ix, info, func(name string) bool {
				if strings.HasPrefix(name, prefix) && printable(name) == name {
					names = append(names, name)
				}
				return len(names) < maxOffers
			})
			return err
		})
		return names, cobra.ShellCompDirectiveNoFileComp
	}
}
