package bus

import (
	"bytes"
	"encoding/binary"
	"reflect"
	"strings"
	"testing"

	"github.com/slotscope/slotscope/engine/internal/host"
	"github.com/slotscope/slotscope/engine/internal/roster"
	"github.com/slotscope/slotscope/engine/slot"
)

func samples() []Message {
	id, other := []byte(strings.Repeat("a", idSize)), []byte(strings.Repeat("b", idSize))
	var slots slot.Set
	slots.AddRange(slot.Range{First: 3, Last: 5460})
	with := func(change func(*Message)) Message {
		m := Message{Sender: id, IP: []byte{}, Master: []byte{}, Port: 30001, BusPort: 40001, Flags: roster.Master, CurrentEpoch: 9, ConfigEpoch: 2, Slots: &slots, Offset: 77}
		change(&m)
		return m
	}
	gossip := GossipList{}.Add(NewCard(string(other), host.Addr{IP: "127.0.0.1", Port: 30002}, 40002), roster.Master|roster.PFail, 1000, 2000)
	return []Message{
		with(func(m *Message) {
			m.Type, m.Gossip, m.Hostname, m.Paused = Ping, gossip, []byte("eightchr"), true
			m.TakesExtensions = true
		}),
		with(func(m *Message) {
			m.Type, m.Gossip, m.TakesExtensions = Pong, gossip, true
			m.Extensions = Extensions{Nodename: []byte("n"), ShardID: m.Sender, ClientIPv4: []byte("127.0.0.2"), ClientIPv6: []byte("::1"), Bans: []Ban{{m.Sender, 60}}}
		}),
		{Type: ShardPublish, Light: true, Channel: []byte("news"), Payload: []byte("hello")},
		with(func(m *Message) { m.Type, m.About = Fail, other }),
		with(func(m *Message) { m.Type, m.About, m.AboutEpoch, m.AboutSlots = Update, other, 8, &slots }),
		with(func(m *Message) { m.Type, m.Channel, m.Payload = ShardPublish, []byte("news"), []byte("a\x00b") }),
		with(func(m *Message) { m.Type, m.Master, m.Forced, m.Down = VoteRequest, other, true, true }),
	}
}

func TestRoundTrip(t *testing.T) {
	for _, want := range samples() {
		frame := want.Append(nil)
		if size, err := FrameSize(frame[:len(frame)-1]); size != 0 || err != nil {
			t.Errorf("%v: a partial frame has size %d, %v", want.Type, size, err)
		}
		var got Message
		if err := got.Decode(frame); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%v does not come back: %v", want.Type, err)
		}
		if got.Decode(append(frame, 0)) == nil {
			t.Errorf("%v: a frame with a byte too many is accepted", want.Type)
		}
	}
}

func TestUnknownExtensionIsSkipped(t *testing.T) {
	frame := samples()[0].Append(nil)
	frame = append(frame, 0, 0, 0, 16, 0, 99, 0, 0, 1, 2, 3, 4, 5, 6, 7, 8)
	binary.BigEndian.PutUint16(frame[atExtensions:], 2)
	var m Message
	if err := m.Decode(frame); err != nil || string(m.Hostname) != "eightchr" {
		t.Fatalf("hostname %q, error %v", m.Hostname, err)
	}
}

func TestStreamErrors(t *testing.T) {
	for _, start := range []string{"PING\r\n\r\n", "RCmb\x00\x00\x00\x08", "RCmb\xff\xff\xff\xff"} {
		if _, err := FrameSize([]byte(start)); err == nil {
			t.Errorf("%q is accepted", start)
		}
	}
}

func FuzzDecode(f *testing.F) {
	for _, m := range samples() {
		f.Add(m.Append(nil))
	}
	f.Fuzz(func(t *testing.T, frame []byte) {
		Describe(frame)
		var m, again Message
		if m.Decode(frame) != nil {
			return
		}
		if err := again.Decode(m.Append(nil)); err != nil || !bytes.Equal(again.Gossip, m.Gossip) || !bytes.Equal(again.Payload, m.Payload) {
			t.Fatalf("what was read cannot be written and read again: %v", err)
		}
	})
}
