package main

import (
	"cmp"
	"context"
	"fmt"
	"runtime"
	"runtime/debug"

	"github.com/spf13/cobra"

	"github.com/slpdb/slpdb/index"
)

// version is set for a release, by -ldflags "-X main.version=v1.2.3".
var version string

func (a *app) versionCommand() *cobra.Command {
	return a.command(&cobra.Command{
		Use:               "version",
		Short:             "Print the version of the program and of its file format",
		Example:           "  slpdb version",
		ValidArgsFunction: cobra.NoFileCompletions,
	}, func(context.Context, []string) error { return a.printVersion() })
}

func (a *app) printVersion() error {
	release, commit := version, ""
	if info, ok := debug.ReadBuildInfo(); ok {
		release = cmp.Or(release, info.Main.Version)
		for _, setting := range info.Settings {
			if setting.Key == "vcs.revision" {
				commit = fmt.Sprintf(", commit %.12s", setting.Value)
			}
		}
	}
	_, err := fmt.Fprintf(a.out, "slpdb %s\nindex format %d\nbuilt by %s for %s/%s%s\n",
		cmp.Or(release, "(devel)"), index.FormatVersion, runtime.Version(), runtime.GOOS, runtime.GOARCH, commit)
	return err
}
