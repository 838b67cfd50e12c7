package rdb

import (
	"bytes"
	"errors"
	"fmt"
	"strconv"
)

var errTruncated = errors.New("the data ends too soon")

// reader takes bytes apart. It keeps its first error, after which it has no
// bytes left and gives zeros, so a loop only has to watch ok.
type reader struct {
	rest []byte
	err  error
}

func (r *reader) ok() bool { return r.err == nil }

func (r *reader) fail(err error) {
	if r.ok() && err != nil {
		r.rest, r.err = nil, err
	}
}

func (r *reader) failf(format string, args ...any) { r.fail(fmt.Errorf(format, args...)) }

func (r *reader) take(count uint64) []byte {
	if count > uint64(len(r.rest)) {
		r.fail(errTruncated)
		return nil
	}
	taken := r.rest[:count]
	r.rest = r.rest[count:]
	return taken
}

func (r *reader) byte() byte { return byte(r.bigEndian(1)) }

func (r *reader) bigEndian(size uint64) (n uint64) {
	for _, b := range r.take(size) {
		n = n<<8 | uint64(b)
	}
	return n
}

func (r *reader) littleEndian(size uint64) (n uint64) {
	for i, b := range r.take(size) {
		n |= uint64(b) << (8 * i)
	}
	return n
}

func (r *reader) signed(size uint64) int64 {
	spare := 64 - 8*size
	return int64(r.littleEndian(size)<<spare) >> spare
}

// decimal reads a signed integer as the string that it stands for.
func (r *reader) decimal(size uint64) string { return strconv.FormatInt(r.signed(size), 10) }

func (r *reader) length() uint64 { return r.lengthFrom(r.byte()) }

func (r *reader) lengthFrom(first byte) uint64 {
	switch {
	case first < length14Bits:
		return uint64(first)
	case first < length32Bits:
		return uint64(first-length14Bits)<<8 | r.bigEndian(1)
	case first == length32Bits:
		return r.bigEndian(4)
	case first == length64Bits:
		return r.bigEndian(8)
	}
	r.failf("a length starts with the unknown byte %#x", first)
	return 0
}

// borrow reads a string, which may be part of the input.
func (r *reader) borrow() []byte {
	switch first := r.byte(); first {
	case stringInt8, stringInt16, stringInt32:
		return []byte(r.decimal(1 << (first - stringInt8)))
	case stringLZF:
		packedSize, size := r.length(), r.length()
		text, err := expand(r.take(packedSize), size)
		r.fail(err)
		return text
	default:
		return r.take(r.lengthFrom(first))
	}
}

func (r *reader) bytes() []byte { return bytes.Clone(r.borrow()) }

func (r *reader) string() string { return string(r.borrow()) }

// expand undoes LZF compression. The output grows only as the input earns it.
func expand(packed []byte, size uint64) ([]byte, error) {
	in := reader{rest: packed}
	var out []byte
	for len(in.rest) > 0 && uint64(len(out)) <= size {
		control := int(in.byte())
		count := control >> 5
		if count == 0 {
			out = append(out, in.take(uint64(control+1))...)
			continue
		}
		if count == 7 {
			count += int(in.byte())
		}
		distance := (control&0x1f)<<8 + int(in.byte()) + 1
		if distance > len(out) {
			return nil, errors.New("a compressed string refers to bytes before its start")
		}
		for range count + 2 {
			out = append(out, out[len(out)-distance])
		}
	}
	if !in.ok() || uint64(len(out)) != size {
		return nil, errors.New("a compressed string does not have its stated length")
	}
	return out, nil
}
