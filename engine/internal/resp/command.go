package resp

import (
	"bytes"
	"math"
)

// MaxInline is the longest inline command, and the longest length line.
const MaxInline = 64 << 10

// Limits bound what a client may declare. A declared length allocates nothing.
type Limits struct {
	MaxArgs int64
	MaxBulk int64
	// Guest marks the tighter limits for a client that has yet to authenticate.
	Guest bool
}

// DefaultLimits are Redis's.
var DefaultLimits = Limits{MaxArgs: math.MaxInt32, MaxBulk: 512 << 20}

// GuestLimits apply before AUTH.
var GuestLimits = Limits{MaxArgs: 10, MaxBulk: 16 << 10, Guest: true}

// CommandReader splits a client's bytes into commands.
//
// redcon trusts declared lengths and starts again on every call, so the reader
// first walks a command's frame itself, remembering how far it got, and hands
// redcon only a frame that is whole and within limits. That reads a frame twice,
// which would be a fifth of a GET, so the usual short command takes one pass.
type CommandReader struct {
	// checked is how much of the current frame is known to be good, and
	// missing is how many of its arguments lie beyond that.
	checked int
	missing int64
	args    [][]byte
}

// Next reads the command at the start of buf and returns its size in bytes.
// A size of zero means that more is needed: call again with the same start.
// An empty command has a size but no args. The args point into buf, and are
// valid until the next call. After an error the connection must be closed.
func (r *CommandReader) Next(buf []byte, limits Limits) (args [][]byte, size int, err error) {
	if len(buf) == 0 {
		return nil, 0, nil
	}
	if buf[0] != '*' {
		if bytes.HasPrefix(buf, []byte("\x16\x03")) {
			return nil, 0, ErrTLS
		}
		return r.inline(buf)
	}
	if r.checked == 0 {
		if size := r.short(buf, limits); size > 0 {
			return r.args, size, nil
		}
		count, next, err := readLength(buf, 0, "mbulk count", "multibulk")
		switch {
		case err != nil || next == 0:
			return nil, 0, err
		case count > limits.MaxArgs:
			return nil, 0, limits.exceeded(count, DefaultLimits.MaxArgs, "multibulk")
		case count <= 0:
			return nil, next, nil
		}
		r.checked, r.missing = next, count
	}
	for r.missing > 0 {
		end, err := checkBulk(buf, r.checked, limits)
		if err != nil || end == 0 {
			return nil, 0, err
		}
		r.checked = end
		r.missing--
	}
	size, r.checked = r.checked, 0
	var ok bool
	if r.args, ok = splitFrame(buf[:size], r.args); !ok {
		return nil, 0, protocolError("invalid bulk length")
	}
	return r.args, size, nil
}

// short splits a frame that is whole, right, and has only short lengths, and
// returns its size. For any other it returns zero, and judges nothing.
func (r *CommandReader) short(buf []byte, limits Limits) (size int) {
	count, at := shortLength(buf, 0)
	if count == 0 || int64(count) > limits.MaxArgs {
		return 0
	}
	args := r.args[:0]
	for range count {
		length, start := shortLength(buf, at)
		end := start + length
		if start == 0 || buf[at] != '$' || int64(length) > limits.MaxBulk || end+2 > len(buf) || string(buf[end:end+2]) != "\r\n" {
			return 0
		}
		args, at = append(args, buf[start:end]), end+2
	}
	r.args = args
	return at
}

// checkBulk returns where the argument at buf[at] ends, or zero if it is cut short.
func checkBulk(buf []byte, at int, limits Limits) (end int, err error) {
	if at == len(buf) {
		return 0, nil
	}
	if buf[at] != '$' {
		return 0, protocolError("expected '$', got '" + string(buf[at:at+1]) + "'")
	}
	length, next, err := readLength(buf, at, "bulk count", "bulk")
	switch {
	case err != nil || next == 0:
		return 0, err
	case length > limits.MaxBulk && !limits.Guest:
		return 0, BulkTooLongError(length)
	case length < 0 || length > limits.MaxBulk:
		return 0, limits.exceeded(length, DefaultLimits.MaxBulk, "bulk")
	case int64(len(buf)-next)-2 < length:
		return 0, nil
	}
	return next + int(length) + 2, nil
}

// readLength reads a line such as "$5\r\n" at buf[at], and returns where the
// next begins, or zero if the line is cut short.
func readLength(buf []byte, at int, line, kind string) (n int64, next int, err error) {
	if n, next := shortLength(buf, at); next != 0 {
		return int64(n), next, nil
	}
	cr := bytes.IndexByte(buf[at:], '\r')
	if cr < 0 || at+cr+1 == len(buf) {
		if len(buf)-at > MaxInline {
			return 0, 0, protocolError("too big " + line + " string")
		}
		return 0, 0, nil
	}
	n, ok := ParseInt(buf[at+1 : at+cr])
	if !ok || buf[at+cr+1] != '\n' {
		return 0, 0, protocolError("invalid " + kind + " length")
	}
	return n, at + cr + 2, nil
}

func (l Limits) exceeded(declared, usual int64, kind string) error {
	if l.Guest && declared >= 0 && declared <= usual {
		return protocolError("unauthenticated " + kind + " length")
	}
	return protocolError("invalid " + kind + " length")
}

func (r *CommandReader) inline(buf []byte) (args [][]byte, size int, err error) {
	end := bytes.IndexByte(buf, '\n')
	if end > MaxInline || end < 0 && len(buf) > MaxInline {
		return nil, 0, protocolError("too big inline request")
	}
	if end < 0 {
		return nil, 0, nil
	}
	words, err := SplitWords(string(buf[:end]))
	if err != nil {
		return nil, 0, protocolError("unbalanced quotes in request")
	}
	r.args = r.args[:0]
	for _, word := range words {
		r.args = append(r.args, []byte(word))
	}
	return r.args, end + 1, nil
}

// BulkTooLongError is the declared length of an argument that is over Limits.MaxBulk.
type BulkTooLongError int64

func (BulkTooLongError) Error() string { return protocolError("invalid bulk length").Error() }

func protocolError(cause string) error { return Error("ERR Protocol error: " + cause) }

// ErrTLS answers the start of a TLS handshake. Redis would wait for the end of its line.
const ErrTLS = Error("ERR Protocol error: this is a TLS handshake, and Slotscope does not support TLS")
