package search

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/ampo-go/ampo/ampo/internal/snapshot"
	"github.com/ampo-go/ampo/soa"
)

func seededSource(dim int, seed uint64) *Source {
	s := NewSource(dim, 300)
	s.Seed(seed)
	return s
}

// checkSample is the Kolmogorov-Smirnov test at the 0.1% level. It also fails if a value is handed out twice.
func checkSample(t *testing.T, what string, values []float64, cdf func(float64) float64) {
	t.Helper()
	sorted, n := slices.Sorted(slices.Values(values)), float64(len(values))
	for i, v := range sorted {
		if math.Abs(cdf(v)-(float64(i)+0.5)/n) > 1.95/math.Sqrt(n) {
			t.Fatalf("%s: value %d of %v is %v, which has the share %v below it", what, i, n, v, cdf(v))
		}
	}
	if repeats := len(values) - len(slices.Compact(sorted)); repeats > 0 {
		t.Errorf("%s: %d values repeat", what, repeats)
	}
}

func TestDrawsHaveTheirDistributionsInAnyAmounts(t *testing.T) {
	s := seededSource(3, 1)
	var single, uniforms, deviates []float64
	for n := 1; n <= 300; n += 3 {
		uniforms, deviates = append(uniforms, s.Uniforms(n)...), append(deviates, s.Deviates(n)...)
		for range n {
			single = append(single, s.Uniform())
		}
	}
	normals := make([]float64, 20*drawWords+3)
	s.Normals(normals)
	checkSample(t, "Uniform", single, distuv.UnitUniform.CDF)
	checkSample(t, "Uniforms", uniforms, distuv.UnitUniform.CDF)
	checkSample(t, "Deviates", deviates, distuv.UnitNormal.CDF)
	checkSample(t, "Normals", normals, distuv.UnitNormal.CDF)
}

func TestDrawFillsTheListedRowsOnly(t *testing.T) {
	for _, dim := range []int{3, drawWords + 1} {
		space := NewSpace(slices.Repeat([]float64{2}, dim), slices.Repeat([]float64{6}, dim))
		x := soa.NewMatrix(2+10_000/dim, dim)
		seededSource(dim, 1).Draw(space.Box, &x, Sequence(x.Rows)[1:])
		var values []float64
		for i := 1; i < x.Rows; i++ {
			values = append(values, x.Row(i)...)
		}
		checkSample(t, "Draw", values, distuv.Uniform{Min: 2, Max: 6}.CDF)
		if slices.Max(x.Row(0)) != 0 {
			t.Error("a row that was not listed changed")
		}
	}
}

func TestSuccessivePicksFromOneWordAreIndependent(t *testing.T) {
	const first, second, each = 5, 7, 1000
	s, counts := seededSource(1, 1), make([]float64, first*second)
	for range first * second * each {
		a, rest := Pick(s.Word(), first)
		b, _ := Pick(rest, second)
		counts[a*second+b]++
	}
	limit := distuv.ChiSquared{K: first*second - 1}.Quantile(0.999)
	if got := stat.ChiSquare(counts, slices.Repeat([]float64{each}, len(counts))); got > limit {
		t.Errorf("χ² is %.1f, want %.1f at most", got, limit)
	}
}

// mixedDraws uses every stream and stock of a source.
func mixedDraws(s *Source, rounds int) (values []float64) {
	for range rounds {
		values = append(values, s.Uniform(), float64(s.Words(1)[0])/(1<<64))
		values = append(values, s.Uniforms(7)...)
		values = append(values, s.Deviates(5)...)
	}
	return values
}

func TestSeedingAgainRepeatsTheStream(t *testing.T) {
	s := seededSource(3, 1)
	want := mixedDraws(s, 50)
	if s.Seed(1); !slices.Equal(mixedDraws(s, 50), want) {
		t.Error("the second stream differs")
	}
}

func TestNearbySeedsGiveUnrelatedStreams(t *testing.T) {
	const seeds = 2000
	s := seededSource(1, 0)
	var scalars, vectors []float64
	for seed := range uint64(seeds) {
		s.Seed(seed)
		scalars, vectors = append(scalars, s.Uniform()), append(vectors, s.Uniforms(1)[0])
	}
	for name, firsts := range map[string][]float64{"Uniform": scalars, "Uniforms": vectors} {
		checkSample(t, name, firsts, distuv.UnitUniform.CDF)
		if r := stat.Correlation(firsts[1:], firsts[:seeds-1], nil); math.Abs(r) > 3.3/math.Sqrt(seeds) {
			t.Errorf("%s: the first draws of successive seeds have the correlation %.3f", name, r)
		}
	}
}

func TestARestoredSourceGoesOnWithTheSameStream(t *testing.T) {
	for _, rounds := range []int{0, 1, 40} {
		original, restored := seededSource(3, 1), seededSource(3, 2)
		mixedDraws(original, rounds)
		state, err := snapshot.Encode(original.Visit)
		if err == nil {
			err = snapshot.Decode(state, restored.Visit)
		}
		if err != nil {
			t.Fatal(err)
		}
		if !slices.Equal(mixedDraws(original, 50), mixedDraws(restored, 50)) {
			t.Errorf("the source saved after %d rounds goes on differently", rounds)
		}
	}
}
