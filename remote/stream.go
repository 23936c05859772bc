package remote

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/nats-io/nats.go/jetstream"
)

const (
	// streamMark tells a stream that this package made from one that an operator did.
	streamMark = "ampo work queue"
	// expiry is how long a point stays on the queue. A live run puts it back.
	expiry = 10 * time.Minute

	// clusterReplicas is the fewest that outlast the loss of a server.
	clusterReplicas = 3
	// peerGrace is how long a cluster that has just started may seem to have too few servers.
	peerGrace = 2 * time.Second

	// A stream with a size gets the largest that is granted, in steps of four.
	largestStream, smallestStream = 16 << 20, 16 << 10
	// accountShare leaves room in an account for other streams.
	accountShare = 4
)

// The server's error codes that the client has no names for.
const (
	codeAccountFull    jetstream.ErrorCode = 10002
	codeNoPeers        jetstream.ErrorCode = 10005
	codeNoLeader       jetstream.ErrorCode = 10008
	codeServerFull     jetstream.ErrorCode = 10023
	codeTooManyStreams jetstream.ErrorCode = 10027
	codeNoMemory       jetstream.ErrorCode = 10028
	codeNoDisk         jetstream.ErrorCode = 10047
	codeNotClustered   jetstream.ErrorCode = 10074
	codeStreamFull     jetstream.ErrorCode = 10077
	codeSizeRequired   jetstream.ErrorCode = 10113
	codeStreamOffline  jetstream.ErrorCode = 10118
	codeNoTier         jetstream.ErrorCode = 10120
	codeStreamTooLarge jetstream.ErrorCode = 10122
)

func hasCode(err error, codes ...jetstream.ErrorCode) bool {
	refusal, ok := errors.AsType[*jetstream.APIError](err)
	return ok && slices.Contains(codes, refusal.ErrorCode)
}

// isFull reports whether a point was refused for lack of room.
func isFull(err error) bool { return hasCode(err, codeAccountFull, codeServerFull, codeStreamFull) }

// isTooMuch reports whether a stream was refused where a more modest one might not be.
func isTooMuch(err error) bool {
	return hasCode(err, codeAccountFull, codeNoPeers, codeServerFull, codeTooManyStreams, codeNoMemory, codeNoDisk, codeNoTier, codeStreamTooLarge)
}

// stream finds or makes the queue's stream.
func (q *queue) stream(ctx context.Context) (jetstream.Stream, error) {
	stream, err := q.js.Stream(ctx, q.streamName())
	if !errors.Is(err, jetstream.ErrStreamNotFound) {
		return stream, err
	}
	if stream, err = q.createStream(ctx); errors.Is(err, jetstream.ErrStreamNameAlreadyInUse) {
		return q.js.Stream(ctx, q.streamName())
	}
	return stream, err
}

// createStream asks for replicas first, since only the answer shows whether JetStream is a
// cluster: the server at hand may be a leaf of one. In a cluster the stream has a size,
// without which it may be placed on servers that have no room and then refuse every point.
func (q *queue) createStream(ctx context.Context) (jetstream.Stream, error) {
	start := time.Now()
	stream, err := q.createSized(ctx, clusterReplicas)
	for hasCode(err, codeNoPeers) && time.Since(start) < peerGrace && sleep(ctx, retryPause) {
		stream, err = q.createSized(ctx, clusterReplicas)
	}
	switch unreplicated := err; {
	case hasCode(err, codeNotClustered):
		if stream, err = q.createUnsized(ctx); hasCode(err, codeSizeRequired) {
			return q.createSized(ctx, 1)
		}
	case isTooMuch(err):
		if stream, err = q.createSized(ctx, 1); err == nil {
			q.notices.printf("queue %q is on one server only, as %d replicas were refused: %v", q.name, clusterReplicas, unreplicated)
		}
	}
	return stream, err
}

// storages has memory first. That is enough, as a solver publishes again whatever the server forgets.
var storages = []jetstream.StorageType{jetstream.MemoryStorage, jetstream.FileStorage}

func (q *queue) createUnsized(ctx context.Context) (stream jetstream.Stream, err error) {
	for _, storage := range storages {
		if stream, err = q.js.CreateStream(ctx, q.streamConfig(storage)); !isTooMuch(err) {
			break
		}
	}
	return stream, err
}

func (q *queue) createSized(ctx context.Context, replicas int) (stream jetstream.Stream, err error) {
	for size := int64(largestStream); size >= smallestStream; size /= 4 {
		for _, storage := range storages {
			if size > smallestStream && !q.isModest(size, storage, replicas) {
				continue
			}
			config := q.streamConfig(storage)
			config.Replicas, config.MaxBytes, config.Discard = replicas, size, jetstream.DiscardNew
			if stream, err = q.js.CreateStream(ctx, config); !isTooMuch(err) {
				return stream, err
			}
		}
	}
	return nil, err
}

// isModest reports whether a stream takes no more than its share of the account.
func (q *queue) isModest(size int64, storage jetstream.StorageType, replicas int) bool {
	tier, tiered := q.account.Tiers[fmt.Sprint("R", replicas)]
	if !tiered { // then each replica counts
		tier, size = q.account.Tier, size*int64(replicas)
	}
	limit := tier.Limits.MaxStore
	if storage == jetstream.MemoryStorage {
		limit = tier.Limits.MaxMemory
	}
	return limit < 0 || size <= limit/accountShare
}

func (q *queue) streamConfig(storage jetstream.StorageType) jetstream.StreamConfig {
	return jetstream.StreamConfig{
		Name:        q.streamName(),
		Description: streamMark,
		Subjects:    []string{"ampo." + q.token + ".task.>"},
		Retention:   jetstream.WorkQueuePolicy,
		Storage:     storage,
		MaxAge:      expiry,
	}
}
