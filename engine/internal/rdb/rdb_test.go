package rdb

import (
	"encoding/binary"
	"runtime"
	"testing"

	"github.com/slotscope/slotscope/engine/internal/dialect"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/internal/store"
)

// sealed gives a value's bytes the version and checksum of a DUMP payload, so
// that the fuzzer gets past them.
func sealed(body []byte) []byte {
	payload := binary.LittleEndian.AppendUint16(body[:len(body):len(body)], newestRead)
	return binary.LittleEndian.AppendUint64(payload, checksum(payload))
}

// values has each type, and each of the packed encodings that Redis writes.
var values = []string{
	"\x09\x08\x01\x01f\x01\x01v?\xff",
	"\x00\x05hello", "\x00\xc1\x39\x30", "\x00\xc3\x06\x18\x01aa\xe0\x0d\x00", "\x01\x02\x01a\x01b", "\x02\x01\x01a", "\x04\x01\x01f\x01v",
	"\x05\x01\x01m\x00\x00\x00\x00\x00\x00\xf8\x3f", "\x0b\x0c\x02\x00\x00\x00\x02\x00\x00\x00\x01\x00\x02\x00",
	"\x10\x0d\x0d\x00\x00\x00\x02\x00\x81f\x02\x81v\x02\xff", "\x11\x0b\x0b\x00\x00\x00\x02\x00\x1e\x01\x00\x01\xff",
	"\x12\x01\x02\x0b\x0b\x00\x00\x00\x02\x00\x00\x01\x02\x01\xff",
	"\x14\x0a\x0a\x00\x00\x00\x01\x00\x81m\x02\xff", stream15, stream19, stream21,
}

func digestOf(value store.Value) (d store.Digest) {
	d.AddValue(value, false, resp.FormatDouble)
	return d
}

func TestEveryEncodingIsRead(t *testing.T) {
	for _, body := range values {
		if _, err := Restore(sealed([]byte(body))); err != nil {
			t.Errorf("%q: %v", body, err)
		}
	}
}

func TestADeclaredLengthAllocatesNothing(t *testing.T) {
	const huge = "\x80\x1f\xff\xff\xff"
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	for _, body := range []string{"\x00" + huge, "\x01" + huge, "\x02" + huge, "\x04" + huge, "\x05" + huge, "\x12" + huge, "\x13" + huge, "\x00\xc3\x01" + huge + "\x00"} {
		if _, err := Restore(sealed([]byte(body))); err == nil {
			t.Errorf("%q is accepted", body)
		}
	}
	if runtime.ReadMemStats(&after); after.TotalAlloc-before.TotalAlloc > 1<<20 {
		t.Errorf("%d bytes were allocated", after.TotalAlloc-before.TotalAlloc)
	}
}

func FuzzRestore(f *testing.F) {
	for _, body := range values {
		f.Add([]byte(body))
	}
	f.Fuzz(func(t *testing.T, body []byte) {
		value, err := Restore(sealed(body))
		if err != nil {
			return
		}
		if again, err := Restore(Dump(dialect.Newest, value)); err != nil || digestOf(again) != digestOf(value) {
			t.Errorf("it does not survive a second dump: %v", err)
		}
		if s, isStream := value.(*store.Stream); isStream {
			exercise(s)
		}
	})
}

func FuzzSnapshot(f *testing.F) {
	for _, body := range values {
		f.Add([]byte("REDIS0012\xfa\x01a\x01b\xfe\x00\xf4\x01\x01\x01\xfb\x01\x01\xfc\x00\x00\x00\x00\x00\x01\x00\x00" + body[:1] + "\x01k" + body[1:] + "\xff\x00\x00\x00\x00\x00\x00\x00\x00"))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		if file, err := Read(data, 16, true); err == nil && file.Size > len(data) {
			t.Errorf("it read %d of %d bytes", file.Size, len(data))
		}
	})
}
