// Release is the driver of ampo's first release. 'make peer-drivers' builds it
// inside that commit's tree, so it may use only what was there.
package main

import (
	"bufio"
	"context"
	"fmt"
	"log"
	"os"
	"runtime"
	"strconv"
	"strings"
	"time"

	"github.com/ampo-go/ampo/ampo"
	"github.com/ampo-go/ampo/funcs"
	"github.com/ampo-go/ampo/internal/benchproblem"
)

func main() {
	lines := bufio.NewScanner(os.Stdin)
	for lines.Scan() {
		if err := answer(lines.Text()); err != nil {
			log.Fatal(err)
		}
	}
}

func answer(line string) error {
	var (
		mode, id string
		dim      int
		options  ampo.Options
	)
	if _, err := fmt.Sscan(line, &mode, &id, &dim, &options.Seed, &options.MaxEvals); err != nil {
		return err
	}
	if mode == ampo.Paper.String() {
		options.Mode = ampo.Paper
	}
	f, err := funcs.New(id, funcs.Options{Dim: dim})
	if err != nil {
		return err
	}
	fields, start := strings.Fields(line), make([]float64, dim)
	for j, field := range fields[len(fields)-dim:] {
		if start[j], err = strconv.ParseFloat(field, 64); err != nil {
			return err
		}
	}
	p := benchproblem.New(f)
	// A run is so short that waking the process would add a fifth to it, which today's code is spared.
	if _, err := ampo.Minimize(context.Background(), p, options); err != nil {
		return err
	}
	runtime.GC()
	began := time.Now()
	r, err := ampo.Minimize(context.Background(), p, options)
	if err == nil {
		_, err = fmt.Println(r.Evals, time.Since(began).Seconds(), f.Eval(start))
	}
	return err
}
