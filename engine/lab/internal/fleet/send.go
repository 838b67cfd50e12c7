package fleet

import (
	"slices"
	"strings"

	"github.com/slotscope/slotscope/engine/internal/client"
	"github.com/slotscope/slotscope/engine/internal/event"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/lab/internal/record"
	"github.com/slotscope/slotscope/engine/say"
	"github.com/slotscope/slotscope/engine/slot"
)

var slowCommands = []string{"BLPOP", "BRPOP", "BLMOVE", "BRPOPLPUSH", "BLMPOP", "BZPOPMIN", "BZPOPMAX", "BZMPOP", "XREAD", "XREADGROUP", "WAIT", "DEBUG", "MIGRATE"}

// Send has a client send a command, as soon as it is free. The reply is an
// event that follows from cause; done is called after it.
func (cs *Clients) Send(c *Client, command []string, cause int, done func()) {
	c.worker.Go(func() {
		cs.converse(c, "", command, cause)
		done()
	})
}

func (cs *Clients) converse(c *Client, label string, command []string, cause int) {
	q := cs.fleet.Requests.Begin(cs.fleet.World.Now(), c.Name, c.Kind, command)
	q.Cause = cause
	cs.fleet.Requests.AddTyped(q)
	cs.fleet.options.Witness.Asked(q)
	c.worker.Password, c.worker.Timeout = cs.Password(), c.timeoutOr(clientTimeout)
	if c.Options.Timeout == 0 && slices.Contains(slowCommands, strings.ToUpper(command[0])) {
		c.worker.Timeout = slowTimeout
	} else if c.Target != nil {
		c.worker.Timeout = directTimeout
	}
	reply, err := cs.deliver(c, q, cause)
	q.End(c.worker.Now(), reply, cs.unreachable(q, err))
	cs.fleet.Requests.Last = q
	c.noteEnd(q)
	if hop := q.LastHop(); hop != nil {
		// CLUSTER RESET HARD gives a node a new id.
		if m := cs.fleet.Members.Find("", hop.To); m != nil {
			cs.fleet.Members.rememberID(m)
		}
	}
	e := cs.fleet.Outcome(q)
	e.Says, e.Console = q.ReplySays(func(reply resp.Value) string {
		return label + strings.ReplaceAll(resp.FormatFor(command, reply, resp.Quote), "\n", "\n"+strings.Repeat(" ", len(label)))
	}), true
	if q.Reply.Err() != nil {
		e.Tone = string(event.Bad)
	}
	e.Causes = append(e.Causes, cause)
	cs.fleet.Log.Add(event.Reply, e)
}

func (cs *Clients) deliver(c *Client, q *record.Request, cause int) (resp.Value, error) {
	if c.Target != nil {
		hop := client.Send(c.worker, client.Hop{To: c.targetAddr()}, q.Command)
		cs.noteHop(c, q, hop)
		return hop.Reply, hop.Err
	}
	var redirected *client.Hop
	return c.transaction.Do(&c.Cluster, c.worker, q.Slot, q.Command, func(hop client.Hop) {
		cs.noteHop(c, q, hop)
		if hop.Refresh {
			return
		}
		// A redirect that is not followed is the reply, and is told as one.
		if redirected != nil {
			cs.tellRedirect(q, redirected, cause)
		}
		if redirected = nil; isRedirect(&hop) {
			redirected = &hop
		}
	})
}

func isRedirect(hop *client.Hop) bool {
	code, _ := hop.Redirect()
	return code != ""
}

func (cs *Clients) tellRedirect(q *record.Request, hop *client.Hop, cause int) {
	code, target := hop.Redirect()
	from, to := cs.fleet.Members.NameOf("", hop.To), cs.fleet.Members.NameOf("", target)
	s := q.Slot
	if hop.Part != nil {
		s = slot.Of(hop.Part[1])
	}
	text := say.New("%s answered MOVED: slot %d is at %s", from, s, to)
	if code == "ASK" {
		text = say.New("%s answered ASK: slot %d is moving, so try %s for this command only", from, s, to)
	}
	cs.fleet.Log.Add(event.Redirect, record.Event{Node: from, Peer: to, Client: q.Client, Says: text, Console: true, Causes: []int{cause}})
}
