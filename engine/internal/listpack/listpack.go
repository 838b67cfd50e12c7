// Package listpack writes Redis's compact lists of strings and integers, or only measures them.
package listpack

import (
	"encoding/binary"
	"math/bits"

	"github.com/slotscope/slotscope/engine/internal/resp"
)

// A listpack has its size and its count, then its elements, then End.
const (
	headerBytes = 4 + 2
	Overhead    = headerBytes + 1
	End         = 0xff
	// Uncounted stands in the header for a count that does not fit it.
	Uncounted = 0xffff
)

// Writer builds one listpack. The zero value is ready.
type Writer struct {
	// Measuring keeps Size and Count, and no bytes.
	Measuring bool
	// Size and Count are those of the elements so far.
	Size, Count int
	out         []byte
}

// Int adds an integer, in the shortest form that holds it.
func (w *Writer) Int(n int64) {
	var head [9]byte
	fits := func(width int) bool { return n>>(width-1) == n>>63 }
	switch {
	case n >= 0 && n < 1<<7:
		w.element(append(head[:0], byte(n)), "")
	case fits(13):
		w.element(append(head[:0], 0xc0|byte(n>>8)&0x1f, byte(n)), "")
	default:
		binary.LittleEndian.PutUint64(head[1:], uint64(n))
		for form, width := range [...]int{2, 3, 4, 8} {
			if head[0] = 0xf1 + byte(form); fits(8 * width) {
				w.element(head[:1+width], "")
				return
			}
		}
	}
}

// String adds a string, as an integer if it is written as one.
func (w *Writer) String(text string) {
	var head [5]byte
	switch n, isInt := resp.ParseInt(text); {
	case isInt:
		w.Int(n)
	case len(text) < 1<<6:
		w.element(append(head[:0], 0x80|byte(len(text))), text)
	case len(text) < 1<<12:
		w.element(append(head[:0], 0xe0|byte(len(text)>>8), byte(len(text))), text)
	default:
		w.element(binary.LittleEndian.AppendUint32(append(head[:0], 0xf0), uint32(len(text))), text)
	}
}

func (w *Writer) element(head []byte, text string) {
	size := len(head) + len(text)
	trailer := TrailerBytes(size)
	w.Size, w.Count = w.Size+size+trailer, w.Count+1
	if w.Measuring {
		return
	}
	w.out = append(append(w.out, head...), text...)
	// Read backwards, a set top bit says that more is to come.
	for i, more := trailer-1, byte(0); i >= 0; i, more = i-1, 0x80 {
		w.out = append(w.out, byte(size>>(7*i))&0x7f|more)
	}
}

// TrailerBytes is the width of the size that follows an element, seven bits to
// a byte. Past the first byte, Redis moves to the next width one value early.
func TrailerBytes(size int) int {
	if size > 127 {
		size++
	}
	return (bits.Len(uint(size)) + 6) / 7
}

// Finish returns the listpack.
func (w *Writer) Finish() []byte {
	out := binary.LittleEndian.AppendUint32(make([]byte, 0, Overhead+w.Size), uint32(Overhead+w.Size))
	out = binary.LittleEndian.AppendUint16(out, uint16(min(w.Count, Uncounted)))
	return append(append(out, w.out...), End)
}
