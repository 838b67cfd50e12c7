package rdb

import (
	"strconv"

	"github.com/slotscope/slotscope/engine/internal/listpack"
)

// packedEnd also ends a ziplist and a zipmap.
const packedEnd = listpack.End

// packed reads a listpack or a ziplist. Both have their size, then after some
// bytes their count, then elements up to an end mark.
func (r *reader) packed(name string, skip uint64, element func(*reader) string) []string {
	data := r.borrow()
	in := reader{rest: data}
	size := in.littleEndian(4)
	in.take(skip)
	count := in.littleEndian(2)
	var elements []string
	for len(in.rest) > 0 && in.rest[0] != packedEnd {
		elements = append(elements, element(&in))
	}
	r.fail(in.err)
	if size != uint64(len(data)) || len(in.rest) != 1 || count != listpack.Uncounted && count != uint64(len(elements)) {
		r.failf("a %s does not match its header", name)
	}
	return elements
}

func (r *reader) listpack() []string { return r.packed("listpack", 0, listpackElement) }

func (r *reader) ziplist() []string { return r.packed("ziplist", 4, ziplistElement) }

func listpackElement(r *reader) (element string) {
	before := len(r.rest)
	switch first := uint64(r.byte()); {
	case first < 0x80:
		element = strconv.FormatUint(first, 10)
	case first < 0xc0:
		element = string(r.take(first & 0x3f))
	case first < 0xe0:
		const spare = 64 - 13
		element = strconv.FormatInt(int64((first<<8|r.bigEndian(1))<<spare)>>spare, 10)
	case first < 0xf0:
		element = string(r.take((first&0x0f)<<8 | r.bigEndian(1)))
	case first == 0xf0:
		element = string(r.take(r.littleEndian(4)))
	case first <= 0xf3:
		element = r.decimal(first - 0xf1 + 2)
	case first == 0xf4:
		element = r.decimal(8)
	default:
		r.failf("a listpack element starts with the unknown byte %#x", first)
	}
	r.take(uint64(listpack.TrailerBytes(before - len(r.rest))))
	return element
}

func ziplistElement(r *reader) string {
	const longPreviousSize = 0xfe
	if r.byte() == longPreviousSize {
		r.take(4)
	}
	switch first := r.byte(); {
	case first <= length32Bits:
		return string(r.take(r.lengthFrom(first)))
	case first == 0xfe:
		return r.decimal(1)
	case first == 0xc0:
		return r.decimal(2)
	case first == 0xf0:
		return r.decimal(3)
	case first == 0xd0:
		return r.decimal(4)
	case first == 0xe0:
		return r.decimal(8)
	case first > 0xf0 && first < 0xfe:
		return strconv.Itoa(int(first - 0xf1))
	default:
		r.failf("a ziplist element starts with the unknown byte %#x", first)
		return ""
	}
}

func (r *reader) intset() []string {
	in := reader{rest: r.borrow()}
	width, count := in.littleEndian(4), in.littleEndian(4)
	if width != 2 && width != 4 && width != 8 || width*count != uint64(len(in.rest)) {
		r.failf("an intset does not match its header")
		return nil
	}
	members := make([]string, count)
	for i := range members {
		members[i] = in.decimal(width)
	}
	return members
}

// zipmap reads a small hash as Redis wrote it before 2.6: a count, then each
// field and value, the value with spare bytes after it.
func (r *reader) zipmap() (pairs []string) {
	// long stands for a length that follows in four bytes, or for a count that was not kept.
	const long = 254
	in := reader{rest: r.borrow()}
	length := func() uint64 {
		if first := in.byte(); first < long {
			return uint64(first)
		}
		return in.littleEndian(4)
	}
	count := int(in.byte())
	for len(in.rest) > 0 && in.rest[0] != packedEnd {
		field := string(in.take(length()))
		size, spare := length(), in.byte()
		pairs = append(pairs, field, string(in.take(size)))
		in.take(uint64(spare))
	}
	r.fail(in.err)
	if len(in.rest) != 1 || count < long && 2*count != len(pairs) {
		r.failf("a zipmap does not match its header")
	}
	return pairs
}
