package data

import (
	"github.com/slotscope/slotscope/engine/internal/command/argv"
	"github.com/slotscope/slotscope/engine/internal/keyspace"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/internal/store"
)

// Text returns a string's bytes, which are none for a missing key.
func (c *Call) Text(key []byte, why keyspace.Purpose) (text []byte, found bool, err error) {
	value, err := Find[store.String](c, key, why)
	if value == nil {
		return nil, false, err
	}
	return value.Bytes(), true, nil
}

// CheckStringSize refuses a string that would grow too long.
func (c *Call) CheckStringSize(offset int64, added int) error {
	if !c.Server.Replaying() && offset > c.Server.Limits().MaxBulk-int64(added) {
		return resp.Error("ERR string exceeds maximum allowed size (proto-max-bulk-len)")
	}
	return nil
}

// Padded adds zero bytes to text that is shorter than length.
func Padded(text []byte, length int) []byte {
	return append(text, make([]byte, max(0, length-len(text)))...)
}

// StringSpan is span for strings, where an end before the first byte means the first byte.
func StringSpan(start, end int64, length int) (from, to int) {
	return argv.Span(start, max(end, -int64(length)), length)
}
