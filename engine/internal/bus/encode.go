package bus

import "encoding/binary"

// Append appends the message's frame.
func (m *Message) Append(b []byte) []byte {
	start, order := len(b), binary.BigEndian
	b = m.appendBody(append(b, make([]byte, headerSize)...))
	h := b[start:]
	copy(h, signature)
	order.PutUint32(h[atLength:], uint32(len(h)))
	order.PutUint16(h[atVersion:], version)
	order.PutUint16(h[atPort:], uint16(m.Port))
	order.PutUint16(h[atType:], uint16(m.Type))
	order.PutUint64(h[atCurrentEpoch:], m.CurrentEpoch)
	order.PutUint64(h[atConfigEpoch:], m.ConfigEpoch)
	order.PutUint64(h[atOffset:], uint64(m.Offset))
	copy(h[atSender:atSender+idSize], m.Sender)
	copy(h[atSlots:], m.Slots[:])
	copy(h[atMaster:atMaster+idSize], m.Master)
	copy(h[atIP:atIP+ipSize-1], m.IP)
	order.PutUint16(h[atBusPort:], uint16(m.BusPort))
	order.PutUint16(h[atFlags:], uint16(m.Flags))
	h[atState] = bit(m.Down, 1)
	h[atMessageFlags] = bit(m.Paused, flagPaused) | bit(m.Forced, flagForced)
	if m.Type.Gossips() {
		order.PutUint16(h[atCount:], uint16(m.Gossip.Len()))
		if len(m.Hostname) > 0 {
			order.PutUint16(h[atExtensions:], 1)
			h[atMessageFlags] |= flagExtensions
		}
	}
	return b
}

func (m *Message) appendBody(b []byte) []byte {
	order := binary.BigEndian
	switch m.Type {
	case Ping, Pong, Meet:
		b = append(b, m.Gossip...)
		if len(m.Hostname) > 0 {
			// The name ends in a zero, and is padded to eight bytes.
			padding := 8 - len(m.Hostname)%8
			b = order.AppendUint32(b, uint32(extensionHeader+len(m.Hostname)+padding))
			b = order.AppendUint16(order.AppendUint16(b, extensionHostname), 0)
			b = append(append(b, m.Hostname...), make([]byte, padding)...)
		}
	case Fail:
		b = append(b, m.About...)
	case Update:
		b = append(append(order.AppendUint64(b, m.AboutEpoch), m.About...), m.AboutSlots[:]...)
	case Publish, ShardPublish:
		b = order.AppendUint32(order.AppendUint32(b, uint32(len(m.Channel))), uint32(len(m.Payload)))
		b = append(append(b, m.Channel...), m.Payload...)
	}
	return b
}

func bit(set bool, value byte) byte {
	if set {
		return value
	}
	return 0
}
