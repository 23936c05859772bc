// Package ampo minimizes a black-box function in a box by Adaptive
// Multi-Population Optimization (Li, Tam and Yeung, IEEE Access 9, 2021).
//
// [Minimize] solves one problem. A [Solver] solves again and again without
// allocating, and an [AskTell] leaves the evaluations to the caller. All three
// run the same engine: one seed gives the same bits on each of them, on every
// back end of amd64 and arm64, and with any number of workers.
package ampo
