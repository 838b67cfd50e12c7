package main

import (
	"fmt"
	"slices"
)

// The opcodes that are told apart here.
const (
	unreachable  = 0x00
	nop          = 0x01
	block        = 0x02
	loop         = 0x03
	ifThen       = 0x04
	orElse       = 0x05
	end          = 0x0b
	br           = 0x0c
	brIf         = 0x0d
	brTable      = 0x0e
	ret          = 0x0f
	call         = 0x10
	callIndirect = 0x11
	drop         = 0x1a
	choose       = 0x1b
	localGet     = 0x20
	localSet     = 0x21
	localTee     = 0x22
	globalGet    = 0x23
	globalSet    = 0x24
	firstLoad    = 0x28
	lastLoad     = 0x35
	lastStore    = 0x3e
	i32Const     = 0x41
	i64Const     = 0x42
	f32Const     = 0x43
	f64Const     = 0x44
	i32Eqz       = 0x45
	i64Eqz       = 0x50
	lastCompare  = 0x66
	i64Add       = 0x7c
	i64Rotr      = 0x8a
	wrap         = 0xa7
	extend       = 0xad
	lastNumeric  = 0xc4
	prefixed     = 0xfc

	// noResult is the type of a block that leaves nothing on the stack.
	noResult = 0x40
)

// instruction has its one number, or its last, in arg. What comes before that is kept as it is encoded.
type instruction struct {
	op      byte
	encoded string
	arg     int64
}

func is(op byte, arg int64) instruction { return instruction{op: op, arg: arg} }

// code is a function's instructions. A rewrite of it may use up the original.
type code []instruction

func (c code) endsWith(ops ...byte) bool {
	return len(c) >= len(ops) && slices.EqualFunc(c[len(c)-len(ops):], ops, func(in instruction, op byte) bool { return in.op == op })
}

func decode(r *reader) (c code) {
	for len(r.rest) > 0 {
		in := instruction{op: r.byte()}
		from := r.rest
		switch op := in.op; {
		case op == brTable:
			r.each(func() { r.unsigned() })
			r.unsigned()
		case op == callIndirect:
			_, _ = r.unsigned(), r.unsigned()
		case op >= firstLoad && op <= lastStore:
			r.unsigned()
		case op == f32Const:
			r.take(4)
		case op == f64Const:
			r.take(8)
		case op == prefixed:
			r.take(operandsOf(r))
		case !hasArg(op) && !standsAlone(op):
			r.fail(fmt.Errorf("opcode %#x is unknown", op))
		}
		in.encoded = string(from[:len(from)-len(r.rest)])
		if in.op == i32Const || in.op == i64Const {
			in.arg = r.signed()
		} else if hasArg(in.op) {
			in.arg = r.unsigned()
		}
		c = append(c, in)
	}
	return c
}

// operandsOf reads the rest of a prefixed opcode, and counts the bytes that follow it.
func operandsOf(r *reader) int64 {
	const lastConversion, memoryCopy, memoryFill = 7, 10, 11
	switch op := r.unsigned(); {
	case op == memoryCopy:
		return 2
	case op == memoryFill:
		return 1
	case op > lastConversion:
		r.fail(fmt.Errorf("opcode %#x %d is unknown", prefixed, op))
	}
	return 0
}

func opens(op byte) bool { return op >= block && op <= ifThen }

// nesting is how an instruction changes the number of open blocks.
func nesting(op byte) int64 {
	switch {
	case opens(op):
		return 1
	case op == end:
		return -1
	}
	return 0
}

func standsAlone(op byte) bool {
	return op >= i32Eqz && op <= lastNumeric || slices.Contains([]byte{unreachable, nop, orElse, end, ret, drop, choose}, op)
}

func hasArg(op byte) bool {
	return opens(op) || op == br || op == brIf || op == call || op >= localGet && op <= globalSet || op >= firstLoad && op <= i64Const
}

// appendTo numbers the functions that it calls afresh.
func (c code) appendTo(b []byte, renumbered []int64) []byte {
	for _, in := range c {
		switch b = append(append(b, in.op), in.encoded...); {
		case in.op == call:
			b = appendUnsigned(b, renumbered[in.arg])
		case in.op == i32Const || in.op == i64Const:
			b = appendSigned(b, in.arg)
		case hasArg(in.op):
			b = appendUnsigned(b, in.arg)
		}
	}
	return b
}
