package rdb

import (
	"encoding/binary"

	"github.com/slotscope/slotscope/engine/internal/store"
)

func appendStream(out []byte, s *store.Stream, kind byte) []byte {
	out = appendLength(out, len(s.Nodes()))
	for _, n := range s.Nodes() {
		packed := n.Listpack()
		out = n.Base.AppendKey(appendLength(out, idBytes))
		out = append(appendLength(out, len(packed)), packed...)
	}
	out = appendLength(out, s.Len())
	out = appendID(appendID(appendID(out, s.LastID), s.FirstID()), s.MaxDeletedID)
	out = appendLength(appendNumber(out, s.Added), len(s.Groups()))
	for _, g := range s.Groups() {
		out = appendGroup(out, g, kind)
	}
	return out
}

func appendGroup(out []byte, g *store.Group, kind byte) []byte {
	out = appendNumber(appendID(appendString(out, g.Name), g.LastID), uint64(g.Read))
	out = appendLength(out, g.Pending.Len())
	for p := range g.Pending.From(store.StreamID{}) {
		out = appendNumber(appendTime(p.ID.AppendKey(out), p.DeliveredMs), uint64(p.Deliveries))
	}
	out = appendLength(out, len(g.Consumers()))
	for _, c := range g.Consumers() {
		if out = appendTime(appendString(out, c.Name), c.SeenMs); kind == typeStreamWithActivity {
			out = appendTime(out, c.ActiveMs)
		}
		out = appendLength(out, c.Pending.Len())
		for p := range c.Pending.From(store.StreamID{}) {
			out = p.ID.AppendKey(out)
		}
	}
	return out
}

func appendID(out []byte, id store.StreamID) []byte {
	return appendNumber(appendNumber(out, id.Ms), id.Seq)
}

func appendTime(out []byte, ms int64) []byte {
	return binary.LittleEndian.AppendUint64(out, uint64(ms))
}
