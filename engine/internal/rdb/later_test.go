package rdb

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/slotscope/slotscope/engine/internal/dialect"
	"github.com/slotscope/slotscope/engine/internal/store"
)

const unchecked = "\xff\x00\x00\x00\x00\x00\x00\x00\x00"

func TestSlotSizesAreSkipped(t *testing.T) {
	file, err := Read([]byte("REDIS0012\xfe\x00\xfb\x01\x00\xf4\x7c\x87\x01\x00\x00\x01a\x01b"+unchecked), 1, true)
	if err != nil || file.Databases[0].Len() != 1 || !file.Databases[0].Has("a") {
		t.Errorf("read %v: %v", file, err)
	}
}

func TestWhatCannotBeHeldIsNamed(t *testing.T) {
	for body, want := range map[string]string{
		"\x16": "HEXPIRE", "\x17": "HEXPIRE", "\x18": "HEXPIRE", "\x19": "HEXPIRE",
		"\x07\x81\x45\xe2\x52\x38\xdf\x91\x2c\x03": `"ReJSON-RL"`,
	} {
		_, restoring := Restore(sealed([]byte(body)))
		_, reading := Read([]byte("REDIS0012"+body[:1]+"\x01k"+body[1:]+unchecked), 1, true)
		for _, err := range []error{restoring, reading} {
			if !errors.Is(err, ErrUnsupported) || !strings.Contains(err.Error(), want) {
				t.Errorf("%q: got %v, want %s", body, err, want)
			}
		}
	}
	for header, want := range map[string]string{"REDIS0013": "version 13", "VALKEY080": "Valkey 9"} {
		if _, err := Read([]byte(header+unchecked), 1, true); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("%s: got %v", header, err)
		}
	}
}

const (
	oneID   = "\x00\x00\x00\x00\x00\x00\x00\x01\x00\x00\x00\x00\x00\x00\x00\x00"
	oneNode = "\x01\x10" + oneID + "\x1d\x1d\x00\x00\x00\x0a\x00\x01\x01\x00\x01\x01\x01\x81f\x02\x00\x01\x02\x01\x00\x01\x00\x01\x81v\x02\x04\x01\xff"
	// The entry 1-0 was delivered twice, at 5 ms, to c, which was last seen at 6 ms.
	onePending = "\x01" + oneID + "\x05\x00\x00\x00\x00\x00\x00\x00\x02" + "\x01\x01c\x06\x00\x00\x00\x00\x00\x00\x00"

	stream15 = "\x0f" + oneNode + "\x01\x01\x00" + "\x01\x01g\x01\x00" + onePending + "\x01" + oneID
	stream19 = "\x13" + oneNode + "\x01\x01\x00\x01\x00\x00\x00\x01" + "\x01\x01g\x01\x00\x01" + onePending + "\x01" + oneID
	stream21 = "\x15" + oneNode + "\x01\x01\x00\x01\x00\x00\x00\x01" + "\x01\x01g\x01\x00\x01" + onePending + "\x06\x00\x00\x00\x00\x00\x00\x00\x01" + oneID
)

func TestEachFormOfAStreamIsReadAndWrittenInTheDialectsOwn(t *testing.T) {
	for _, body := range []string{stream15, stream19, stream21} {
		value, err := Restore(sealed([]byte(body)))
		if err != nil {
			t.Fatalf("type %d: %v", body[0], err)
		}
		for d, want := range map[dialect.Dialect]string{dialect.Redis70: stream19 + "\x0a\x00", dialect.Valkey8: stream21 + "\x0b\x00"} {
			if got := string(Dump(d, value)); !strings.HasPrefix(got, want) {
				t.Errorf("type %d in %v:\n got %q\nwant %q", body[0], d, got, want)
			}
		}
	}
}

func TestAStreamThatContradictsItselfIsRefused(t *testing.T) {
	for name, change := range map[string][2]string{
		"a wrong count of live entries": {"\x0a\x00\x01\x01", "\x0a\x00\x02\x01"},
		"a wrong count of elements":     {"\x04\x01\xff", "\x05\x01\xff"},
		"a wrong length":                {"\xff\x01\x01\x00", "\xff\x02\x01\x00"},
		"a last ID before an entry":     {"\xff\x01\x01\x00", "\xff\x01\x00\x00"},
		"a node twice":                  {oneNode + "\x01", "\x02" + oneNode[1:] + oneNode[1:] + "\x02"},
		"a pending entry with no owner": {"\x06\x00\x00\x00\x00\x00\x00\x00\x01" + oneID, "\x06\x00\x00\x00\x00\x00\x00\x00\x00"},
		"an entry that is owned twice":  {"\x06\x00\x00\x00\x00\x00\x00\x00\x01", "\x06\x00\x00\x00\x00\x00\x00\x00\x02" + oneID},
	} {
		if _, err := Restore(sealed([]byte(strings.Replace(stream19, change[0], change[1], 1)))); !strings.Contains(fmt.Sprint(err), "a stream") {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

// exercise does to a loaded stream what commands would, none of which may panic.
func exercise(s *store.Stream) {
	s.RadixNodes()
	s.Delete(s.TopID())
	if id, ok := s.LastID.Next(); ok {
		s.Add(id, [][]byte{{'f'}, {'v'}}, store.NodeLimits{})
	}
	s.Trim(store.Trim{ByID: true, MinID: s.TopID()})
	s.Trim(store.Trim{})
}
