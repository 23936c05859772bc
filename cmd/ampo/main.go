// Command ampo minimizes black-box functions in a box.
package main

import (
	"context"
	"os"
)

func main() {
	ctx := withSignals(context.Background(), os.Stderr)
	os.Exit(run(ctx, os.Args[1:], os.Stdin, os.Stdout, os.Stderr))
}
