package fleet

import (
	"bytes"
	"strings"

	"github.com/slotscope/slotscope/engine/internal/bus"
	"github.com/slotscope/slotscope/engine/internal/event"
	"github.com/slotscope/slotscope/engine/internal/host"
	"github.com/slotscope/slotscope/engine/lab/internal/record"
	"github.com/slotscope/slotscope/engine/say"
)

// Watch turns the recording of messages on or off.
func (f *Fleet) Watch(on bool) {
	if on || f.options.Pings {
		f.World.Watch(f.see)
	} else {
		f.World.Watch(nil)
	}
}

func (f *Fleet) see(p host.Packet) {
	if f.options.Pings && f.forming == 0 {
		if kind := bus.TypeOf(p.Data); kind != "" {
			f.Log.Add(event.BusMessage, record.Event{Node: p.From, Peer: p.To, Says: say.New("%s sends %s to %s", p.From, strings.ToUpper(kind), p.To)})
		}
	}
	f.Messages.Add(p)
	f.packet = p
	f.options.Witness.Sent(&f.packet, f.Messages.LastID())
}

// MessageType names a packet: by its type on the bus, or else as command, reply, redirect, error,
// replication or ack.
func (f *Fleet) MessageType(p *host.Packet) string {
	if kind := bus.TypeOf(p.Data); kind != "" {
		return kind
	}
	dialler, listener := f.Members.Named(p.From), f.Members.Named(p.To)
	if !p.Request {
		dialler, listener = listener, dialler
	}
	replicates := dialler != nil && listener != nil && (f.Members.MasterOf(dialler) == listener || f.Members.MasterOf(listener) == dialler)
	switch {
	case replicates && p.Request:
		return "ack"
	case replicates:
		return "replication"
	case p.Request:
		return "command"
	case bytes.HasPrefix(p.Data, []byte("-MOVED")) || bytes.HasPrefix(p.Data, []byte("-ASK")):
		return "redirect"
	case bytes.HasPrefix(p.Data, []byte("-")):
		return "error"
	}
	return "reply"
}
