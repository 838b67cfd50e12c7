package rdb

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"strconv"

	"github.com/slotscope/slotscope/engine/internal/store"
)

// ErrFooter means that a DUMP payload is damaged or from a later version.
var ErrFooter = errors.New("the payload's version or checksum is wrong")

// Restore reads a DUMP payload.
func Restore(payload []byte) (store.Value, error) {
	const footerBytes = 2 + 8
	end := len(payload) - footerBytes
	if end < 0 || binary.LittleEndian.Uint16(payload[end:]) > newestRead ||
		binary.LittleEndian.Uint64(payload[end+2:]) != checksum(payload[:end+2]) {
		return nil, ErrFooter
	}
	r := reader{rest: payload[:end]}
	value := r.value(r.byte())
	if !r.ok() {
		return nil, r.err
	}
	if hollow(value) {
		return nil, errors.New("the payload holds an empty collection")
	}
	return value, nil
}

// File is a snapshot that has been read.
type File struct {
	Aux map[string]string
	// Databases are by index, and may be nil.
	Databases []*store.DB
	// Libraries holds the code of each library of functions.
	Libraries []string
	// Size is how many bytes the snapshot took up, and Version is that of its format.
	Size, Version int
}

// Read reads the snapshot at the start of data, for a server that has this
// many databases. It keeps keys that have expired. Without verify it
// ignores the checksum.
func Read(data []byte, databases int, verify bool) (*File, error) {
	r := reader{rest: data}
	header := r.take(uint64(len(magic)) + 4)
	digits, found := bytes.CutPrefix(header, []byte(magic))
	written, err := strconv.Atoi(string(digits))
	if bytes.HasPrefix(header, []byte("VALKEY")) {
		return nil, errors.New("it has the format of Valkey 9 or later, which cannot be read")
	}
	if !found || err != nil {
		return nil, errors.New("it does not start as an RDB file does")
	}
	if written < 1 || written > newestRead {
		return nil, fmt.Errorf("it has RDB version %d, and only versions up to %d (Redis 7.4) can be read", written, newestRead)
	}
	file := &File{Aux: map[string]string{}, Version: written}
	r.records(file, databases)
	if body := data[:len(data)-len(r.rest)]; written >= firstChecksummed {
		// Zero means that the writer had checksums turned off.
		if sum := r.littleEndian(8); verify && sum != 0 && sum != checksum(body) {
			r.failf("the checksum is wrong")
		}
	}
	if !r.ok() {
		return nil, r.err
	}
	file.Size = len(data) - len(r.rest)
	return file, nil
}

func (r *reader) records(file *File, databases int) {
	var index uint64
	var expiresMs int64
	var expires bool
	for r.ok() {
		switch kind := r.byte(); kind {
		case opEnd:
			return
		case opAux:
			name := r.string()
			file.Aux[name] = r.string()
		case opSelect:
			if index = r.length(); index >= uint64(databases) {
				r.failf("it uses database %d, and this server has only %d", index, databases)
			}
		case opResize:
			r.length()
			r.length()
		case opSlotSizes:
			r.length()
			r.length()
			r.length()
		case opIdle:
			r.length()
		case opFrequency:
			r.byte()
		case opExpireMs:
			expiresMs, expires = r.signed(8), true
		case opExpireSeconds:
			expiresMs, expires = r.signed(4)*1000, true
		case opFunction:
			file.Libraries = append(file.Libraries, r.string())
		case opOldFunction, opModuleAux:
			r.value(kind)
		default:
			r.key(file.database(int(index)), kind, expiresMs, expires)
			expires = false
		}
	}
}

func (r *reader) key(db *store.DB, kind byte, expiresMs int64, expires bool) {
	key := r.string()
	value := r.value(kind)
	switch {
	case !r.ok():
		r.err = fmt.Errorf("at key %.64q: %w", key, r.err)
	case db.Has(key):
		r.failf("it has the key %.64q twice", key)
	case !hollow(value):
		db.Put(key, value)
		if expires {
			db.Expire(key, expiresMs)
		}
	}
}

func (f *File) database(index int) *store.DB {
	for len(f.Databases) <= index {
		f.Databases = append(f.Databases, nil)
	}
	if f.Databases[index] == nil {
		f.Databases[index] = new(store.DB)
	}
	return f.Databases[index]
}
