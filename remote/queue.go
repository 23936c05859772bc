package remote

import (
	"cmp"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"regexp"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/ampo-go/ampo/ampo"
)

const (
	defaultQueue = "default"
	consumerName = "workers"

	// serverTimeout bounds each request to the server.
	serverTimeout = 5 * time.Second
	// probeTimeout bounds the wait for a worker to say that it is there.
	probeTimeout = 2 * time.Second
	// startGrace is how long JetStream may seem absent at the start.
	startGrace = 3 * time.Second
	// electionGrace is how long a cluster may be without a leader at the start. An election can take 9 s.
	electionGrace = 30 * time.Second
)

var errDisconnected = errors.New("the connection to the NATS server is lost")

// queue is a stream and the subjects around it.
type queue struct {
	conn *nats.Conn
	js   jetstream.JetStream
	// name is the user's, and token its form in subjects.
	name, token string
	notices     *notices
	// account is as it was when the queue was opened.
	account *jetstream.AccountInfo
}

func openQueue(ctx context.Context, conn *nats.Conn, name string, notices *notices) (*queue, error) {
	if conn == nil {
		return nil, fmt.Errorf("%w: the NATS connection is nil", ampo.ErrInvalid)
	}
	js, err := jetstream.New(conn, jetstream.WithDefaultTimeout(serverTimeout))
	if err != nil {
		return nil, err
	}
	name = cmp.Or(name, defaultQueue)
	q := &queue{conn: conn, js: js, name: name, token: queueToken(name), notices: notices}
	if err := q.awaitJetStream(ctx); err != nil {
		return nil, cmp.Or(ctx.Err(), q.explain(err))
	}
	return q, nil
}

// awaitJetStream does not take the first failure as final. A server sets up an
// account when its first client connects. Meanwhile it tells the account's other
// clients that there is no JetStream, or loses their requests.
func (q *queue) awaitJetStream(ctx context.Context) error {
	start, lostOne := time.Now(), false
	for {
		request, cancel := context.WithTimeout(ctx, serverTimeout)
		account, err := q.js.AccountInfo(request)
		cancel()
		q.account = account
		again := false
		switch {
		case q.mayBeElecting(err):
			again = time.Since(start) < electionGrace
		case errors.Is(err, jetstream.ErrJetStreamNotEnabled), errors.Is(err, jetstream.ErrJetStreamNotEnabledForAccount):
			again = time.Since(start) < startGrace
		case errors.Is(err, context.DeadlineExceeded):
			again, lostOne = !lostOne && q.denied() == nil, true
		}
		if !again || !sleep(ctx, retryPause) {
			return err
		}
	}
}

// mayBeElecting reports whether err is what a cluster gives while it has no leader.
func (q *queue) mayBeElecting(err error) bool {
	return hasCode(err, codeNoLeader) ||
		errors.Is(err, context.DeadlineExceeded) && q.conn.ConnectedClusterName() != "" && q.denied() == nil
}

var unsafeInToken = regexp.MustCompile(`[^a-z0-9_-]+`)

// queueToken makes any name fit for a subject, and for the server's file
// system, which may ignore letter case. Different names stay different.
func queueToken(name string) string {
	const longest = 32
	token := unsafeInToken.ReplaceAllString(name, "_")
	if token == name && len(name) <= longest {
		return name
	}
	sum := sha256.Sum256([]byte(name))
	return fmt.Sprintf("%.*s~%x", longest, token, sum[:8])
}

func (q *queue) streamName() string   { return "AMPO_" + q.token }
func (q *queue) probeSubject() string { return "ampo." + q.token + ".probe" }
func (q *queue) endedSubject() string { return "ampo." + q.token + ".ended" }

func (q *queue) reportSubject(run uint64) string {
	return fmt.Sprintf("ampo.%s.report.%016x", q.token, run)
}

// taskPrefix is followed by the ticket, so that the stream's list of subjects
// shows which points it holds.
func (q *queue) taskPrefix(run uint64) string {
	return fmt.Sprintf("ampo.%s.task.%016x.", q.token, run)
}

// consumer finds or makes the one consumer that all workers pull from.
func (q *queue) consumer(ctx context.Context, lease time.Duration) (jetstream.Consumer, error) {
	ctx, cancel := context.WithTimeout(ctx, serverTimeout)
	defer cancel()
	stream, err := q.stream(ctx)
	if err != nil {
		return nil, err
	}
	return stream.CreateOrUpdateConsumer(ctx, jetstream.ConsumerConfig{
		Durable:   consumerName,
		AckPolicy: jetstream.AckExplicitPolicy,
		AckWait:   lease,
		// The solver bounds the tries, since not every delivery is one.
		MaxDeliver:    -1,
		MaxAckPending: -1,
		MaxWaiting:    1 << 16,
	})
}

// removeAll takes the messages that match filter off the stream. It purges only
// if there are no others, which a purge makes the consumer skip on server 2.9.
func removeAll(ctx context.Context, stream jetstream.Stream, filter string) error {
	info, err := stream.Info(ctx, jetstream.WithSubjectFilter(filter))
	if err != nil || len(info.State.Subjects) == 0 {
		return err
	}
	var matching uint64
	for _, count := range info.State.Subjects {
		matching += count
	}
	if matching == info.State.Msgs {
		return stream.Purge(ctx, jetstream.WithPurgeSequence(info.State.LastSeq+1))
	}
	for subject, count := range info.State.Subjects {
		for range count {
			stored, err := stream.GetLastMsgForSubject(ctx, subject)
			if err == nil {
				err = stream.DeleteMsg(ctx, stored.Sequence)
			}
			// A worker may have got there first.
			if err != nil && !errors.Is(err, jetstream.ErrMsgNotFound) && !errors.Is(err, jetstream.ErrMsgDeleteUnsuccessful) {
				return err
			}
		}
	}
	return nil
}

// leave deletes the stream if it is empty and has no worker. Anyone who still
// needs it makes it again, so a race costs little and a failure nothing.
func (q *queue) leave(ctx context.Context) {
	if !q.conn.IsConnected() {
		return
	}
	if _, err := q.ask(ctx, q.probeSubject(), &message{kind: kindProbe}, probeTimeout); !errors.Is(err, nats.ErrNoResponders) {
		return
	}
	stream, err := q.js.Stream(ctx, q.streamName())
	if err != nil {
		return
	}
	if info := stream.CachedInfo(); info.State.Msgs == 0 && info.Config.Description == streamMark {
		_ = q.js.DeleteStream(ctx, q.streamName())
	}
}

// ask sends m and returns the first answer.
func (q *queue) ask(ctx context.Context, subject string, m *message, timeout time.Duration) (message, error) {
	if err := q.reachable(); err != nil {
		return message{}, err
	}
	ctx, cancel := context.WithTimeout(ctx, timeout)
	defer cancel()
	reply, err := q.conn.RequestWithContext(ctx, subject, m.encode())
	if err != nil {
		return message{}, err
	}
	return decode(reply.Data)
}

// flush waits until the server has read what was sent. An outage shows in the next request.
func (q *queue) flush(ctx context.Context) {
	ctx, cancel := context.WithTimeout(ctx, serverTimeout)
	defer cancel()
	_ = q.conn.FlushWithContext(ctx)
}

// reachable keeps messages out of the client's reconnect buffer, from which
// they would arrive stale.
func (q *queue) reachable() error {
	switch {
	case q.conn.IsClosed():
		if cause := q.conn.LastError(); cause != nil {
			return fmt.Errorf("%w: %w", nats.ErrConnectionClosed, cause)
		}
		return nats.ErrConnectionClosed
	case !q.conn.IsConnected():
		return errDisconnected
	}
	return nil
}

// explain names the cause of a failed request to the server. It never wraps a
// context's error, which would pass for the cancellation of the run.
func (q *queue) explain(err error) error {
	if lost := q.reachable(); lost != nil {
		return lost
	}
	switch {
	case errors.Is(err, jetstream.ErrJetStreamNotEnabledForAccount):
		return errors.New("JetStream is not enabled for this account on the NATS server")
	case errors.Is(err, jetstream.ErrJetStreamNotEnabled), errors.Is(err, nats.ErrNoResponders):
		return errors.New("JetStream is not enabled on the NATS server: start it with nats-server -js")
	case errors.Is(err, context.DeadlineExceeded):
		return cmp.Or(q.denied(), errors.New("JetStream on the NATS server does not answer"))
	case hasCode(err, codeNoLeader):
		return fmt.Errorf("the NATS cluster has no leader, for which most of its servers must be up: %w", err)
	case hasCode(err, codeStreamOffline):
		return fmt.Errorf("the NATS servers that hold queue %q are down; bring them back or use another queue: %w", q.name, err)
	case isFull(err), isTooMuch(err):
		return fmt.Errorf("JetStream has no room for queue %q; raise the limits of the account or the server: %w", q.name, err)
	}
	return fmt.Errorf("queue %q: %w", q.name, err)
}

// denied finds what a request cannot: one that the server forbids just times out.
func (q *queue) denied() error {
	if err := q.conn.LastError(); errors.Is(err, nats.ErrPermissionViolation) {
		return fmt.Errorf("the NATS user may not use queue %q: %w", q.name, err)
	}
	return nil
}

// sleep reports whether d passed before ctx ended.
func sleep(ctx context.Context, d time.Duration) bool {
	select {
	case <-ctx.Done():
		return false
	case <-time.After(d):
		return true
	}
}
