//go:build unix

package child

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

func TestEveryWayToGetThePoint(t *testing.T) {
	const sum = `read a b; echo $((a+b))`
	for name, command := range map[string]string{
		"each variable":    `echo $(({x1}+{x2}))`,
		"all of them":      `set -- {x}; echo $(($1+$2))`,
		"the file":         `exec <{file}; ` + sum,
		"the whole input":  `set -- $(cat); echo $(($1+$2))`,
		"the number":       `echo $((11*{number}-11))`,
		"a log and blanks": `echo Simulator 2.1; echo 99; printf '5%%\r'; ` + sum + `; printf ' \r\n\n'; echo bye >&2`,
		"an empty folder":  `cd {dir} && [ -z "$(ls -A)" ] && cat >mine && exec <mine && ` + sum,
		"a leftover child": `sleep 60 & ` + sum,
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			b, notices, err := evaluate(t.Context(), Config{Template: mustParse(t, command), Workers: 2}, 3)
			if err != nil || notices != "" {
				t.Fatal(err, notices)
			}
			expectSums(t, b.F)
		})
	}
}

func TestScratchPathsStayTextBetweenAnyQuotesAndAreRemoved(t *testing.T) {
	for _, name := range []string{"plain", `it's a "$(echo b)" ; \ * ` + "`c`\n"} {
		parent := filepath.Join(t.TempDir(), name)
		if err := os.Mkdir(parent, 0o700); err != nil {
			t.Fatal(err)
		}
		t.Setenv("TMPDIR", parent)
		const command = `cp {file} "{dir}/a b" && (cp '{dir}/a b' {dir}/c) && : \' "'" && set -- "$(cat {dir}/c)" "$(cat '{file}')" && ` +
			"[ \"$1\" = \"$2\" -a \"$1\" = \"`cat {file}`\" ] && set -- $1 && echo $(($1+$2))"
		b, _, err := evaluate(t.Context(), Config{Template: mustParse(t, command)}, 2)
		if left, _ := os.ReadDir(parent); err != nil || len(left) > 0 {
			t.Fatalf("in %q: %v; left behind: %v", name, err, left)
		}
		expectSums(t, b.F)
	}
}

func TestFaultsOfACommandForEachPoint(t *testing.T) {
	for name, c := range map[string]struct {
		command   string
		skippable bool
		phrases   []string
	}{
		"crash":           {`echo mesh failed; echo boom >&2; exit 3`, true, []string{"status 3", "mesh failed", "boom", "after 2 tries", "x = [0 0]"}},
		"value and crash": {`echo 1.5; kill -SEGV $$`, true, []string{"segmentation fault"}},
		"silence":         {`echo; echo`, true, []string{"printed nothing"}},
		"farewell":        {`echo 1.5; echo Done.`, true, []string{`"Done." is not a number`, "last line"}},
		"too few values":  {`echo 1 2`, true, []string{"2 numbers, expected 1"}},
		"endless line":    {`head -c 17000000 /dev/zero`, true, []string{"more than 16 MiB"}},
		"not found":       {`./no-such-program {x1}`, false, []string{"status 127 (not found)"}},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			_, _, err := evaluate(t.Context(), Config{Template: mustParse(t, c.command), Restarts: 1}, 2)
			expectPhrases(t, fmt.Sprint(err), c.phrases...)
			if failure, ok := errors.AsType[*pointError](err); ok != c.skippable || ok && failure.Timeout() {
				t.Errorf("got a %T", err)
			}
		})
	}
}

func TestACommandForEachPointTimesOut(t *testing.T) {
	t.Parallel()
	_, _, err := evaluate(t.Context(), Config{Template: mustParse(t, `echo 1; sleep 600`), Timeout: 100 * time.Millisecond}, 1)
	if failure, ok := errors.AsType[*pointError](err); !ok || !failure.Timeout() || !strings.Contains(err.Error(), "--eval-timeout") {
		t.Error(err)
	}
}

func TestRepliesOutOfStepMayNotBeSkipped(t *testing.T) {
	t.Parallel()
	_, _, err := evaluate(t.Context(), Config{Command: serving(`echo 1; echo 2`)}, 5)
	if err == nil || errors.As(err, new(*pointError)) {
		t.Errorf("got a %T: %[1]v", err)
	}
}

func BenchmarkStartForEachPoint(b *testing.B) {
	config := Config{Template: mustParse(b, "echo {x1}"), Timeout: time.Minute}
	pool := NewPool(config)
	defer pool.Close()
	batch := newBatch(1, config)
	for b.Loop() {
		if err := pool.Evaluate(b.Context(), batch); err != nil {
			b.Fatal(err)
		}
	}
}
