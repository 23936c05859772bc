package child

import "bytes"

// launcher runs one job after another, each in a job object of its own.
type launcher struct{}

// run returns once the job and all that it started have ended. Closing stop ends them early.
func (*launcher) run(j job, stop <-chan struct{}) (ending, error) {
	cmd, err := shellCommand(j.Command)
	if err != nil {
		return ending{}, err
	}
	var out output
	cmd.Stdin, cmd.Stdout, cmd.Stderr = bytes.NewReader(j.Input), &out, &out.stderr
	cmd.Env, cmd.WaitDelay = j.Environment, exitGrace
	tree, err := startTree(cmd)
	if err != nil {
		return ending{}, err
	}
	exited := make(chan struct{})
	go func() {
		_ = cmd.Wait() // The status tells the story.
		close(exited)
	}()
	select {
	case <-exited:
	case <-stop:
	}
	tree.kill()
	<-exited
	return out.ending(exitStatus(cmd.ProcessState)), nil
}

func (*launcher) close() (status int) { return 0 }
