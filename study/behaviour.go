package study

import "github.com/ampo-go/ampo/ampo"

const groupCount = int(ampo.Migrating) + 1

// Behaviour says how a run searched, as in section V of the paper.
type Behaviour struct {
	// Groups is indexed by [ampo.Group].
	Groups []GroupBehaviour
	// ResetRate is the share of the iterations with a reset.
	ResetRate float64
}

// GroupBehaviour describes one group over a run.
type GroupBehaviour struct {
	// Size and Step are the means of [ampo.GroupProgress] over all iterations.
	Size, Step float64
	// Contribution is the group's share of the iterations that found a better point.
	Contribution float64
}

// MeanBehaviour averages over the trials. It is nil if none has a Behaviour.
func (s Series) MeanBehaviour() *Behaviour {
	if len(s.Trials) == 0 || s.Trials[0].Behaviour == nil {
		return nil
	}
	n := float64(len(s.Trials))
	mean := &Behaviour{Groups: make([]GroupBehaviour, groupCount)}
	for _, t := range s.Trials {
		mean.ResetRate += t.Behaviour.ResetRate / n
		for i, g := range t.Behaviour.Groups {
			mean.Groups[i].Size += g.Size / n
			mean.Groups[i].Step += g.Step / n
			mean.Groups[i].Contribution += g.Contribution / n
		}
	}
	return mean
}

// behaviourTally holds sums over the iterations.
type behaviourTally struct {
	groups                           [groupCount]GroupBehaviour
	iterations, improvements, resets float64
}

func (t *behaviourTally) add(p *ampo.Progress) {
	t.iterations++
	if p.Reset {
		t.resets++
	}
	if p.Improved {
		t.improvements++
		t.groups[p.Finder].Contribution++
	}
	for i, g := range p.Groups {
		t.groups[i].Size += float64(g.Size)
		t.groups[i].Step += g.Step
	}
}

func (t *behaviourTally) behaviour() *Behaviour {
	iterations, improvements := max(1, t.iterations), max(1, t.improvements)
	b := &Behaviour{ResetRate: t.resets / iterations}
	for _, sum := range t.groups {
		b.Groups = append(b.Groups, GroupBehaviour{
			Size: sum.Size / iterations, Step: sum.Step / iterations, Contribution: sum.Contribution / improvements,
		})
	}
	return b
}
