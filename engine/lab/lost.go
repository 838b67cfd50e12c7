package lab

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/slotscope/slotscope/engine/internal/event"
)

func byOrder(a, b *version) int {
	return cmp.Or(cmp.Compare(a.order, b.order), cmp.Compare(a.key, b.key))
}

// since returns the latest event that ref describes, if it came after a write.
func (r *run) since(w *write, ref event.Ref) *Event {
	if e := r.log.byID(r.log.latest[ref]); e != nil && e.at >= w.at {
		return e
	}
	return nil
}

// reportLost tells who acknowledged a write, why the master that now serves its
// key does not have it, and when the last copy went.
func (r *run) reportLost(v *version, server *member) {
	acker := v.node.name
	e := Event{
		Node: acker, Peer: server.name, Command: v.command,
		Text:  fmt.Sprintf("lost write: %s, acknowledged by %s at %s", v.command, acker, clock(v.at)),
		facts: []string{fmt.Sprintf("%s acknowledged %s at %s.", acker, v.command, clock(v.at))},
	}
	tell := func(cause *Event, format string, args ...any) {
		if cause == nil {
			return
		}
		e.facts = append(e.facts, fmt.Sprintf(format, append(args, clock(cause.at), cause.Text)...))
		if !slices.Contains(e.Causes, cause.ID) {
			e.Causes = append(e.Causes, cause.ID)
		}
	}
	hindrance := r.log.byID(v.hindrance)
	tell(hindrance, "Its way to a replica was barred since %s: %s.")
	if restarted := r.since(v.write, event.Ref{Kind: event.Restarted, Node: server.name}); restarted != nil {
		tell(restarted, "%s came back without it at %s: %s.", server.name)
	} else if hindrance == nil && server != v.node {
		tell(r.log.byID(r.faultBetween(server.name, acker)), "It had not reached %s by %s: %s.", server.name)
	}
	if server != v.node {
		tell(r.since(v.write, event.Ref{Kind: event.Promoted, Node: server.name}), "%s took over without it at %s: %s.", server.name)
	}
	tell(r.discardOf(v, server), "The last copy went at %s: %s.")
	r.traffic.add(r.now(), Tally{Lost: 1})
	r.record(event.LostWrite, e)
}

// discardOf finds the latest event by which a node that had the write gave it up.
func (r *run) discardOf(v *version, server *member) (latest *Event) {
	refs := []event.Ref{{Kind: event.Killed, Node: v.node.name}, {Kind: event.Stopped, Node: v.node.name}, {Kind: event.FullSync, Node: v.node.name}}
	if server == v.node {
		refs = append(refs, event.Ref{Kind: event.FullSync, Peer: server.name})
	}
	for _, ref := range refs {
		if e := r.since(v.write, ref); e != nil && (latest == nil || e.ID > latest.ID) {
			latest = e
		}
	}
	return latest
}
