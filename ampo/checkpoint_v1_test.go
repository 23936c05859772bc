package ampo_test

import (
	"context"
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/ampo-go/ampo/ampo"
)

// Every release must resume these files. Adaptive mode is free to change its steps and its schedule,
// so past the pending batch only Paper mode is held to the recorded bits.
func TestVersion1CheckpointsResume(t *testing.T) {
	for _, f := range v1Fixtures(t) {
		t.Run(strings.TrimSuffix(filepath.Base(f.File), ".ckpt"), func(t *testing.T) {
			opened := f.Settings.resume(t, f.copy(t), 0)
			requireSame(t, "on opening", opened.result, f.Saved)

			straight := f.Settings.resume(t, f.copy(t), untilTheEnd)
			f.checkPendingBatch(t, straight)
			f.checkTheSearchGoesOn(t, straight)
			f.checkEnd(t, straight)
			f.checkStoppingAgain(t, straight)
		})
	}
}

func TestEveryVersion1CheckpointIsInTheManifest(t *testing.T) {
	files, _ := filepath.Glob(filepath.Join(v1Folder, "*.ckpt"))
	files = append(files, filepath.Join("testdata", "v1-adaptive.ckpt"), filepath.Join("testdata", "v1-paper.ckpt"))
	var listed []string
	for _, f := range v1Fixtures(t) {
		listed = append(listed, filepath.Join(v1Folder, f.File))
	}
	slices.Sort(files)
	if slices.Sort(listed); !slices.Equal(listed, files) {
		t.Errorf("the manifest lists %v, and the files are %v", listed, files)
	}
}

func (f v1Fixture) checkPendingBatch(t *testing.T, run resumedRun) {
	n := f.Pending.Unevaluated
	if len(run.points) < n || hashOfPoints(run.points[:n]) != f.Pending.SHA256 {
		t.Fatalf("the %d unevaluated points of the pending batch did not come first", n)
	}
	if n > 0 && (len(run.batches) == 0 || len(run.batches[0].points) != n) {
		t.Fatalf("the first iteration did not end after the %d pending points", n)
	}
}

// checkTheSearchGoesOn tells a search that has kept its state from one that starts afresh. The files were
// saved where a fresh one would make larger batches, or points at a very different distance.
func (f v1Fixture) checkTheSearchGoesOn(t *testing.T, run resumedRun) {
	const leeway = 4 // for other random draws and other learning rates
	if f.Continues == 0 {
		return
	}
	if got := run.batches[0].group; got != f.Pending.Group {
		t.Errorf("the pending batch is reported as %q, want %q", got, f.Pending.Group)
	}
	next := run.describeNext(f.Continues, f.Saved.X)
	if len(next) < f.Continues {
		t.Fatalf("%d iterations followed the pending one", len(next))
	}
	for i, got := range next {
		want := f.Next[i]
		// A batch may lose its repeated points, but not grow.
		sized := want.Distinct/2 < got.Size && got.Size <= want.Size
		spread := want.Distance/leeway <= got.Distance && got.Distance <= want.Distance*leeway
		if got.Group != want.Group || !sized || !spread {
			t.Errorf("iteration %d after the pending one is %+v, want about %+v", i+1, got, want)
		}
	}
}

func (f v1Fixture) checkEnd(t *testing.T, run resumedRun) {
	r, s := run.result, f.Settings
	if r.Evals != f.Saved.Evals+len(run.points) {
		t.Errorf("%d saved evaluations and %d calls are counted as %d", f.Saved.Evals, len(run.points), r.Evals)
	}
	if r.Reason != f.End.Reason || r.Evals < s.StopAt || s.MaxEvals > 0 && r.Evals != s.MaxEvals {
		t.Errorf("the run ended for %q after %d evaluations", r.Reason, r.Evals)
	}
	if r.Violation > f.Saved.Violation || f.Saved.Feasible && !(r.F <= f.Saved.F) {
		t.Errorf("the result is worse than the saved point:\n got %+v\nsaved %+v", r, f.Saved)
	}
	if s.options(t).Mode == ampo.Paper {
		requireSame(t, "at the end", r, f.End)
	}
}

// checkStoppingAgain saves in the current format within the pending batch, soon after it, and much later.
func (f v1Fixture) checkStoppingAgain(t *testing.T, straight resumedRun) {
	path := f.copy(t)
	var points [][]float64
	var last resumedRun
	for _, calls := range []int{1, f.Pending.Unevaluated + 2, len(straight.points) / 2, untilTheEnd} {
		last = f.Settings.resume(t, path, calls)
		if points = append(points, last.points...); last.result.Reason != ampo.Cancelled {
			break
		}
	}
	requireSame(t, "stopped again", last.result, straight.result)
	if hashOfPoints(points) != hashOfPoints(straight.points) {
		t.Error("stopping again changed the points that were evaluated")
	}
}

// resumedRun is what the objective and the observer saw.
type resumedRun struct {
	result  ampo.Result
	points  [][]float64
	batches []observedBatch
}

type observedBatch struct {
	group  string
	points [][]float64
}

const untilTheEnd = math.MaxInt

// resume goes on from the checkpoint at path, and cancels the run after that many calls.
func (s v1Settings) resume(t *testing.T, path string, calls int) (run resumedRun) {
	t.Helper()
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	if calls == 0 {
		cancel()
	}
	p, o, observed := s.problem(), s.options(t), 0
	p.Func = func(x []float64) float64 {
		if run.points = append(run.points, slices.Clone(x)); len(run.points) == calls {
			cancel()
		}
		return ridges(x)
	}
	o.Checkpoint, o.Observer = path, func(p *ampo.Progress) bool {
		run.batches = append(run.batches, observedBatch{reportingGroups(p), run.points[observed:]})
		observed = len(run.points)
		return s.StopAt > 0 && p.Evals >= s.StopAt
	}
	var err error
	if run.result, err = ampo.Minimize(ctx, p, o); err != nil && !errors.Is(err, context.Canceled) {
		t.Fatal(err)
	}
	return run
}

func reportingGroups(p *ampo.Progress) string {
	var names []string
	for g, progress := range p.Groups {
		if progress.Size > 0 {
			names = append(names, ampo.Group(g).String())
		}
	}
	return strings.Join(names, " ")
}

// describeNext measures up to n iterations after the pending one. It leaves out repeats, also of the
// saved best point, so that dropping them changes only a batch's Size.
func (r resumedRun) describeNext(n int, best []float64) (next []v1Iteration) {
	pending := r.batches[0].points
	centre, seen := centreOf(pending), append(slices.Clone(pending), best)
	for _, b := range r.batches[1:min(1+n, len(r.batches))] {
		var distances []float64
		for _, x := range b.points {
			if !slices.ContainsFunc(seen, func(y []float64) bool { return slices.Equal(x, y) }) {
				seen, distances = append(seen, x), append(distances, rmsDistance(x, centre))
			}
		}
		it := v1Iteration{Group: b.group, Size: len(b.points), Distinct: len(distances)}
		if slices.Sort(distances); len(distances) > 0 {
			// The lower quartile ignores the points that step to another integer or are drawn anew.
			it.Distance = distances[len(distances)/4]
		}
		next = append(next, it)
	}
	return next
}

func centreOf(points [][]float64) []float64 {
	centre := make([]float64, len(points[0]))
	for _, x := range points {
		for j, v := range x {
			centre[j] += v / float64(len(points))
		}
	}
	return centre
}

func rmsDistance(x, y []float64) float64 {
	sum := 0.0
	for j, v := range x {
		sum += (v - y[j]) * (v - y[j])
	}
	return math.Sqrt(sum / float64(len(x)))
}

func hashOfPoints(points [][]float64) string {
	var bits []byte
	for _, x := range points {
		for _, v := range x {
			bits = binary.LittleEndian.AppendUint64(bits, math.Float64bits(v))
		}
	}
	return fmt.Sprintf("%x", sha256.Sum256(bits))
}
