package explain

import (
	"strings"

	"github.com/slotscope/slotscope/engine/internal/event"
	"github.com/slotscope/slotscope/engine/say"
)

func ownUsers() []finding {
	return stated(say.New("each node has its own users: ACL SETUSER reaches no other node, not even a replica"))
}

func (r *refusal) forbidden() []finding {
	return append([]finding{{
		Says:   say.New("the rules of this connection's user on %s do not allow it", r.by.Name),
		Causes: r.f.Resolve(event.Order(r.by.Name, "user")),
		Advice: advise(say.New("to see which command, key or channel was refused"), r.by.Name+"> ACL LOG 1"),
	}}, ownUsers()...)
}

func (r *refusal) busy() []finding {
	return []finding{{
		Says:   say.New("a script has run on %s for longer than busy-reply-threshold, and a node does one thing at a time", r.by.Name),
		Causes: r.f.Resolve(r.own(event.SlowCommand)),
		Advice: advise(say.New("unless it has written, which leaves only SHUTDOWN NOSAVE"), r.by.Name+"> "+killCommand(r.text)),
	}}
}

func killCommand(reply string) string {
	if strings.Contains(reply, "FUNCTION KILL") {
		return "FUNCTION KILL"
	}
	return "SCRIPT KILL"
}
