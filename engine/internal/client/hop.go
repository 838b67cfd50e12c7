package client

import (
	"strings"

	"github.com/slotscope/slotscope/engine/internal/host"
	"github.com/slotscope/slotscope/engine/internal/resp"
)

// Hop is one exchange with one node on the way to a reply.
type Hop struct {
	To   host.Addr
	Sent host.Time
	// Asking is true if ASKING went first.
	Asking bool
	// Refresh is true if the hop fetched the slot map, not the reply.
	Refresh bool
	// Cached is true if the slot cache chose the node.
	Cached bool
	// Replica is true if the node was chosen as a replica, and Retry if the hop follows a failure.
	Replica, Retry bool
	// Part is what was sent, if that was one part of a split command.
	Part  []string
	Reply resp.Value
	// Err is set when no reply came.
	Err error
}

// Redirect returns MOVED or ASK, and the node named, if the hop ended in one.
func (h *Hop) Redirect() (code string, to host.Addr) {
	if h.Reply.Type != resp.TypeError {
		return "", to
	}
	words := strings.Fields(h.Reply.Str)
	if len(words) != 3 || words[0] != "MOVED" && words[0] != "ASK" {
		return "", to
	}
	to, err := host.ParseAddr(words[2])
	if err != nil {
		return "", to
	}
	return words[0], sameHostIfUnknown(to, h.To)
}

func sameHostIfUnknown(addr, from host.Addr) host.Addr {
	if addr.IP == "" || addr.IP == "?" {
		addr.IP = from.IP
	}
	return addr
}

// Send makes one hop, and follows no redirect.
func Send(caller Caller, hop Hop, command []string) Hop {
	commands := [][]string{{"ASKING"}, command}
	if !hop.Asking {
		commands = commands[1:]
	}
	hop.Sent = caller.Now()
	replies, err := caller.Pipeline(hop.To, commands...)
	if hop.Err = err; err == nil {
		hop.Reply = replies[len(replies)-1]
	}
	return hop
}
