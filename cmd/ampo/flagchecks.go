package main

import (
	"strings"
	"time"

	"github.com/spf13/cobra"
)

func exactlyOneFlag(cmd *cobra.Command, names []string) error {
	var given []string
	for _, name := range names {
		if flag := cmd.Flags().Lookup(name); flag.Changed {
			if strings.TrimSpace(flag.Value.String()) == "" {
				return usagef("--%s is empty", name)
			}
			given = append(given, name)
		}
	}
	switch len(given) {
	case 0:
		return usagef("give one of --%s; see '%s --help'", strings.Join(names, ", --"), cmd.CommandPath())
	case 1:
		return nil
	}
	return usagef("--%s cannot be combined", strings.Join(given, " and --"))
}

// onlyWith refuses the named flags unless the thing that they need is present.
func onlyWith(cmd *cobra.Command, present bool, needed string, names ...string) error {
	for _, name := range names {
		if !present && cmd.Flags().Changed(name) {
			return usagef("--%s applies only with %s", name, needed)
		}
	}
	return nil
}

func within(flag string, value, least, most int) error {
	if value < least || value > most {
		return usagef("%s is %d, but must be from %d to %d", flag, value, least, most)
	}
	return nil
}

func notNegative[T int | time.Duration](flag string, value T) error {
	if value < 0 {
		return usagef("%s is %v, but cannot be negative", flag, value)
	}
	return nil
}
