package lab

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/slotscope/slotscope/engine/internal/bus"
	"github.com/slotscope/slotscope/engine/internal/event"
	"github.com/slotscope/slotscope/engine/internal/host"
	"github.com/slotscope/slotscope/engine/internal/resp"
)

const (
	keptMessages = 4096
	// keptBytes holds a whole ping of a 100-node cluster.
	keptBytes = 4 << 10
	// messageMemory is how far back messages are recorded before the end of a jump.
	messageMemory = 3 * time.Second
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

// messageLog is a ring of the latest packets. They are decoded only when asked for.
type messageLog struct {
	ring   []host.Packet
	sizes  []int
	lastID int
}

func (r *run) watch(on bool) {
	if on || r.options.Pings {
		r.world.Watch(r.see)
	} else {
		r.world.Watch(nil)
	}
}

func (r *run) see(p host.Packet) {
	if r.options.Pings && r.log.forming == 0 {
		if kind := bus.TypeOf(p.Data); kind != "" {
			r.record(event.BusMessage, Event{Node: p.From, Peer: p.To, Text: fmt.Sprintf("%s sends %s to %s", p.From, strings.ToUpper(kind), p.To)})
		}
	}
	log := &r.messages
	if log.ring == nil {
		log.ring, log.sizes = make([]host.Packet, keptMessages), make([]int, keptMessages)
	}
	log.lastID++
	i := log.lastID % keptMessages
	log.sizes[i], p.Data = len(p.Data), append(log.ring[i].Data[:0], p.Data[:min(len(p.Data), keptBytes)]...)
	log.ring[i] = p
}

func (log *messageLog) firstID() int { return max(1, log.lastID-keptMessages+1) }

func (r *run) message(id int) Message {
	p := &r.messages.ring[id%keptMessages]
	m := Message{ID: id, From: endName(p.From), To: endName(p.To), Type: r.typeOf(p), Bytes: r.messages.sizes[id%keptMessages], SentMs: r.ms(p.Sent)}
	if p.Arrives != 0 {
		m.ArrivesMs = r.ms(p.Arrives)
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

func (r *run) typeOf(p *host.Packet) string {
	if kind := bus.TypeOf(p.Data); kind != "" {
		return kind
	}
	dialler, listener := r.members.byName[p.From], r.members.byName[p.To]
	if !p.Request {
		dialler, listener = listener, dialler
	}
	replicates := dialler != nil && listener != nil && (r.masterOf(dialler) == listener || r.masterOf(listener) == dialler)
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

// Messages returns the latest messages with an id greater than after, at most
// limit of them. It needs Options.Watch.
func (l *Lab) Messages(after, limit int) []Message {
	defer l.lock()()
	log := &l.run.messages
	messages := []Message{}
	// A burst of pings must not crowd out the one vote.
	routine := limit
	for id := log.lastID; id > after && id >= log.firstID() && len(messages) < 2*limit; id-- {
		m := l.run.message(id)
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
	if log := &l.run.messages; id < log.firstID() || id > log.lastID {
		return Message{}, mistakef("message %d is no longer kept; pause to look at one", id)
	}
	return l.run.decoded(id), nil
}

func (r *run) decoded(id int) Message {
	m, data := r.message(id), r.messages.ring[id%keptMessages].Data
	if bus.TypeOf(data) != "" {
		for _, field := range bus.Describe(data) {
			named := nodeID.ReplaceAllStringFunc(field[1], r.nameOfID)
			m.Fields = append(m.Fields, [2]string{nodeID.ReplaceAllStringFunc(field[0], r.nameOfID), resp.Printable(named)})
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
			m.Fields = append(m.Fields, [2]string{"bytes", resp.Quote(shorten(string(rest), 60))})
			return m
		case value.Type == resp.TypeArray && m.Type != "reply":
			m.Fields = append(m.Fields, [2]string{"command", shorten(resp.JoinWords(value.Strings()), 200)})
		default:
			m.Fields = append(m.Fields, [2]string{"reply", shown(value)})
		}
	}
	return m
}
