package bus

import "encoding/binary"

// Append appends the message's frame.
func (m *Message) Append(b []byte) []byte {
	start, order := len(b), binary.BigEndian
	size, kind := headerSize, m.Type
	if m.Light {
		size, kind = lightHeaderSize, kind|typeLight
	}
	b, extensions := m.appendBody(append(b, make([]byte, size)...))
	h := b[start:]
	copy(h, signature)
	order.PutUint32(h[atLength:], uint32(len(h)))
	order.PutUint16(h[atVersion:], version)
	if order.PutUint16(h[atType:], uint16(kind)); m.Light {
		return b
	}
	order.PutUint16(h[atPort:], uint16(m.Port))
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
		order.PutUint16(h[atExtensions:], uint16(extensions))
		h[atMessageFlags] |= bit(extensions > 0 || m.TakesExtensions, flagExtensions)
	}
	return b
}

func (m *Message) appendBody(b []byte) (_ []byte, extensions int) {
	order := binary.BigEndian
	switch m.Type {
	case Ping, Pong, Meet:
		return m.append(append(b, m.Gossip...))
	case Fail:
		b = append(b, m.About...)
	case Update:
		b = append(append(order.AppendUint64(b, m.AboutEpoch), m.About...), m.AboutSlots[:]...)
	case Publish, ShardPublish:
		b = order.AppendUint32(order.AppendUint32(b, uint32(len(m.Channel))), uint32(len(m.Payload)))
		b = append(append(b, m.Channel...), m.Payload...)
	}
	return b, 0
}

func bit(set bool, value byte) byte {
	if set {
		return value
	}
	return 0
}
