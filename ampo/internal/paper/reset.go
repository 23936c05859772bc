package paper

// Reset is Algorithm 5. If the transformation found no random individual, a
// random share of the worst start afresh one group down: a local as a global,
// and a global as a random one. It reports whether it ran.
func (m *Main) Reset() bool {
	if !m.settled {
		return false
	}
	// The paper draws the share from [0.1, 0.9].
	share := 0.1 + float64(0.8*m.random.Uniform())
	worst := m.lists[0][:int(share*float64(len(m.order)))]
	rank := len(m.order) - 1
	for k := range worst {
		if int(m.order[rank]) == m.leader {
			rank--
		}
		worst[k] = m.order[rank]
		m.roles[worst[k]]--
		rank--
	}
	m.initialize(worst)
	return true
}
