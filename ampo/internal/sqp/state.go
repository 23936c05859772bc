package sqp

import (
	"github.com/ampo-go/ampo/ampo/internal/snapshot"
)

// Visit saves or restores a run that has been started.
func (s *Search) Visit(c *snapshot.Codec) {
	c.Int((*int)(&s.phase), int(evaluating), int(landing))
	c.Count(&s.iteration, &s.noise.estimates, &s.letdowns)
	c.Int(&s.noise.heardAt, -1, s.iteration)
	c.Float(&s.pace, &s.misfit, &s.gained, &s.noise.factor, &s.noise.spacing)
	c.Floats(s.at.x[:s.space.Dim], s.at.values)
	for k := range s.variables {
		s.variables[k].visit(c)
	}
	s.visitDifferences(c)
	s.step.visit(c)
	s.line.visit(c, s.space.Dim)
	s.valley.visit(c)
	c.Section("model", 1, s.model.visit)
	if s.fit != nil {
		c.Section("residuals", 1, s.fit.visit)
	}
	if c.Reading() {
		s.state = Running
		s.readBounds()
	}
}

func (v *variable) visit(c *snapshot.Codec) {
	c.Float(&v.unit, &v.size, &v.firstSize, &v.reach, &v.h, &v.down, &v.up)
	c.Bool(&v.logarithmic)
	c.Int(&v.wall, -1, 1)
}

func (d *differences) visitDifferences(c *snapshot.Codec) {
	c.Matrix(d.slopes, d.bends)
	c.Floats(d.rounding)
	c.Bool(&d.central, &d.coarse, &d.measured)
	c.Count(&d.pass, &d.doubts, &d.age)
	queued := len(d.queue)
	c.Int(&queued, 1, d.slopes.Cols)
	d.queue = d.queue[:queued]
	c.Indices(d.queue, d.slopes.Cols)
	c.Int(&d.done, 0, queued)
	c.Int(&d.again, 0, d.done)
}

func (w *valley) visit(c *snapshot.Codec) {
	c.Bool(&w.travelling)
	c.Int(&w.count, 0, marks)
	c.Matrix(w.marks)
	c.Floats(w.values[:])
}

func (t *step) visit(c *snapshot.Codec) {
	c.Floats(t.d, t.p, t.bend, t.bendP, t.multipliers, t.penalties, t.gradient, t.down, t.up)
	c.Float(&t.slope, &t.radius)
	c.Bool(&t.modelled, &t.taken, &t.restoring)
}

func (l *line) visit(c *snapshot.Codec, dim int) {
	c.Float(&l.alpha, &l.longest, &l.start, &l.least)
	c.Floats(l.best.x[:dim], l.best.values, l.d, l.p)
	for _, s := range []*sample{&l.further, &l.below, &l.middle, &l.above} {
		c.Float(&s.alpha, &s.merit)
	}
	c.Count(&l.trials, &l.corrections)
}
