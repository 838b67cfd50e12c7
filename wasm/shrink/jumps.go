package main

import "slices"

// Go gives a function one shape, so that a goroutine can resume anywhere in it:
//
//	block              leaving this one unwinds the stack
//	  loop
//	    block ... block  br_table on local 0  end
//	    part 0  end  part 1  end ...  the last part
//	  end
//	end  return 1
//
// Every jump sets local 0 and goes round the loop, through the table.
const resumeAt = 0

// dispatch finds the loop and the table, and the part that this gives for each value of
// local 0. There are no parts if the function has another shape, or another use for local 0.
func (c code) dispatch() (top, table int, parts []int64) {
	top = slices.IndexFunc(c, func(in instruction) bool { return in.op == loop })
	table = slices.IndexFunc(c, func(in instruction) bool { return in.op == brTable })
	if top < 0 || table < top+2 || c[table-1] != is(localGet, resumeAt) ||
		slices.ContainsFunc(c[top+1:table-1], func(in instruction) bool { return in != is(block, noResult) }) {
		return 0, 0, nil
	}
	for i := table; i < len(c); i++ {
		// A call through a pointer keeps its target there, for a moment.
		if c[i] == is(localGet, resumeAt) && c[i-2] != is(localSet, resumeAt) {
			return 0, 0, nil
		}
	}
	r := &reader{rest: []byte(c[table].encoded)}
	r.each(func() { parts = append(parts, r.unsigned()) })
	return top, table, append(parts, r.unsigned())
}

// jumpDirectly makes each forward jump a branch out of the block that ends at its target.
func (c code) jumpDirectly() code {
	top, table, parts := c.dispatch()
	if parts == nil {
		return c
	}
	// Depths count the blocks that are open inside the loop. Part p starts where that of depth blocks-p ends.
	blocks := int64(table - top - 2)
	depth, stillOpen := blocks, blocks
	out := c[:table+1]
	for _, in := range c[table+1:] {
		depth += nesting(in.op)
		stillOpen = min(stillOpen, depth)
		switch n := len(out); {
		case in == is(br, depth) && out.endsWith(i32Const, localSet) && out[n-1].arg == resumeAt:
			if target := blocks - parts[min(uint64(out[n-2].arg), uint64(len(parts)-1))]; target <= stillOpen {
				out, in = out[:n-2], is(br, depth-target)
			}
		case in.op == end && out.endsWith(ifThen, br) && out[n-1].arg > 0:
			out, in = out[:n-2], is(brIf, out[n-1].arg-1)
		}
		out = append(out, in)
	}
	return out
}

// unwindInPlace spells out the return that may follow each call. That is longer than a
// branch to the function's end, but the same every time, where the branch's depth is not.
func (c code) unwindInPlace() code {
	if len(c) < 3 || c[2] != is(block, noResult) || !c.endsWith(unreachable, end, i32Const, end) {
		return c
	}
	out, depth := make(code, 0, 2*len(c)), int64(0)
	for i, in := range c {
		if depth += nesting(in.op); depth == 0 && i > 2 && i < len(c)-3 {
			return c
		}
		if in == is(brIf, depth-1) {
			out = append(out, is(ifThen, noResult), c[len(c)-2], is(ret, 0), is(end, 0))
		} else {
			out = append(out, in)
		}
	}
	return out
}
