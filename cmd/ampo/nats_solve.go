package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/ampo-go/ampo/ampo"
	"github.com/ampo-go/ampo/remote"
)

const maxTries = 1_000_000

// natsSource is solve's --nats.
type natsSource struct {
	natsFlags
	tries int
	wait  time.Duration
}

func (n *natsSource) register(cmd *cobra.Command) string {
	flags := pflag.NewFlagSet("nats", pflag.ContinueOnError)
	flags.SortFlags = false
	n.natsFlags.register(flags)
	flags.IntVar(&n.tries, "tries", 5, "with --nats, give up when one point has failed `N` times")
	flags.DurationVar(&n.wait, "wait", 2*time.Minute, "with --nats, give up after this long with no worker or server, or 0 for never")
	cmd.Flags().AddFlagSet(flags)

	cmd.PreRunE = func(cmd *cobra.Command, _ []string) error {
		// The variable chooses the workers only where nothing else is to be solved.
		chosen := slices.ContainsFunc([]string{"func", "expr", "run", "exec", "nats"}, cmd.Flags().Changed)
		if servers := n.servers.value(); !chosen && servers != "" {
			return cmd.Flags().Set("nats", servers)
		}
		var names []string
		flags.VisitAll(func(flag *pflag.Flag) { names = append(names, flag.Name) })
		return onlyWith(cmd, cmd.Flags().Changed("nats"), "--nats", names...)
	}
	return "nats"
}

func (n *natsSource) connect(cmd *cobra.Command, box ampo.Problem, options ampo.Options) (ampo.Problem, io.Closer, error) {
	if err := cmp.Or(within("--tries", n.tries, 1, maxTries), notNegative("--wait", n.wait)); err != nil {
		return box, nil, err
	}
	logf := natsLog(cmd.ErrOrStderr())
	if cmd.Flags().Changed("workers") {
		logf("--workers has no effect with --nats; give it to 'ampo worker'")
	}
	conn, err := n.dial(cmd.Context(), "ampo solve", logf)
	if err != nil {
		return box, nil, err
	}
	objective, err := remote.NewObjective(cmd.Context(), conn, box, remote.Options{
		Queue: n.queue, Seed: options.Seed, Tries: n.tries, Wait: cmp.Or(n.wait, -1), Logf: logf,
	})
	if err != nil {
		conn.Close()
		if errors.Is(err, remote.ErrNoWorker) {
			err = fmt.Errorf("%w: start one with 'ampo worker' and the same --nats and --queue", err)
		}
		return box, nil, err
	}
	return objective.Problem(), closerFunc(func() {
		// What is left on the queue expires, so the run has not failed.
		if err := objective.Close(); err != nil {
			logf("%v", err)
		}
		conn.Close()
	}), nil
}

type closerFunc func()

func (f closerFunc) Close() error {
	f()
	return nil
}
