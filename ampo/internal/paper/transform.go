package paper

import (
	"bytes"

	"github.com/ampo-go/ampo/ampo/internal/search"
	"github.com/ampo-go/ampo/kernels"
)

// Transform is Algorithm 3. The sources, best first, are paired with the random
// individuals, worst first. A partner that turns local copies its source, and
// one that turns global takes half of its coordinates.
func (m *Main) Transform() {
	roles := m.roles
	if m.settled = bytes.IndexByte(roles, search.Random) < 0; m.settled {
		return
	}
	sources, randoms, count := m.lists[0], m.lists[1], 0
	for rank, i := range m.order {
		sources[rank-count], randoms[count] = i, i
		count += search.Bit(roles[i] == search.Random)
	}

	toLocal := [...]float64{search.Local: m.rules.LocalToLocal, search.Leader: m.rules.LeaderToLocal}
	copiers, copied, crossers, crossed := m.lists[2], m.lists[3], m.lists[4], m.lists[5]
	pairs, locals := min(count, len(roles)-count), 0
	for k, u := range m.random.Uniforms(pairs) {
		source, partner := sources[k], randoms[count-1-k]
		local := search.Bit(u < toLocal[roles[source]])
		roles[partner] = search.Global + search.Group(local)
		copiers[locals], copied[locals] = partner, source
		crossers[k-locals], crossed[k-locals] = partner, source
		locals += local
	}
	kernels.CopyRows(m.X, m.X, copiers[:locals], copied)
	m.random.Cross(&m.X, crossers[:pairs-locals], crossed)
}
