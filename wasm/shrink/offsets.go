package main

// localSP is where a function keeps its copy of Go's stack pointer.
const localSP = 1

// foldOffsets gives a load or a store the offset that Go adds to the stack pointer in four
// instructions. Other pointers are left alone: their sums may wrap round, and an offset does not.
func (c code) foldOffsets() code {
	if len(c) < 2 || c[0] != is(globalGet, 0) || c[1] != is(localSet, localSP) {
		return c
	}
	out := c[:0]
	for i, in := range c {
		out = append(out, in)
		n := len(out)
		if in.op != wrap || !out.endsWith(localGet, extend, i64Const, i64Add, wrap) || out[n-5].arg != localSP || out[n-3].arg < 0 {
			continue
		}
		if access := c[i+1:].access(); access != nil {
			access.arg += out[n-3].arg
			out = out[:n-4]
		}
	}
	return out
}

// access finds the load or store whose address is on top of the stack as c starts, if only an expression comes first.
func (c code) access() *instruction {
	above := 0
	for i, in := range c {
		if isLoad := in.op >= firstLoad && in.op <= lastLoad; isLoad && above == 0 || in.op > lastLoad && in.op <= lastStore && above == 1 {
			return &c[i]
		}
		taken, ok := operands(in.op)
		if !ok || taken > above {
			break
		}
		above += 1 - taken
	}
	return nil
}

// operands counts what a common instruction takes from the stack, to leave one value there.
func operands(op byte) (count int, ok bool) {
	switch {
	case op == localGet, op == globalGet, op >= i32Const && op <= f64Const:
		return 0, true
	case op == localTee, op >= firstLoad && op <= lastLoad, op == i32Eqz, op == i64Eqz, op >= wrap && op <= lastNumeric:
		return 1, true
	case op > i32Eqz && op <= lastCompare, op >= i64Add && op <= i64Rotr:
		return 2, true
	}
	return 0, false
}
