package repl

import (
	"bytes"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/slotscope/slotscope/engine/internal/config"
	"github.com/slotscope/slotscope/engine/internal/event"
	"github.com/slotscope/slotscope/engine/internal/host"
	"github.com/slotscope/slotscope/engine/internal/sim"
)

func TestBacklogHoldsTheEndOfWhatWasAdded(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var b backlog
		var want []byte
		for range rapid.IntRange(1, 20).Draw(t, "steps") {
			if b.limit == 0 || rapid.IntRange(0, 4).Draw(t, "resize") == 0 {
				b.resize(rapid.IntRange(1, 16).Draw(t, "limit"))
			} else {
				data := rapid.SliceOfN(rapid.Byte(), 0, 20).Draw(t, "data")
				b.add(data)
				want = append(want, data...)
			}
			want = want[max(0, len(want)-b.limit):]
			count := rapid.IntRange(0, len(want)).Draw(t, "count")
			if got := b.last(count); len(b.data) != len(want) || !bytes.Equal(got, want[len(want)-count:]) {
				t.Fatalf("the last %d of %v are %v", count, want, got)
			}
		}
	})
}

// sink is a replica's data, which remembers what it was given.
type sink struct{ snapshot, stream string }

func (s *sink) Snapshot([][2]string) []byte   { return nil }
func (s *sink) KeyCount() int                 { return 0 }
func (s *sink) Attach(host.Conn, int) Applier { return s }
func (s *sink) Received(data []byte)          { s.stream += string(data) }
func (s *sink) Close()                        {}

func (s *sink) Replace(snapshot []byte) (map[string]string, error) {
	s.snapshot = string(snapshot)
	return nil, nil
}

// hear gives a new replica its master's bytes, in pieces of a size.
func hear(text string, pieceBytes int) (got sink, linkUp bool) {
	s := New(sim.New(1).Spawn("replica", nil, nil), config.Default(), event.Reporter{}, &got)
	s.Follow(host.Addr{IP: host.Loopback, Port: 1})
	s.link.Opened()
	for piece := range slices.Chunk([]byte(text), pieceBytes) {
		if s.link.step != idle {
			s.link.Received(piece)
		}
	}
	return got, s.LinkUp()
}

var (
	greeted    = "+PONG\r\n+OK\r\n+OK\r\n"
	fullResync = greeted + "\n+FULLRESYNC " + strings.Repeat("a", 40) + " 7\r\n\n"
	endMark    = strings.Repeat("m", 40)
	handshakes = map[string]sink{
		fullResync + "$4\r\nDATAmore":                               {"DATA", "more"},
		fullResync + "$EOF:" + endMark + "\r\nDATA" + endMark + "x": {"DATA", "x"},
		greeted + "+CONTINUE\r\nmore":                               {"", "more"},
		fullResync + "$9223372036854775807\r\nDATA":                 {},
		fullResync + "$-1\r\nDATA":                                  {},
		greeted + "+FULLRESYNC short 7\r\n$0\r\nmore":               {},
		"HTTP/1.1 400 Bad Request\r\n":                              {},
	}
)

func TestHandshakeSplitsSnapshotFromStream(t *testing.T) {
	for text, want := range handshakes {
		if got, up := hear(text, len(text)); got != want || up != (want != sink{}) {
			t.Errorf("%q gave %+v with link up %v, want %+v", text, got, up, want)
		}
	}
}

// FuzzHandshake checks that how the network cuts the bytes up changes nothing.
func FuzzHandshake(f *testing.F) {
	for text := range handshakes {
		f.Add(text, uint8(0))
		f.Add(text, uint8(6))
	}
	f.Fuzz(func(t *testing.T, text string, piece uint8) {
		whole, wholeUp := hear(text, len(text)+1)
		if cut, up := hear(text, int(piece)+1); cut != whole || up != wholeUp {
			t.Fatalf("whole it gave %+v, and in pieces %+v", whole, cut)
		}
	})
}

func (*sink) Saving() bool { return false }

func (*sink) SyncedOffset() (int64, bool) { return 0, false }
