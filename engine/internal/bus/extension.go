package bus

import "encoding/binary"

// Extensions follow the gossip of Ping, Pong and Meet. Redis 7.0 has only Hostname.
type Extensions struct {
	Hostname, Nodename, ShardID, ClientIPv4, ClientIPv6 []byte
	Bans                                                []Ban
}

// Ban says that a node is to be forgotten, and for how much longer.
type Ban struct {
	ID      []byte
	Seconds uint64
}

// The kinds of extension, with their values on the wire.
const (
	extensionHostname = iota
	extensionNodename
	extensionBan
	extensionShardID
	extensionClientIPv4
	extensionClientIPv6
)

// An extension starts with its size and kind, and is padded to a multiple of that header's size.
const extensionHeader = 8

func (e *Extensions) append(b []byte) (_ []byte, count int) {
	order := binary.BigEndian
	add := func(kind uint16, body []byte, padding int) {
		if len(body) > 0 {
			b = order.AppendUint32(b, uint32(extensionHeader+len(body)+padding))
			b = order.AppendUint16(order.AppendUint16(b, kind), 0)
			b, count = append(append(b, body...), make([]byte, padding)...), count+1
		}
	}
	// A text ends in at least one zero.
	addText := func(kind uint16, text []byte) { add(kind, text, extensionHeader-len(text)%extensionHeader) }
	addText(extensionHostname, e.Hostname)
	addText(extensionNodename, e.Nodename)
	addText(extensionClientIPv4, e.ClientIPv4)
	addText(extensionClientIPv6, e.ClientIPv6)
	for _, ban := range e.Bans {
		add(extensionBan, order.AppendUint64(ban.ID[:idSize:idSize], ban.Seconds), 0)
	}
	add(extensionShardID, e.ShardID, 0)
	return b, count
}

// decode skips the kinds that it does not know.
func (e *Extensions) decode(rest []byte, count int) (ok bool) {
	order := binary.BigEndian
	for range count {
		if len(rest) < extensionHeader {
			return false
		}
		size := int64(order.Uint32(rest))
		if size < extensionHeader || size%extensionHeader != 0 || size > int64(len(rest)) {
			return false
		}
		switch kind, body := order.Uint16(rest[4:]), rest[extensionHeader:size]; {
		case kind == extensionHostname:
			e.Hostname = text(body)
		case kind == extensionNodename:
			e.Nodename = text(body)
		case kind == extensionClientIPv4:
			e.ClientIPv4 = text(body)
		case kind == extensionClientIPv6:
			e.ClientIPv6 = text(body)
		case kind == extensionShardID && len(body) >= idSize:
			e.ShardID = body[:idSize]
		case kind == extensionBan && len(body) >= idSize+8:
			e.Bans = append(e.Bans, Ban{body[:idSize], order.Uint64(body[idSize:])})
		}
		rest = rest[size:]
	}
	return len(rest) == 0
}
