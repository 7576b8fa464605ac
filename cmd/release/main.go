// Release builds slpdb's archives for every supported system, and their checksums.
// Run it at the top of a clone:
//
//	go run ./cmd/release [-version V] [-o DIR] [OS/ARCH...]
//
// The same files, version and Go toolchain give the same bytes on any machine.
package main

import (
	"bytes"
	"context"
	"crypto/sha256"
	"errors"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"slices"
	"strings"
)

var allTargets = []string{"darwin/amd64", "darwin/arm64", "linux/amd64", "linux/arm64", "windows/amd64", "windows/arm64"}

func main() {
	version := flag.String("version", "", "the version to stamp (default: from git describe)")
	folder := flag.String("o", "dist", "the folder for the archives")
	flag.Parse()
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	defer stop()
	if err := release(ctx, *version, *folder, flag.Args()); err != nil {
		fmt.Fprintln(os.Stderr, "release:", err)
		os.Exit(1)
	}
}

func release(ctx context.Context, version, folder string, targets []string) error {
	if len(targets) == 0 {
		targets = allTargets
	}
	for _, target := range targets {
		if !slices.Contains(allTargets, target) {
			return fmt.Errorf("%q is not among the targets: %s", target, strings.Join(allTargets, " "))
		}
	}
	if version == "" {
		described, err := exec.CommandContext(ctx, "git", "describe", "--tags", "--always", "--dirty").Output()
		if err != nil {
			return fmt.Errorf("git describe: %w; give -version", err)
		}
		version = strings.TrimSpace(string(described))
	}
	if strings.Trim(strings.ToLower(version), "abcdefghijklmnopqrstuvwxyz0123456789.+-_") != "" {
		return fmt.Errorf("version %q may hold only letters, digits and .+-_", version)
	}
	files, err := companions(os.DirFS("."))
	if err != nil {
		return fmt.Errorf("%w; run this at the top of a clone", err)
	}
	if err := os.MkdirAll(folder, 0o777); err != nil {
		return err
	}
	var sums bytes.Buffer
	for _, target := range targets {
		system, processor, _ := strings.Cut(target, "/")
		program, err := compile(ctx, version, system, processor)
		if err != nil {
			return fmt.Errorf("building for %s: %w", target, err)
		}
		name, archive, err := pack(fmt.Sprintf("slpdb_%s_%s_%s", version, system, processor), system, append(files, program))
		if err != nil {
			return err
		}
		if err := os.WriteFile(filepath.Join(folder, name), archive, 0o666); err != nil {
			return err
		}
		fmt.Println(filepath.Join(folder, name))
		fmt.Fprintf(&sums, "%x  %s\n", sha256.Sum256(archive), name)
	}
	return os.WriteFile(filepath.Join(folder, "SHA256SUMS"), sums.Bytes(), 0o666)
}

func compile(ctx context.Context, version, system, processor string) (program member, err error) {
	scratch, err := os.MkdirTemp("", "slpdb-release")
	if err != nil {
		return program, err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(scratch)) }()
	program = member{name: "slpdb", mode: 0o755}
	if system == "windows" {
		program.name += ".exe"
	}
	path := filepath.Join(scratch, program.name)
	// The linker drops debugging tables, so the compiler need not spend time on them.
	build := exec.CommandContext(ctx, "go", "build", "-trimpath", "-buildvcs=false", "-gcflags=all=-dwarf=false",
		"-ldflags=-s -w -X main.version="+version, "-o", path, "./cmd/slpdb")
	// The builder's own settings must not shape what others run.
	build.Env = append(os.Environ(), "GOOS="+system, "GOARCH="+processor, "CGO_ENABLED=0",
		"GOAMD64=v1", "GOARM64=v8.0", "GOFLAGS=-mod=readonly", "GOWORK=off")
	build.Stderr = os.Stderr
	if err := build.Run(); err != nil {
		return program, err
	}
	program.content, err = os.ReadFile(path)
	return program, err
}
