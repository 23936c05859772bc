//go:build unix

package child

import (
	"encoding/gob"
	"errors"
	"io"
	"os"
	"os/exec"
	"sync"
	"syscall"
	"time"
)

// launcher runs one job after another under a single guard, which costs
// several times as much to start as a shell does. The guard's input is its lifeline.
type launcher struct {
	guard    *exec.Cmd
	lifeline io.Closer
	jobs     *gob.Encoder
	endings  *gob.Decoder
}

// run returns once the job and all that it started have ended. Closing stop ends them early.
func (l *launcher) run(j job, stop <-chan struct{}) (ending, error) {
	if l.guard == nil {
		if err := l.startGuard(); err != nil {
			return ending{}, err
		}
	}
	var end ending
	answered := make(chan bool, 1)
	go func() { answered <- l.jobs.Encode(j) == nil && l.endings.Decode(&end) == nil }()
	select {
	case ok := <-answered:
		if !ok { // something has killed the guard
			return ending{Status: l.close()}, nil
		}
	case <-stop:
		l.lifeline.Close()
		<-answered
		l.close()
	}
	return end, nil
}

func (l *launcher) startGuard() error {
	self, err := ownExecutable()
	if err != nil {
		return err
	}
	// In a session of its own, a job does not hear a Ctrl-C that is meant for us.
	guard := &exec.Cmd{Path: self, Args: []string{guardName}, SysProcAttr: &syscall.SysProcAttr{Setsid: true}}
	jobs, err := guard.StdinPipe()
	if err != nil {
		return err
	}
	endings, err := guard.StdoutPipe()
	if err != nil {
		return errors.Join(err, jobs.Close())
	}
	if err := guard.Start(); err != nil {
		return err
	}
	*l = launcher{guard, jobs, gob.NewEncoder(jobs), gob.NewDecoder(endings)}
	return nil
}

// close ends the guard, and returns its exit status. The next job starts another.
func (l *launcher) close() (status int) {
	if l.guard != nil {
		l.lifeline.Close()
		_ = l.guard.Wait() // The status tells the story.
		status = exitStatus(l.guard.ProcessState)
		*l = launcher{}
	}
	return status
}

// guardJobs is the guard's side of a launcher.
func guardJobs() int {
	signals, jobs := guardSignals(), make(chan job)
	go func() {
		for input := gob.NewDecoder(os.Stdin); ; {
			var j job
			if input.Decode(&j) != nil {
				signals <- syscall.SIGHUP
				close(jobs)
				return
			}
			jobs <- j
		}
	}()
	for endings := gob.NewEncoder(os.Stdout); ; {
		select {
		case j, open := <-jobs:
			if !open {
				return 0
			}
			end := guardJob(j, signals)
			j.Scratch.remove() // in case the process that made it has been killed
			_ = endings.Encode(end)
		case received := <-signals:
			if received != syscall.SIGCHLD {
				return statusSignalled + int(received.(syscall.Signal))
			}
		}
	}
}

func guardJob(j job, signals <-chan os.Signal) ending {
	var readers, writers [3]*os.File
	for i := range readers {
		var err error
		if readers[i], writers[i], err = os.Pipe(); err != nil {
			return ending{Status: statusNotExecutable, Stderr: err.Error()}
		}
		defer readers[i].Close()
		defer writers[i].Close()
	}
	pid, err := startShell(j.Command, j.Environment, readers[0].Fd(), writers[1].Fd(), writers[2].Fd())
	if err = errors.Join(err, readers[0].Close(), writers[1].Close(), writers[2].Close()); pid == 0 {
		return ending{Status: statusNotExecutable, Stderr: "/bin/sh: " + err.Error()}
	}
	go func() {
		_, _ = writers[0].Write(j.Input) // A command need not read it.
		writers[0].Close()
	}()
	var out output
	var reading sync.WaitGroup
	reading.Go(func() { _, _ = io.Copy(&out, readers[1]) })
	reading.Go(func() { _, _ = io.Copy(&out.stderr, readers[2]) })
	status := supervise(pid, signals)
	// A process that has got away may hold the pipes.
	for _, reader := range readers[1:] {
		_ = reader.SetReadDeadline(time.Now().Add(exitGrace))
	}
	reading.Wait()
	return out.ending(status)
}
