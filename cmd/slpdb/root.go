package main

import (
	"cmp"
	"context"
	"os"
	"runtime"
	"strings"
	"sync/atomic"
	"time"

	"github.com/spf13/cobra"

	"github.com/slpdb/slpdb/index"
)

// An app is what the commands of one run share.
type app struct {
	out     *output
	console *console

	threads   int64
	timeout   time.Duration
	maxMemory int64

	stdinTaken bool
	// decided is set by whichever comes first: a signal, or the start of a write to a file.
	decided atomic.Bool
}

func newApp() *app {
	console := newConsole(os.Stderr)
	return &app{out: newOutput(os.Stdout, console.endProgress), console: console, timeout: 5 * time.Second}
}

func (a *app) execute(ctx context.Context, args []string) error {
	root := a.rootCommand()
	root.SetArgs(args)
	cmd, err := root.ExecuteContextC(a.console.withProgress(ctx))
	err = cmp.Or(err, a.out.flush()) // whole rows are kept, even before an error
	if err != nil && exitCode(err) == exitUsage {
		return usagef("%v; see '%s --help'", err, cmd.CommandPath())
	}
	return err
}

func (a *app) rootCommand() *cobra.Command {
	root := &cobra.Command{
		Use:   "slpdb",
		Short: "Search a compressed collection without decompressing it",
		Long: `slpdb stores a repetitive collection (genomes, versions of a text, a series) as
a grammar in one file, and slides patterns over it without decompressing.`,
		Example: `  slpdb build genomes.slpdb genomes.fa.gz
  slpdb search genomes.slpdb -p GACCCCAAAATCAGCGAAAT -m 2
  slpdb count genomes.slpdb -f primers.bed -m 2 --by record`,
		SilenceErrors:              true,
		SilenceUsage:               true,
		SuggestionsMinimumDistance: 2,
		Args:                       cobra.ArbitraryArgs,
	}
	wantsVersion := root.Flags().Bool("version", false, "print the version")
	root.RunE = func(_ *cobra.Command, args []string) error {
		if *wantsVersion {
			return a.printVersion()
		}
		return noSuchCommand(root, args)
	}
	root.SetOut(a.out)
	root.SetFlagErrorFunc(func(_ *cobra.Command, err error) error { return usageError{err} })
	flags := root.PersistentFlags()
	flags.VarP(positive(&a.threads), "threads", "j", "use `N` threads (default: all cores)")
	flags.Var(duration(&a.timeout), "timeout", "wait at most this `DURATION` for a locked index, as in 30s")
	flags.Var(size(&a.maxMemory), "max-memory", "refuse a trie that may take more than `SIZE` to build, as in 2G (default: free memory)")

	cobra.EnableCommandSorting = false
	root.AddCommand(
		a.buildCommand(), a.appendCommand(), a.addCommand(), a.removeCommand(),
		a.scoresCommand(), a.searchCommand(), a.countCommand(), a.plotCommand(),
		a.extractCommand(), a.exportCommand(), a.inspectCommand(),
		a.verifyCommand(), a.compactCommand(), a.backupCommand(), a.mergeCommand(),
		a.versionCommand(), a.completionCommand(),
	)
	root.SetHelpCommand(helpCommand(root))
	return root
}

func noSuchCommand(root *cobra.Command, args []string) error {
	if len(args) == 0 {
		return usagef("no command is given")
	}
	if near := root.SuggestionsFor(args[0]); len(near) > 0 {
		return usagef("unknown command %q (did you mean %s?)", args[0], strings.Join(near, " or "))
	}
	return usagef("unknown command %q", args[0])
}

// helpCommand differs from cobra's in that an unknown topic is wrong usage.
func helpCommand(root *cobra.Command) *cobra.Command {
	return &cobra.Command{
		Use:     "help [COMMAND]",
		Short:   "Explain a command",
		Example: "  slpdb help search",
		ValidArgsFunction: func(*cobra.Command, []string, string) (names []string, _ cobra.ShellCompDirective) {
			for _, cmd := range root.Commands() {
				if cmd.IsAvailableCommand() {
					names = append(names, cmd.Name())
				}
			}
			return names, cobra.ShellCompDirectiveNoFileComp
		},
		RunE: func(_ *cobra.Command, args []string) error {
			cmd, rest, _ := root.Find(args)
			if len(rest) > 0 {
				return noSuchCommand(root, rest)
			}
			cmd.InitDefaultHelpFlag()
			return cmd.Help()
		},
	}
}

// command completes cmd: it checks the arguments against the Use line, applies the
// global flags, and puts run's errors in the command line's terms.
func (a *app) command(cmd *cobra.Command, run func(ctx context.Context, args []string) error) *cobra.Command {
	cmd.Args = checkArguments
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if a.threads > 0 {
			runtime.GOMAXPROCS(int(min(a.threads, maxThreads)))
		}
		return explain(run(cmd.Context(), args), args)
	}
	return cmd
}

// maxThreads keeps a mistyped -j from exhausting memory with buffers for each thread.
const maxThreads = 1024

// checkArguments reads a Use line such as "scores INDEX NAME [REGION...]", up to any flag.
func checkArguments(cmd *cobra.Command, args []string) error {
	operands, _, _ := strings.Cut(cmd.Use, " -")
	names := strings.Fields(operands)[1:]
	if len(args) < len(names) && !strings.HasPrefix(names[len(args)], "[") {
		return usagef("%s is missing from '%s'", strings.TrimSuffix(names[len(args)], "..."), cmd.Use)
	}
	if len(args) > len(names) && !strings.Contains(operands, "...") {
		return usagef("%q is one argument too many for '%s'", args[len(names)], cmd.Use)
	}
	if len(args) > 0 && args[0] == "" {
		return usagef("%s is empty", names[0])
	}
	return nil
}

// noWait is the timeout that tries a lock just once.
const noWait = -1

func (a *app) options() index.Options {
	return index.Options{Timeout: cmp.Or(a.timeout, noWait), MaxMemory: a.maxMemory, Notify: a.console.println}
}

func (a *app) readOptions() index.Options {
	options := a.options()
	options.ReadOnly = true
	return options
}

// read runs use on the index at path, which other readers may share.
func (a *app) read(path string, use func(*index.Index) error) error {
	return withIndex(path, a.readOptions(), use)
}

// write runs change on the index at path, which it has alone.
func (a *app) write(path string, options index.Options, change func(*index.Index) error) error {
	return withIndex(path, options, func(ix *index.Index) error {
		if err := a.beginWriting(); err != nil {
			return err
		}
		return change(ix)
	})
}

// peek is read that never waits for a lock.
func peek(path string, use func(*index.Index) error) error {
	return withIndex(path, index.Options{ReadOnly: true, Timeout: noWait}, use)
}

// probe tells whether the file at path opens as an index.
func probe(path string) error { return peek(path, func(*index.Index) error { return nil }) }

func withIndex(path string, options index.Options, use func(*index.Index) error) error {
	ix, err := index.Open(path, options)
	if err != nil {
		return err
	}
	err = use(ix)
	return cmp.Or(err, ix.Close())
}

// beginWriting must be called, once, before a file is created or changed. From
// then on a signal waits for the command to clean up.
func (a *app) beginWriting() error {
	if a.decided.Swap(true) {
		return context.Canceled
	}
	return nil
}

// forbidWriting makes beginWriting fail, and reports whether it came too late.
func (a *app) forbidWriting() (begun bool) { return a.decided.Swap(true) }

// takeStdin hands out standard input, once.
func (a *app) takeStdin() (*os.File, error) {
	if a.stdinTaken {
		return nil, usagef("standard input (-) can be read only once")
	}
	a.stdinTaken = true
	return os.Stdin, nil
}

// stdinName stands for standard input in errors, and names its record.
const stdinName = "stdin"
