package bus

import (
	"encoding/binary"
	"errors"

	"github.com/slotscope/slotscope/engine/internal/roster"
	"github.com/slotscope/slotscope/engine/slot"
)

// MaxFrame is the longest message: a PUBLISH of the longest bulk string, with
// room for its channel.
const MaxFrame = 513 << 20

// After these errors the stream cannot be trusted, so the link must close.
var (
	errSignature = errors.New("not a cluster bus message")
	errLength    = errors.New("the declared length of a bus message is out of range")
)

// After these the frame is skipped.
var (
	errVersion = errors.New("unknown version of the bus protocol")
	errBody    = errors.New("a bus message is not as long as its type requires")
)

// FrameSize returns the size of the frame that starts stream, or zero until all
// of it has arrived.
func FrameSize(stream []byte) (int, error) {
	if len(stream) < atVersion {
		return 0, nil
	}
	size := int64(binary.BigEndian.Uint32(stream[atLength:]))
	switch {
	case string(stream[:atLength]) != signature:
		return 0, errSignature
	case size < lightHeaderSize || size > MaxFrame, size < headerSize && len(stream) >= lightHeaderSize && !isLight(stream):
		return 0, errLength
	case size > int64(len(stream)):
		return 0, nil
	}
	return int(size), nil
}

// Decode fills the message from one whole frame.
func (m *Message) Decode(frame []byte) error {
	if len(frame) < headerSize && !isLight(frame) {
		return errBody
	}
	order := binary.BigEndian
	if order.Uint16(frame[atVersion:]) != version {
		return errVersion
	}
	if isLight(frame) {
		*m = Message{Type: typeOf(frame), Light: true}
		if m.Type != Publish && m.Type != ShardPublish || !m.decodeBody(nil, frame[lightHeaderSize:]) {
			return errBody
		}
		return nil
	}
	*m = Message{
		Type:         typeOf(frame),
		Sender:       frame[atSender : atSender+idSize],
		IP:           text(frame[atIP : atIP+ipSize]),
		Port:         int(order.Uint16(frame[atPort:])),
		BusPort:      int(order.Uint16(frame[atBusPort:])),
		Flags:        roster.Flags(order.Uint16(frame[atFlags:])),
		CurrentEpoch: order.Uint64(frame[atCurrentEpoch:]),
		ConfigEpoch:  order.Uint64(frame[atConfigEpoch:]),
		Slots:        (*slot.Set)(frame[atSlots:]),
		Master:       text(frame[atMaster : atMaster+idSize]),
		Offset:       int64(order.Uint64(frame[atOffset:])),
		Down:         frame[atState] != 0,
		Paused:       frame[atMessageFlags]&flagPaused != 0,
		Forced:       frame[atMessageFlags]&flagForced != 0,
	}
	if !m.decodeBody(frame[:headerSize], frame[headerSize:]) {
		return errBody
	}
	return nil
}

func (m *Message) decodeBody(header, body []byte) (ok bool) {
	order := binary.BigEndian
	switch m.Type {
	case Ping, Pong, Meet:
		size, extensions := int(order.Uint16(header[atCount:]))*gossipSize, 0
		if size > len(body) {
			return false
		}
		if m.TakesExtensions = header[atMessageFlags]&flagExtensions != 0; m.TakesExtensions {
			extensions = int(order.Uint16(header[atExtensions:]))
		}
		m.Gossip = body[:size]
		return m.decode(body[size:], extensions)
	case Fail:
		m.About = body
		return len(body) == idSize
	case Update:
		if len(body) != 8+idSize+len(slot.Set{}) {
			return false
		}
		m.AboutEpoch, m.About, m.AboutSlots = order.Uint64(body), body[8:8+idSize], (*slot.Set)(body[8+idSize:])
	case Publish, ShardPublish:
		if len(body) < 8 || int64(order.Uint32(body))+int64(order.Uint32(body[4:])) != int64(len(body)-8) {
			return false
		}
		split := 8 + order.Uint32(body)
		m.Channel, m.Payload = body[8:split], body[split:]
	case VoteRequest, Vote, ManualStart:
		return len(body) == 0
	}
	return true
}

// isLight reports whether a frame, or the start of one, has a light header.
func isLight(frame []byte) bool {
	return len(frame) >= lightHeaderSize && binary.BigEndian.Uint16(frame[atType:])&typeLight != 0
}

func typeOf(frame []byte) Type { return Type(binary.BigEndian.Uint16(frame[atType:]) &^ typeLight) }
