package main

import (
	"bytes"
	"math"
	"slices"
	"strings"
	"testing"
)

// That a whole module still runs as it did is tested in package web, on the scenarios' traces.

var (
	entry          = code{is(globalGet, 0), is(localSet, localSP)}
	open, shut     = is(block, noResult), is(end, 0)
	i64Load, store = instruction{op: 0x29, encoded: "\x03"}, instruction{op: 0x37, encoded: "\x03"}
)

func expect(t *testing.T, got code, want ...code) {
	t.Helper()
	if !slices.Equal(got, slices.Concat(want...)) {
		t.Errorf("got  %v\nwant %v", got, slices.Concat(want...))
	}
}

func TestNumbersComeBackAsTheyWere(t *testing.T) {
	for _, n := range []int64{0, 63, 64, -64, -65, 1 << 31, math.MaxInt64, math.MinInt64} {
		if r := (&reader{rest: appendSigned(nil, n)}); r.signed() != n || len(r.rest) > 0 || r.err != nil {
			t.Errorf("%d does not", n)
		}
	}
}

func TestOnlyForwardJumpsLeaveTheTable(t *testing.T) {
	head := code{is(loop, noResult), open, open, open, is(localGet, resumeAt), {op: brTable, encoded: "\x03\x00\x00\x01\x02"}, shut}
	jump := func(to, depth int64) code { return code{is(i32Const, to), is(localSet, resumeAt), is(br, depth)} }
	whole := slices.Concat(head, code{is(ifThen, noResult)}, jump(3, 3), code{shut, shut}, jump(2, 1), code{shut, shut, shut})
	expect(t, slices.Clone(whole).jumpDirectly(), head, code{is(brIf, 1), shut}, jump(2, 1), code{shut, shut, shut})

	reads := slices.Insert(whole, len(whole)-2, is(localGet, resumeAt))
	expect(t, slices.Clone(reads).jumpDirectly(), reads)
}

func TestAnUnwindingBranchBecomesAReturn(t *testing.T) {
	last := code{shut, is(unreachable, 0), shut, is(i32Const, 1), shut}
	expect(t, slices.Concat(entry, code{open, open, is(brIf, 0), is(brIf, 1)}, last).unwindInPlace(),
		entry, code{open, open, is(brIf, 0), is(ifThen, noResult), is(i32Const, 1), is(ret, 0), shut}, last)
}

func TestAnOffsetGoesToTheAccessThatUsesIt(t *testing.T) {
	address := func(local, offset int64) code {
		return code{is(localGet, local), is(extend, 0), is(i64Const, offset), is(i64Add, 0), is(wrap, 0)}
	}
	at := func(in instruction, offset int64) instruction { return instruction{in.op, in.encoded, offset} }
	sp := is(localGet, localSP)
	expect(t, slices.Concat(entry, address(localSP, 8), address(localSP, 16), code{i64Load, store}).foldOffsets(),
		entry, code{sp, sp, at(i64Load, 16), at(store, 8)})
	for _, kept := range []code{
		append(address(2, 8), i64Load), append(address(localSP, -8), i64Load), append(address(localSP, 8), is(localTee, 2), i64Load),
		append(address(localSP, 8), store),
	} {
		expect(t, slices.Concat(entry, kept).foldOffsets(), entry, kept)
	}
}

func TestDataIsJoinedAcrossShortGaps(t *testing.T) {
	segment := func(at int64, data string) []byte { return appendSized(appendPlace(nil, at), []byte(data)) }
	got, err := joinData(&reader{rest: slices.Concat([]byte{3}, segment(0, "a"), segment(3, "b"), segment(9000, "c"))})
	if want := slices.Concat([]byte{2}, segment(0, "a\x00\x00b"), segment(9000, "c")); err != nil || !bytes.Equal(got, want) {
		t.Errorf("got %q, %v", got, err)
	}
}

func TestWhatIsNotUnderstoodIsRefused(t *testing.T) {
	for file, want := range map[string]string{
		"text":                  "not WebAssembly",
		header + "\x0a\x09":     "ends too soon",
		header + "\x0c\x01\x00": "section of kind 12",
		header + "\x03\x02\x01\x00\x0a\x05\x01\x03\x00\xfd\x0b": "opcode 0xfd is unknown",
	} {
		if _, err := shrink([]byte(file)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gives %v, not %q", file, err, want)
		}
	}
}
