package hll

import (
	"bytes"
	"math"
	"strconv"
	"testing"
)

func unpack(s Sketch) (all Registers) {
	all.Merge(s)
	return all
}

func TestTheCountIsCloseAndTheSameInBothForms(t *testing.T) {
	s, d := New(), New().Dense()
	for n, next := 1, 1; n <= 100_000; n++ {
		s, _ = s.Add([]byte(strconv.Itoa(n)), 3000)
		if d, _ = d.Add([]byte(strconv.Itoa(n)), 3000); n == next {
			all := unpack(s)
			if math.Abs(float64(all.Count())/float64(n)-1) > 0.02 || all != unpack(d) || s.IsDense() != (n > 1000) {
				t.Errorf("%d elements count as %d, in %d bytes", n, all.Count(), len(s))
			}
			next *= 10
		}
	}
}

func FuzzAnyStringIsRefusedOrStaysSound(f *testing.F) {
	one, _ := New().Add([]byte("a"), 3000)
	for _, seed := range [][]byte{New(), one, one[:len(one)-1], append(New(), 0), New()[:headerBytes], bytes.Repeat([]byte(magic+"\x00\xff\xff\xff"), DenseBytes/8)} {
		f.Add(seed, uint16(registers-1), uint8(3))
	}
	f.Fuzz(func(t *testing.T, text []byte, at uint16, value uint8) {
		s, err := Open(bytes.Clone(text))
		if err != nil || s.Check() != nil {
			return
		}
		index, want := int(at)%registers, unpack(s)
		want[index] = max(want[index], value&registerMask)
		if s, _ = s.Raise(index, value&registerMask, 3000); s.Check() != nil || unpack(s) != want {
			t.Errorf("raising register %d gave %q", index, s)
		}
		want.Count()
	})
}
