package record

import (
	"cmp"
	"slices"

	"github.com/slotscope/slotscope/engine/internal/event"
	"github.com/slotscope/slotscope/engine/lab/internal/syntax"
	"github.com/slotscope/slotscope/engine/say"
)

func byOrder(a, b *version) int {
	return cmp.Or(cmp.Compare(a.order, b.order), cmp.Compare(a.key, b.key))
}

// since returns the latest event that ref describes, if it came after a write.
func (l *Ledger) since(w *write, ref event.Ref) *Event {
	if e := l.log.ByID(l.log.latest[ref]); e != nil && e.At >= w.at {
		return e
	}
	return nil
}

// reportLost tells who acknowledged a write, why the master that now serves its
// key does not have it, and when the last copy went.
func (l *Ledger) reportLost(v *version, server Holder) {
	acker := v.node.String()
	e := Event{
		Node: acker, Peer: server.String(), Command: v.command, Key: v.key,
		Says:  say.New("lost write: %s, acknowledged by %s at %s", v.command, acker, syntax.Clock(v.answeredAt)),
		Facts: []say.Message{say.New("%s acknowledged %s at %s.", acker, v.command, syntax.Clock(v.answeredAt))},
	}
	tell := func(cause *Event, format string, args ...any) {
		if cause == nil {
			return
		}
		e.Facts = append(e.Facts, say.New(format, append(args, syntax.Clock(cause.At), cause.Says)...))
		if !slices.Contains(e.Causes, cause.ID) {
			e.Causes = append(e.Causes, cause.ID)
		}
	}
	hindrance := l.log.ByID(v.hindrance)
	tell(hindrance, "Its way to a replica was barred since %s: %s.")
	if restarted := l.since(v.write, event.Ref{Kind: event.Restarted, Node: server.String()}); restarted != nil {
		tell(restarted, "%s came back without it at %s: %s.", server.String())
	} else if hindrance == nil && server != v.node {
		tell(l.log.ByID(l.nodes.FaultBetween(server.String(), acker)), "It had not reached %s by %s: %s.", server.String())
	}
	if server != v.node {
		tell(l.since(v.write, event.Ref{Kind: event.Promoted, Node: server.String()}), "%s took over without it at %s: %s.", server.String())
	}
	// A master can go on acknowledging after it was replaced, and can be the master again by now.
	replaced := l.log.ByID(l.log.latest[event.Ref{Kind: event.Promoted, Peer: acker}])
	if replaced != nil && !slices.Contains(e.Causes, replaced.ID) && (server != v.node || l.since(v.write, event.Ref{Kind: event.Demoted, Node: acker}) != nil) {
		tell(replaced, "%s was replaced at %s: %s.", acker)
	}
	if len(e.Causes) == 0 {
		tell(l.since(v.write, event.Ref{Kind: event.Repointed, Peer: acker}), "%s was replaced at %s: %s.", acker)
	}
	// The target of a move acknowledges what the source's successor never hears of.
	if len(e.Causes) == 0 && server != v.node && v.node.IsMaster() {
		tell(l.log.ByID(l.log.latest[event.Ref{Kind: event.Promoted, Node: server.String()}]), "The slot is served by %s, which took over at %s: %s.", server.String())
	}
	tell(l.discardOf(v, server), "The last copy went at %s: %s.")
	l.meter.Add(l.log.now(), Tally{Lost: 1})
	l.log.Add(event.LostWrite, e)
}

// discardOf finds the latest event by which a node that had the write gave it up.
func (l *Ledger) discardOf(v *version, server Holder) (latest *Event) {
	var refs []event.Ref
	for _, kind := range []*event.Kind{event.Killed, event.Stopped, event.FullSync, event.KeysDropped} {
		refs = append(refs, event.Ref{Kind: kind, Node: v.node.String()})
	}
	if server == v.node {
		refs = append(refs, event.Ref{Kind: event.FullSync, Peer: server.String()})
	}
	for _, ref := range refs {
		if e := l.since(v.write, ref); e != nil && (latest == nil || e.ID > latest.ID) {
			latest = e
		}
	}
	return latest
}

// Notice calls for an audit after whatever can take a copy of a write away.
func (l *Ledger) Notice(kind *event.Kind) {
	switch kind {
	case event.Promoted, event.Demoted, event.FullSync, event.Killed, event.Stopped, event.Restarted, event.Procedure:
		l.auditDue = true
	}
}

// AuditIfDue reports the acknowledged writes that are gone: the master that
// serves the key lacks them, and no node that is alive could still bring them back.
func (l *Ledger) AuditIfDue() {
	if !l.auditDue || len(l.keys) == 0 {
		return
	}
	l.auditDue = false
	servers := l.nodes.Servers()
	var lost []*version
	for key, versions := range l.keys {
		server := servers(key)
		if server == nil {
			continue
		}
		for _, v := range versions {
			if v.acked && !v.lost && !l.holdsWrite(server, v) && !l.survives(v) {
				lost = append(lost, v)
			}
		}
	}
	slices.SortStableFunc(lost, byOrder)
	for _, v := range lost {
		if !v.lost {
			v.lost = true
			l.reportLost(v, servers(v.key))
		}
	}
}

func (l *Ledger) survives(v *version) bool {
	// Any node of another shard lacks a deleted key, which proves nothing.
	if v.is(0, l.nodes.NowMs()) {
		return v.node.IsMaster() && l.holdsWrite(v.node, v)
	}
	return slices.ContainsFunc(l.nodes.Holders(), func(m Holder) bool { return has(m, v.key) && l.holdsWrite(m, v) })
}
