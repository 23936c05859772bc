package remote

import (
	"bytes"
	"context"
	"errors"
	"net"
	"sync"
	"testing"

	"github.com/nats-io/nats.go"

	"github.com/ampo-go/ampo/internal/natstest"
)

func TestStartWhileTheServerLoadsTheAccount(t *testing.T) {
	t.Parallel()
	url, user, finish := natstest.StartHalfLoaded(t)
	workerConn, solverConn := natstest.Connect(t, url, user), natstest.Connect(t, url, user)
	ctx, cancel := context.WithCancel(t.Context())
	var running sync.WaitGroup
	defer running.Wait()
	defer cancel()
	running.Go(func() {
		if err := Serve(ctx, workerConn, doubling(nil), WorkerOptions{Logf: t.Logf}); err != nil {
			t.Errorf("Serve: %v", err)
		}
	})
	var o *Objective
	opened := make(chan error, 1)
	running.Go(func() {
		var err error
		o, err = NewObjective(ctx, solverConn, box(2), Options{Logf: t.Logf})
		opened <- err
	})
	natstest.Eventually(t, "both have been refused", func() bool {
		return workerConn.Stats().InMsgs > 0 && solverConn.Stats().InMsgs > 0
	})
	finish()
	must(t, <-opened)
	must(t, errors.Join(startBatch(ctx, o, 3)(), o.Close()))
}

// lossyLink sends its first request for JetStream's account to lostSubject.
type lossyLink struct {
	net.Conn
	lost bool
}

const accountSubject, lostSubject = "$JS.API.INFO", "nobody.reads"

func (l *lossyLink) Dial(network, address string) (_ net.Conn, err error) {
	l.Conn, err = net.Dial(network, address)
	return l, err
}

func (l *lossyLink) Write(p []byte) (int, error) {
	if !l.lost && bytes.Contains(p, []byte(accountSubject)) {
		l.lost, p = true, bytes.Replace(p, []byte(accountSubject), []byte(lostSubject), 1)
	}
	return l.Conn.Write(p)
}

func TestStartWhenTheServerLosesTheFirstRequest(t *testing.T) {
	t.Parallel()
	url := natstest.Start(t, natstest.Config{}).URL()
	startWorker(t, url, doubling(nil), WorkerOptions{})
	conn := natstest.Connect(t, url, nats.SetCustomDialer(&lossyLink{}))
	unanswered, err := conn.SubscribeSync(lostSubject)
	must(t, err)
	o, err := NewObjective(t.Context(), conn, box(2), Options{Logf: t.Logf})
	must(t, err)
	must(t, o.Close())
	if _, err := unanswered.NextMsg(natstest.Patience); err != nil {
		t.Errorf("no request was lost: %v", err)
	}
}
