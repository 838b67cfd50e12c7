package stage

import (
	"slices"

	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/lab/internal/fleet"
	"github.com/slotscope/slotscope/engine/lab/internal/syntax"
	"github.com/slotscope/slotscope/engine/say"
	"github.com/slotscope/slotscope/engine/scene"
	"github.com/slotscope/slotscope/engine/slot"
)

// requestCaption says where a request has got to.
func (s *Stage) requestCaption(q *request) caption {
	hops := q.hops()
	hashed := len(q.keys) > 0 && s.fleet.Shape == fleet.ClusterShape
	if hashed && (s.hashing() || len(hops) == 0 && q.Reply.Err() == nil || q.name() == "CLUSTER") {
		return hashCaption(q.keys)
	}
	if q.Done && q.Reply.Err() != nil && (q.LastHop() == nil || q.LastHop().Reply.Str != q.Reply.Str) {
		return caption{text: say.New("The client gives up."), detail: q.ReplySays(syntax.Shown), tone: scene.Bad}
	}
	if len(hops) == 0 {
		return caption{text: say.New("The client is connecting.")}
	}
	last := &hops[len(hops)-1]
	node := s.fleet.Members.NameAt(last.To, last.Sent)
	switch {
	case last.Err != nil:
		return caption{text: say.New("%s does not answer, so the client tries again.", node), tone: scene.Warning}
	case last.Refresh && s.fleet.Shape == fleet.SentinelShape:
		return caption{text: say.New("The client asks %s where the master is.", node)}
	case last.Refresh:
		return caption{text: say.New("The client fetches the slot map from %s.", node), detail: say.New("With a map it can go straight to each slot's owner.")}
	case !last.answered:
		return s.sendingCaption(q, last, node)
	case last.Reply.Err() != nil:
		return s.refusalCaption(q, last, node)
	}
	for i := len(hops) - 2; i >= 0; i-- {
		from := s.fleet.Members.NameAt(hops[i].To, hops[i].Sent)
		switch code, _ := hops[i].Redirect(); code {
		case "ASK":
			return caption{text: say.New("%s said ASK, so the client tried %s, this once.", from, node), detail: askRule(q.Slot, from), tone: scene.Warning}
		case "MOVED":
			c := caption{text: say.New("%s said MOVED, so the client went on to %s.", from, node), detail: movedRule(q.Slot, node), tone: scene.Warning}
			if hops[i].Cached {
				c.detail = say.New("Its map still said %s. %v", from, c.detail)
			}
			return c
		}
	}
	return s.servedCaption(q, node, hashed)
}

func slotsOf(keys []string) (slots []int) {
	for _, key := range keys {
		slots = append(slots, slot.Of(key))
	}
	slices.Sort(slots)
	return slices.Compact(slots)
}

func hashCaption(keys []string) caption {
	first, hashed := slot.Explain(keys[0]), nameOf(keys[0]).Hashed
	c := caption{detail: say.New("The CRC16 of “%s” is %d, and %d modulo 16384 is %d.", hashed, first.CRC16, first.CRC16, first.Slot)}
	several := slices.ContainsFunc(keys, func(key string) bool { return key != keys[0] })
	switch slots := slotsOf(keys); {
	case len(slots) > 1:
		return caption{text: say.New("These keys fall on %d different slots.", len(slots)), detail: say.New("Each key is hashed by itself."), tone: scene.Warning}
	case first.Tagged && several:
		c.text = say.New("Only “%s” is hashed, so these keys all fall on slot %d.", hashed, first.Slot)
	case first.Tagged:
		c.text = say.New("Only “%s” is hashed: the key falls on slot %d.", hashed, first.Slot)
	default:
		c.text = say.New("The whole key is hashed: it falls on slot %d.", first.Slot)
	}
	return c
}

func (s *Stage) sendingCaption(q *request, h *hop, node string) caption {
	c := s.fleet.Clients.Named(q.Client)
	switch {
	case h.out.arrives == 0:
		return caption{text: say.New("The way to %s is cut, and the client waits.", node), tone: scene.Bad}
	case h.out.arrived(s.now()):
		return caption{text: say.New("%s has the command, and has not answered yet.", node)}
	case h.Asking:
		return caption{text: say.New("The client tries %s, and says ASKING first.", node), detail: say.New("Without ASKING, %s would send it back with MOVED.", node)}
	case c.Target != nil:
		return caption{text: say.New("The command goes straight to %s.", node), detail: say.New("This connection follows no redirect.")}
	case c.Cluster.Smart && q.Slot >= 0 && s.fleet.Shape == fleet.ClusterShape:
		return caption{text: say.New("The client's map says that %s has slot %d.", node, q.Slot)}
	}
	return caption{text: say.New("The client sends it to %s.", node)}
}

func askRule(s int, owner string) say.Message {
	return say.New("Slot %d is half moved, and still belongs to %s, so clients keep their maps.", s, owner)
}

func movedRule(s int, owner string) say.Message {
	return say.New("Slot %d belongs to %s. A node redirects, and never forwards.", s, owner)
}

func (s *Stage) refusalCaption(q *request, h *hop, node string) caption {
	c := caption{detail: say.Plain(syntax.Shorten(resp.Printable(h.Reply.Str), 200)), tone: scene.Bad}
	_, addr := h.Redirect()
	switch target := s.fleet.Members.NameAt(addr, h.Sent); errorCode(h.Reply) {
	case "MOVED":
		c = caption{text: say.New("%s does not serve this slot, and says: MOVED to %s.", node, target), detail: movedRule(q.Slot, target), tone: scene.Warning}
		if q.ClientKind == fleet.DirectClient {
			c.detail = say.New("It was sent straight to %s, with no map. %v", node, c.detail)
		}
	case "ASK":
		return caption{text: say.New("That key is not on %s, so it says: ASK %s, this once.", node, target), detail: askRule(q.Slot, node), tone: scene.Warning}
	case "TRYAGAIN":
		return caption{text: say.New("%s has only some of these keys, and says TRYAGAIN.", node), detail: say.New("Their slot is half moved. It will work when the move ends."), tone: scene.Warning}
	case "CROSSSLOT":
		c.text, c.detail = say.New("The keys are in different slots, so %s says CROSSSLOT.", node), say.New("Keys that share a {tag} share a slot.")
	case "CLUSTERDOWN":
		c.text = say.New("%s says CLUSTERDOWN.", node)
	default:
		c.text = say.New("%s refuses the command.", node)
	}
	return c
}

func (s *Stage) servedCaption(q *request, node string, hashed bool) caption {
	if c := s.effectCaption(q, node); !c.text.IsZero() {
		return c
	}
	c := caption{text: say.New("%s answers.", node)}
	m := s.fleet.Members.Named(node)
	if hashed {
		c.detail = hashCaption(q.keys).text
	}
	var reached []string
	for _, f := range q.copies {
		if f.arrived(s.now()) {
			reached = append(reached, f.to)
		}
	}
	switch {
	case q.Reply.Type == resp.TypeStatus && q.Reply.Str == "QUEUED":
		c.text = say.New("%s queues it until EXEC.", node)
	case len(q.parts()) > 0 && len(slotsOf(q.keys)) > 1:
		c.text = say.New("The client split it by slot: %v, for %v.", say.Count(len(slotsOf(q.keys)), "command"), say.Count(len(q.parts()), "node"))
	case len(q.keys) == 0 || m == nil:
	case len(reached) > 0 && q.copies[0].kind == scene.Copy && holds(m, q.keys[0]):
		c.text, c.tone = say.New("“%s” rests in %s, and is copied to %v.", nameOf(q.keys[0]).String(), node, say.List(reached)), scene.Good
	case slices.Contains(s.atRisk()[m].keys, q.keys[0]):
		c.text, c.tone = say.New("%s has answered, and no replica has this write.", node), scene.Warning
	case len(q.copies) > len(reached):
		c.text = say.New("%s answers without waiting for its replica.", node)
	case holds(m, q.keys[0]):
		c.text, c.tone = say.New("“%s” is in %s, which answers.", nameOf(q.keys[0]).String(), node), scene.Good
	}
	return c
}
