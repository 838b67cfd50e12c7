package lab

import (
	"slices"

	"github.com/slotscope/slotscope/engine/internal/bus"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/lab/internal/fleet"
	"github.com/slotscope/slotscope/engine/lab/internal/syntax"
)

// Message is the bytes of one send, between nodes or with a client.
type Message struct {
	ID   int    `json:"id"`
	From string `json:"from"`
	To   string `json:"to"`
	// Type is a bus message's (ping, pong, meet, fail, vote-request, vote,
	// update, manual-start, publish, shard-publish), or else command, reply,
	// redirect, error, replication or ack.
	Type string `json:"type"`
	// Routine marks pings, pongs, replication and plain requests.
	Routine bool    `json:"routine,omitempty"`
	Bytes   int     `json:"bytes"`
	SentMs  float64 `json:"sent_ms"`
	// ArrivesMs is zero for a message that is held up by a cut.
	ArrivesMs float64 `json:"arrives_ms"`
	// Fields are its decoded content, as names and values. Only InspectMessage
	// and Sequence fill them in.
	Fields [][2]string `json:"fields,omitempty"`
}

func messageView(f *fleet.Fleet, id int) Message {
	p, size := f.Messages.Packet(id)
	m := Message{ID: id, From: endName(p.From), To: endName(p.To), Type: f.MessageType(p), Bytes: size, SentMs: f.Ms(p.Sent)}
	if p.Arrives != 0 {
		m.ArrivesMs = f.Ms(p.Arrives)
	}
	m.Routine = slices.Contains([]string{"ping", "pong", "replication", "ack", "command", "reply"}, m.Type)
	return m
}

func endName(process string) string {
	if process == "" {
		return "outside"
	}
	return process
}

// Messages returns the latest messages with an id greater than after, at most
// limit of them. It needs Options.Watch.
func (l *Lab) Messages(after, limit int) []Message {
	defer l.lock()()
	if l.blind() {
		return []Message{}
	}
	log := &l.run.Messages
	messages := []Message{}
	// A burst of pings must not crowd out the one vote.
	routine := limit
	for id := log.LastID(); id > after && id >= log.FirstID() && len(messages) < 2*limit; id-- {
		m := messageView(l.run.Fleet, id)
		if m.Routine {
			if routine--; routine < 0 {
				continue
			}
		}
		messages = append(messages, m)
	}
	messages = thin(messages, limit)
	slices.Reverse(messages)
	return messages
}

// thin drops messages from the end, routine ones first, to leave limit of them.
func thin(messages []Message, limit int) []Message {
	for i := len(messages) - 1; i >= 0 && len(messages) > limit; i-- {
		if messages[i].Routine {
			messages = slices.Delete(messages, i, i+1)
		}
	}
	return messages[:min(len(messages), max(limit, 0))]
}

// InspectMessage returns a recent message with its fields.
func (l *Lab) InspectMessage(id int) (Message, error) {
	defer l.lock()()
	if l.blind() {
		return Message{}, l.worded(errBlind)
	}
	if log := &l.run.Messages; id < log.FirstID() || id > log.LastID() {
		return Message{}, l.worded(syntax.Mistakef("message %d is no longer kept; pause to look at one", id))
	}
	return decoded(l.run.Fleet, id), nil
}

func decoded(f *fleet.Fleet, id int) Message {
	p, _ := f.Messages.Packet(id)
	m, data := messageView(f, id), p.Data
	if bus.TypeOf(data) != "" {
		for _, field := range bus.Describe(data) {
			named := fleet.NodeID.ReplaceAllStringFunc(field[1], f.Members.NameOfID)
			m.Fields = append(m.Fields, [2]string{fleet.NodeID.ReplaceAllStringFunc(field[0], f.Members.NameOfID), resp.Printable(named)})
		}
		return m
	}
	const mostValues = 12
	var in resp.Inbox
	var reader resp.ReplyReader
	for in.Add(data); len(in.Bytes()) > 0 && len(m.Fields) < mostValues; {
		rest := in.Bytes()
		value, ok, _ := reader.Next(&in)
		switch {
		case !ok:
			m.Fields = append(m.Fields, [2]string{"bytes", resp.Quote(syntax.Shorten(string(rest), 60))})
			return m
		case value.Type == resp.TypeArray && m.Type != "reply":
			m.Fields = append(m.Fields, [2]string{"command", syntax.Shorten(resp.JoinWords(value.Strings()), 200)})
		default:
			m.Fields = append(m.Fields, [2]string{"reply", syntax.Shown(value)})
		}
	}
	return m
}
