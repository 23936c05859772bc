// Package remote spreads evaluations over machines through a NATS JetStream
// work queue.
//
// An [Objective] puts each point of a batch on the queue and collects the
// values. [Serve] takes points from it and evaluates them. Messages hold numbers
// and error texts only; the objective is whatever the worker was started with.
// As long as that is a function of the point and of [ampo.Batch.First], a run
// gives the bits of a local one, whichever workers come and go.
//
// The caller owns the connection, and with it credentials and TLS. Open it with
// nats.MaxReconnects(-1) so that it outlasts a restart of the server.
package remote
