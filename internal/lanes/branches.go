package lanes

import "slices"

// A vector computes both sides of a choice, but a single lane can skip what
// only the side not taken needs.

// maxBranchWork bounds the search for such nodes, which nested choices repeat.
const maxBranchWork = 1 << 20

// emitBranch emits one side of a choice behind the skip, if that can pay.
func (c *compiler) emitBranch(skip Op, condition int32, side Node) {
	if c.slotOf[side] >= 0 || c.uses[side] > 1 || c.nodes[side].op >= input || c.branchWork > maxBranchWork {
		return
	}
	own, shared := c.divide(side)
	if own == 1 && c.nodes[side].op < Sin {
		return
	}
	for _, id := range shared {
		c.emit(id)
	}
	start := len(c.branching)
	c.branching = append(c.branching, instruction{int32(skip), 0, condition})
	c.emit(side)
	c.branching[start][4] = int32(len(c.branching) - start - 1)
}

// divide counts the pending nodes that only side needs, and lists those that others need too.
func (c *compiler) divide(side Node) (own int, shared []Node) {
	reads := map[Node]int32{}
	for queue := []Node{side}; len(queue) > 0; queue, own = queue[1:], own+1 {
		operands, count := c.nodes[queue[0]].operands()
		for _, id := range operands[:count] {
			if c.slotOf[id] >= 0 || c.nodes[id].op >= input {
				continue
			}
			if reads[id]++; reads[id] == 1 {
				shared = append(shared, id)
			}
			if reads[id] == c.uses[id] {
				queue = append(queue, id)
			}
		}
	}
	c.branchWork += own
	return own, slices.DeleteFunc(shared, func(id Node) bool { return reads[id] == c.uses[id] })
}
