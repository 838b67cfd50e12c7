package main

import (
	"encoding/binary"
	"errors"
)

// reader takes WebAssembly's numbers off the front of its bytes. After a fault it gives zeros, and err says why.
type reader struct {
	rest []byte
	err  error
}

func (r *reader) fail(err error) {
	if r.rest = nil; r.err == nil {
		r.err = err
	}
}

func (r *reader) take(n int64) []byte {
	if n < 0 || n > int64(len(r.rest)) {
		r.fail(errors.New("it ends too soon"))
		return nil
	}
	taken := r.rest[:n:n]
	r.rest = r.rest[n:]
	return taken
}

func (r *reader) byte() byte {
	if b := r.take(1); b != nil {
		return b[0]
	}
	return 0
}

func (r *reader) number() (n int64, bits int) {
	for more := true; more; bits += 7 {
		b := r.byte()
		n, more = n|int64(b&0x7f)<<bits, b >= 0x80
	}
	return n, bits
}

func (r *reader) unsigned() int64 {
	n, _ := r.number()
	return n
}

func (r *reader) signed() int64 {
	n, bits := r.number()
	spare := max(64-bits, 0)
	return n << spare >> spare
}

// sized takes bytes that follow their length.
func (r *reader) sized() []byte { return r.take(r.unsigned()) }

// each calls read for every item of a list that follows its length.
func (r *reader) each(read func()) {
	for n := r.unsigned(); n > 0 && r.err == nil; n-- {
		read()
	}
}

func appendUnsigned[N int | int64](b []byte, n N) []byte { return binary.AppendUvarint(b, uint64(n)) }

func appendSigned(b []byte, n int64) []byte {
	for ; n < -64 || n > 63; n >>= 7 {
		b = append(b, byte(n)|0x80)
	}
	return append(b, byte(n)&0x7f)
}

func appendSized(b, content []byte) []byte {
	return append(appendUnsigned(b, len(content)), content...)
}
