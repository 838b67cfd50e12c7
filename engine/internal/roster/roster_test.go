package roster

import (
	"reflect"
	"strings"
	"testing"
)

var ids = strings.NewReplacer("<a>", strings.Repeat("a", 40), "<b>", strings.Repeat("b", 40))

var sample = ids.Replace(`<a> 127.0.0.1:30001@40001,one.example myself,master - 0 17 3 connected 0-99 101 [5->-<b>] [100-<-<b>]
<b> ::1:30002@40002 slave,fail? <a> 12 11 3 disconnected
vars currentEpoch 4 lastVoteEpoch 2
`)

func TestFileRoundTrip(t *testing.T) {
	r, err := Parse(sample)
	if err != nil {
		t.Fatal(err)
	}
	me := r.Myself()
	if me.SlotCount() != 101 || !me.Owns(101) || me.Owns(100) || !me.Open[1].Importing || r.Entries[1].Addr.IP != "::1" {
		t.Errorf("read %+v", r)
	}
	if got := string(r.AppendFile(nil)); got != sample {
		t.Errorf("wrote\n%s", got)
	}
}

func TestErrorsNameTheLineAndCause(t *testing.T) {
	for _, c := range [][3]string{
		{"0-99", "0-16384", `line 1: "16384" is not a slot`},
		{"0-99", "99-0", "line 1: the slot range 99-0 ends before"},
		{"slave,", "slav,", `line 2: "slav" is not a node flag`},
		{" 12 11 3 disconnected", "", "line 2: a node needs 8 fields"},
		{"@40002", "@x", "line 2: the bus port"},
		{"Epoch 4", "Epoch x", "line 3: currentEpoch"},
	} {
		if _, err := Parse(strings.Replace(sample, c[0], c[1], 1)); err == nil || !strings.HasPrefix(err.Error(), c[2]) {
			t.Errorf("with %q: %v, want %s", c[1], err, c[2])
		}
	}
}

func FuzzParse(f *testing.F) {
	f.Add(sample)
	f.Fuzz(func(t *testing.T, text string) {
		first, err := Parse(text)
		if err != nil {
			return
		}
		if second, err := Parse(string(first.AppendFile(nil))); err == nil && len(first.Entries) > 0 &&
			!reflect.DeepEqual(first.Entries[0].Slots, second.Entries[0].Slots) {
			t.Fatalf("%+v became %+v", first, second)
		}
	})
}
