package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"runtime"
	"runtime/debug"
	"runtime/pprof"
	"strings"

	"github.com/spf13/cobra"

	"github.com/ampo-go/ampo/kernels"
)

func subcommands() []*cobra.Command {
	var list []*cobra.Command
	list = append(list, newSolveCommand(&natsSource{}))
	list = append(list, newFitCommand())
	list = append(list, newWorkerCommand())
	list = append(list, newEvalCommand())
	list = append(list, newPortfolioCommand())
	list = append(list, newFuncsCommand())
	list = append(list, newBenchCommand())
	list = append(list, newPerfCommand())
	return list
}

// run is the whole program, and returns its exit status.
func run(ctx context.Context, args []string, stdin io.Reader, stdout, stderr io.Writer) int {
	root := newRootCommand(subcommands()...)
	root.SetIn(stdin)
	root.SetOut(stdout)
	root.SetErr(stderr)
	return execute(ctx, root, args)
}

func newRootCommand(commands ...*cobra.Command) *cobra.Command {
	root := &cobra.Command{
		Use:   "ampo",
		Short: "Minimize a black-box function in a box",
		Long: `ampo minimizes a black-box function in a box by Adaptive Multi-Population Optimization.

It exits with 1 if a run fails or is interrupted, and with 2 if it is used wrongly.
AMPO_BACKEND=go|avx2|avx512 forces an instruction set.`,
		Version:       version(),
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	root.PersistentFlags().String("cpuprofile", "", "write a CPU profile for go tool pprof to `FILE`")
	root.AddCommand(commands...)
	useDecimalFlags(root)
	return root
}

func execute(ctx context.Context, root *cobra.Command, args []string) int {
	// Whatever fails before a command's own code starts is cobra refusing the arguments.
	started := false
	wrapCommands(root, func(body func() error) error {
		started = true
		if _, err := kernels.Backend(); err != nil {
			return usage(err)
		}
		profile, _ := root.PersistentFlags().GetString("cpuprofile")
		return withCPUProfile(profile, body)
	})
	root.SetArgs(append([]string{}, args...)) // cobra reads os.Args when given nil
	cmd, err := root.ExecuteContextC(ctx)
	if err == nil {
		return exitOK
	}
	if errors.Is(err, context.Canceled) && ctx.Err() != nil {
		// The error may say more, such as that the last checkpoint could not be saved.
		fmt.Fprintln(root.ErrOrStderr(), "ampo:", strings.ReplaceAll(err.Error(), context.Canceled.Error(), "interrupted"))
		return exitFailed
	}
	fmt.Fprintln(root.ErrOrStderr(), "ampo:", err)
	if !started {
		fmt.Fprintf(root.ErrOrStderr(), "See '%s --help'.\n", cmd.CommandPath())
		return exitUsage
	}
	return exitStatus(err)
}

func wrapCommands(cmd *cobra.Command, around func(body func() error) error) {
	if body := cmd.RunE; body != nil {
		cmd.RunE = func(cmd *cobra.Command, args []string) error {
			return around(func() error { return body(cmd, args) })
		}
	}
	for _, child := range cmd.Commands() {
		wrapCommands(child, around)
	}
}

func withCPUProfile(path string, body func() error) error {
	if path == "" {
		return body()
	}
	file, err := os.Create(path)
	if err != nil {
		return usagef("--cpuprofile: %w", err)
	}
	if err := pprof.StartCPUProfile(file); err != nil {
		return errors.Join(err, file.Close())
	}
	err = body()
	pprof.StopCPUProfile()
	return errors.Join(err, file.Close())
}

// backendName is the back end in use. A command only starts when there is one.
func backendName() string {
	name, _ := kernels.Backend()
	return name
}

func version() string {
	release := "(devel)"
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		release = info.Main.Version
	}
	return fmt.Sprintf("%s, %s %s/%s, back end %s", release, runtime.Version(), runtime.GOOS, runtime.GOARCH, backendName())
}
