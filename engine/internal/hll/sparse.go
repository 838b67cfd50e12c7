package hll

import (
	"fmt"
	"slices"
	"strings"
)

// A sparse sketch is a list of runs, each with its numbers less one:
//
//	00llllll            up to 64 zeros
//	01llllll llllllll   up to 16,384 zeros
//	1vvvvvll            up to 4 registers of a value up to 32
const (
	longZerosTag = 0x40
	valueTag     = 0x80
	shortZeros   = 64
	mostValue    = 32
	mostRepeats  = 4
)

// run is registers in a row that have one value.
type run struct {
	value  uint8
	length int
}

// runAt reads a run, and says how many bytes it takes. One that is cut short is longer than any sketch.
func (s Sketch) runAt(at int) (_ run, size int) {
	switch b := s[at]; {
	case b >= valueTag:
		return run{(b-valueTag)/mostRepeats + 1, int(b%mostRepeats) + 1}, 1
	case b < longZerosTag:
		return run{length: int(b) + 1}, 1
	case at+1 < len(s):
		return run{length: int(b-longZerosTag)<<8 + int(s[at+1]) + 1}, 2
	}
	return run{length: registers + 1}, 1
}

func appendRun(s []byte, r run) []byte {
	switch last := r.length - 1; {
	case r.length == 0:
		return s
	case r.value > 0:
		return append(s, valueTag+(r.value-1)*mostRepeats+byte(last))
	case r.length <= shortZeros:
		return append(s, byte(last))
	default:
		return append(s, longZerosTag+byte(last>>8), byte(last))
	}
}

// raiseSparse splits the run that holds the register. It changes nothing unless the result fits.
func (s Sketch) raiseSparse(index int, value uint8, mostBytes int64) (_ Sketch, raised, fits bool) {
	if value > mostValue {
		return s, false, false
	}
	previous, at := headerBytes, headerBytes
	r, size := s.runAt(at)
	for index >= r.length {
		previous, at, index = at, at+size, index-r.length
		r, size = s.runAt(at)
	}
	if r.value >= value {
		return s, false, true
	}
	pieces := make([]byte, 0, 5)
	for _, piece := range [...]run{{r.value, index}, {value, 1}, {r.value, r.length - index - 1}} {
		pieces = appendRun(pieces, piece)
	}
	if growth := len(pieces) - size; growth > 0 && int64(len(s)+growth) > mostBytes {
		return s, false, false
	}
	return slices.Replace(s, at, at+size, pieces...).joinFrom(previous), true, true
}

// joinFrom joins neighbours of one value. It looks no further than Redis does, or the bytes would differ.
func (s Sketch) joinFrom(at int) Sketch {
	const steps = 5
	for step := 0; step < steps && at+1 < len(s); step++ {
		r, size := s.runAt(at)
		if next, _ := s.runAt(at + 1); r.value > 0 && r.value == next.value && r.length+next.length <= mostRepeats {
			s[at] += byte(next.length)
			s = slices.Delete(s, at+1, at+2)
		} else {
			at += size
		}
	}
	return s
}

// Runs lists a sparse sketch's runs, as PFDEBUG DECODE does.
func (s Sketch) Runs() string {
	var words []string
	for at := headerBytes; at < len(s); {
		r, size := s.runAt(at)
		if at += size; r.value > 0 {
			words = append(words, fmt.Sprintf("v:%d,%d", r.value, r.length))
		} else {
			words = append(words, fmt.Sprintf("%c:%d", "zZ"[size-1], r.length))
		}
	}
	return strings.Join(words, " ")
}
