package remote

import (
	"context"
	"flag"
	"fmt"
	"io"
	"log"
	"os"
	"os/exec"
	"testing"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/ampo-go/ampo/ampo"
)

// asRole makes the test binary a worker or a solver that a test can kill.
const asRole = "AMPO_TEST_REMOTE_ROLE"

func TestMain(m *testing.M) {
	if role := os.Getenv(asRole); role != "" {
		go func() { // the test holds stdin open for as long as it lives
			_, _ = io.Copy(io.Discard, os.Stdin)
			os.Exit(1)
		}()
		log.Fatal(playRole(role, os.Args[1], os.Args[2:]))
	}
	// These tests wait far more than they compute.
	_ = flag.Set("test.parallel", "16")
	os.Exit(m.Run())
}

func playRole(role, url string, args []string) error {
	conn, err := nats.Connect(url, nats.Timeout(time.Minute))
	if err != nil {
		return err
	}
	ctx := context.Background()
	if role == "worker" {
		return Serve(ctx, conn, design(func(ctx context.Context, eval int) error {
			if eval >= midRun {
				fmt.Println("stuck")
				<-ctx.Done()
			}
			return ctx.Err()
		}), WorkerOptions{Workers: 2, Lease: testLease})
	}
	mode, err := ampo.ParseMode(args[0])
	if err != nil {
		return err
	}
	o, err := NewObjective(ctx, conn, designBox(), Options{})
	if err != nil {
		return err
	}
	options := designOptions(mode)
	if len(args) > 2 {
		options = inFlightOptions()
	}
	options.Checkpoint, options.CheckpointEvery = args[1], time.Nanosecond
	_, err = ampo.Minimize(ctx, o.Problem(), options)
	return err
}

// startProcess returns the process's output, and a function that is kill -9.
func startProcess(t *testing.T, role string, args ...string) (output *logBook, kill func()) {
	t.Helper()
	self, err := os.Executable()
	must(t, err)
	output = newLogBook(t, role+" process")
	cmd := exec.Command(self, args...)
	cmd.Env, cmd.Stdout, cmd.Stderr = append(os.Environ(), asRole+"="+role), output, output
	_, err = cmd.StdinPipe()
	must(t, err)
	must(t, cmd.Start())
	kill = func() {
		_ = cmd.Process.Kill()
		_ = cmd.Wait()
	}
	t.Cleanup(kill)
	return output, kill
}
