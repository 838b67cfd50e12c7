// Package resp reads and writes the Redis protocol, RESP2 and RESP3.
package resp

import (
	"math"
	"strconv"
)

// Writer builds replies in the shapes of the connection's protocol.
type Writer struct {
	Buf   []byte
	RESP3 bool
	// ShortDoubles chooses FormatShortDouble.
	ShortDoubles bool
}

// OK writes +OK.
func (w *Writer) OK() { w.Buf = append(w.Buf, "+OK\r\n"...) }

// Status writes a simple string. Line breaks become spaces.
func (w *Writer) Status(s string) { w.Buf = appendStatus(w.Buf, s) }

// Error writes an error, whose first word is its code. Line breaks become
// spaces, so a user's text in it cannot end the reply early.
func (w *Writer) Error(s string) { w.Buf = appendError(w.Buf, s) }

// Int writes an integer.
func (w *Writer) Int(n int) { w.Int64(int64(n)) }

// Int64 writes an integer.
func (w *Writer) Int64(n int64) { w.Buf = appendInt(w.Buf, n) }

// Flag writes the integer 1 or 0.
func (w *Writer) Flag(set bool) {
	if set {
		w.Int(1)
	} else {
		w.Int(0)
	}
}

// Bulk writes a binary-safe string.
func (w *Writer) Bulk(b []byte) { w.Buf = appendBulk(w.Buf, b) }

// BulkString writes a binary-safe string.
func (w *Writer) BulkString(s string) { w.Buf = appendBulkString(w.Buf, s) }

// BulkInt writes an integer as a string.
func (w *Writer) BulkInt(n int64) { w.Buf = appendBulkInt(w.Buf, n) }

// Strings writes an array of strings.
func (w *Writer) Strings(items ...string) {
	w.Array(len(items))
	for _, s := range items {
		w.BulkString(s)
	}
}

// Verbatim writes text that is meant to be shown as it is.
func (w *Writer) Verbatim(text string) {
	if !w.RESP3 {
		w.BulkString(text)
		return
	}
	w.header('=', len("txt:")+len(text))
	w.Buf = append(append(append(w.Buf, "txt:"...), text...), '\r', '\n')
}

// Null writes a missing string.
func (w *Writer) Null() { w.either("$-1\r\n", "_\r\n") }

// NullArray writes a missing array.
func (w *Writer) NullArray() { w.either("*-1\r\n", "_\r\n") }

// Bool writes a boolean, which RESP2 shows as an integer.
func (w *Writer) Bool(b bool) {
	if b {
		w.either(":1\r\n", "#t\r\n")
	} else {
		w.either(":0\r\n", "#f\r\n")
	}
}

// Double writes a floating-point number.
func (w *Writer) Double(f float64) { w.DoubleText(w.FormatDouble(f)) }

// FormatDouble gives the text that Double would write.
func (w *Writer) FormatDouble(f float64) string {
	if w.ShortDoubles {
		return FormatShortDouble(f)
	}
	return FormatDouble(f)
}

// DoubleText writes one that has been formatted.
func (w *Writer) DoubleText(text string) {
	if !w.RESP3 {
		w.BulkString(text)
		return
	}
	w.Buf = append(append(append(w.Buf, ','), text...), '\r', '\n')
}

// Array starts an array of n items.
func (w *Writer) Array(n int) { w.Buf = appendArray(w.Buf, n) }

// Map starts a map of n pairs.
func (w *Writer) Map(n int) { w.aggregate('%', n, 2*n) }

// Key starts an entry of a map. Its value comes next.
func (w *Writer) Key(name string) *Writer {
	w.BulkString(name)
	return w
}

// Text writes an entry of a map whose value is a string.
func (w *Writer) Text(name, value string) { w.Key(name).BulkString(value) }

// Number writes an entry of a map whose value is an integer.
func (w *Writer) Number(name string, value int64) { w.Key(name).Int64(value) }

// Set starts a set of n items.
func (w *Writer) Set(n int) { w.aggregate('~', n, n) }

// Push starts an out-of-band message of n items.
func (w *Writer) Push(n int) { w.aggregate('>', n, n) }

func (w *Writer) aggregate(prefix byte, n, flat int) {
	if w.RESP3 {
		w.header(prefix, n)
	} else {
		w.Array(flat)
	}
}

func (w *Writer) header(prefix byte, n int) {
	w.Buf = append(strconv.AppendInt(append(w.Buf, prefix), int64(n), 10), '\r', '\n')
}

func (w *Writer) either(resp2, resp3 string) {
	if w.RESP3 {
		w.Buf = append(w.Buf, resp3...)
	} else {
		w.Buf = append(w.Buf, resp2...)
	}
}

// FormatDouble writes f as Redis 7.0 does: 17 significant digits.
func FormatDouble(f float64) string {
	switch {
	case math.IsInf(f, 1):
		return "inf"
	case math.IsInf(f, -1):
		return "-inf"
	case math.IsNaN(f):
		return "nan"
	}
	return strconv.FormatFloat(f, 'g', 17, 64)
}

// AppendCommand appends a command as a client sends it.
func AppendCommand[S string | []byte](buf []byte, args ...S) []byte {
	w := Writer{Buf: buf}
	w.Array(len(args))
	for _, arg := range args {
		w.header('$', len(arg))
		w.Buf = append(append(w.Buf, arg...), '\r', '\n')
	}
	return w.Buf
}
