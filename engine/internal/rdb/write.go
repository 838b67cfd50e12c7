package rdb

import (
	"encoding/binary"
	"fmt"
	"math"

	"github.com/slotscope/slotscope/engine/internal/dialect"
	"github.com/slotscope/slotscope/engine/internal/store"
)

// Write returns a snapshot file. The databases are by index, and may be nil.
func Write(d dialect.Dialect, aux [][2]string, databases []*store.DB, libraries ...string) []byte {
	out := fmt.Appendf(nil, "%s%04d", magic, Version(d))
	for _, field := range aux {
		out = appendString(appendString(append(out, opAux), field[0]), field[1])
	}
	out = appendLibraries(out, libraries)
	for index, db := range databases {
		if db == nil || db.Len() == 0 {
			continue
		}
		out = appendLength(append(out, opSelect), index)
		out = appendLength(appendLength(append(out, opResize), db.Len()), db.Expiring())
		for key, item := range db.All() {
			if atMs, expires := db.ExpiresMs(item); expires {
				out = binary.LittleEndian.AppendUint64(append(out, opExpireMs), uint64(atMs))
			}
			kind := typeOf(d, item.Value)
			out = appendValue(appendString(append(out, kind), key), item.Value, kind)
		}
	}
	return appendChecksum(append(out, opEnd))
}

// Dump returns a value as DUMP gives it and RESTORE takes it.
func Dump(d dialect.Dialect, value store.Value) []byte {
	kind := typeOf(d, value)
	out := appendValue([]byte{kind}, value, kind)
	return appendChecksum(binary.LittleEndian.AppendUint16(out, uint16(Version(d))))
}

func appendChecksum(out []byte) []byte { return binary.LittleEndian.AppendUint64(out, checksum(out)) }

func typeOf(d dialect.Dialect, value store.Value) byte {
	switch value.(type) {
	case *store.List:
		return typeList
	case *store.Set:
		return typeSet
	case *store.SortedSet:
		return typeSortedSet
	case *store.Hash:
		return typeHash
	case *store.Stream:
		if d.Has(dialect.RDB11) {
			return typeStreamWithActivity
		}
		return typeStream
	}
	return typeString
}

func appendValue(out []byte, value store.Value, kind byte) []byte {
	if s, isStream := value.(*store.Stream); isStream {
		return appendStream(out, s, kind)
	}
	out = appendLength(out, value.Len())
	switch v := value.(type) {
	case store.String:
		out = append(out, v.Bytes()...)
	case *store.List:
		for i := range v.Len() {
			out = appendString(out, v.At(i))
		}
	case *store.Set:
		for i := range v.Len() {
			out = appendString(out, v.NameAt(i))
		}
	case *store.SortedSet:
		for i := range v.Len() {
			out = binary.LittleEndian.AppendUint64(appendString(out, v.NameAt(i)), math.Float64bits(v.ScoreAt(i)))
		}
	case *store.Hash:
		for field, text := range v.All() {
			out = appendString(appendString(out, field), text)
		}
	}
	return out
}

func appendString(out []byte, s string) []byte { return append(appendLength(out, len(s)), s...) }

func appendLength(out []byte, length int) []byte { return appendNumber(out, uint64(length)) }

func appendNumber(out []byte, n uint64) []byte {
	switch {
	case n < 1<<6:
		return append(out, byte(n))
	case n < 1<<14:
		return append(out, length14Bits|byte(n>>8), byte(n))
	case n < 1<<32:
		return binary.BigEndian.AppendUint32(append(out, length32Bits), uint32(n))
	default:
		return binary.BigEndian.AppendUint64(append(out, length64Bits), n)
	}
}
