package rdb

import (
	"encoding/binary"
	"errors"

	"github.com/slotscope/slotscope/engine/internal/dialect"
)

// A library of functions is saved as its code.
func appendLibraries(out []byte, codes []string) []byte {
	for _, code := range codes {
		out = appendString(append(out, opFunction), code)
	}
	return out
}

// DumpLibraries returns the payload of FUNCTION DUMP.
func DumpLibraries(d dialect.Dialect, codes []string) []byte {
	return appendChecksum(binary.LittleEndian.AppendUint16(appendLibraries(nil, codes), uint16(Version(d))))
}

// RestoreLibraries reads the payload of FUNCTION DUMP.
func RestoreLibraries(payload []byte) (codes []string, err error) {
	if _, err := Restore(payload); errors.Is(err, ErrFooter) {
		return nil, err
	}
	r := reader{rest: payload[:len(payload)-2-8]}
	for r.ok() && len(r.rest) > 0 {
		if r.byte() != opFunction {
			return nil, errors.New("given type is not a function")
		}
		codes = append(codes, r.string())
	}
	return codes, r.err
}
