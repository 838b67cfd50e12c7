package stage

import (
	"slices"
	"time"

	"github.com/slotscope/slotscope/engine/lab/internal/fleet"
	"github.com/slotscope/slotscope/engine/say"
	"github.com/slotscope/slotscope/engine/scene"
	"github.com/slotscope/slotscope/engine/slot"
)

// clients has the learner first. Of many others it keeps the first few, and any that an arrow needs.
func (p *picture) clients() []scene.Client {
	const mostClients = 5
	clients := []scene.Client{}
	if p.fleet.Mode() == fleet.Attached {
		return clients
	}
	clients = append(clients, p.client(scene.You))
	for _, c := range p.fleet.Clients.All() {
		needed := p.request != nil && p.request.client == c.Name || p.lastWrite != nil && p.lastWrite.client == c.Name
		if c.Name != scene.You && (len(clients) < mostClients || needed) {
			clients = append(clients, p.client(c.Name))
		}
	}
	return clients
}

func (p *picture) client(name string) scene.Client {
	view := scene.Client{Name: name, Label: name, Map: []scene.Span{}, Notes: []scene.Note{}}
	if name == scene.You {
		view.Label = p.in(say.New("you"))
	}
	c := p.fleet.Clients.Named(name)
	if c == nil {
		return view
	}
	if trouble := p.trouble(name); trouble != "" {
		view.Notes = append(view.Notes, scene.Note{Text: trouble, Tone: scene.Bad})
	}
	if len(c.Cluster.Cache()) > 0 {
		cached, stale := p.cached(c), 0
		for _, span := range cached {
			if span.Stale {
				stale += span.Last - span.First + 1
			}
		}
		warning := say.New("map is stale for %v", say.Count(stale, "slot"))
		if p.fleet.Shape == fleet.ClusterShape {
			view.Map = coarse(cached)
		} else {
			warning = say.New("thinks %s is the master", cached[0].Owner)
		}
		if stale > 0 {
			view.Notes = append(view.Notes, p.note(scene.Warning, warning))
		}
	}
	if rate := p.fleet.Traffic.RateOf(c); rate > 0 {
		view.Notes = append(view.Notes, p.note(scene.Neutral, say.New("%v a second", say.Count(rate, "request"))))
	}
	return view
}

func (p *picture) note(tone scene.Tone, m say.Message) scene.Note {
	return scene.Note{Text: p.in(m), Tone: tone}
}

// trouble is the error that a client's traffic has just had, if any.
func (p *picture) trouble(name string) string {
	const recent = 500 * time.Millisecond
	for _, q := range slices.Backward(p.fleet.Requests.Eventful) {
		if q.Client != name || q.Reply.Err() == nil || p.since(q.Ended) > recent {
			continue
		}
		hop := q.LastHop()
		if hop != nil && hop.Err != nil {
			return p.in(say.New("no reply from %s", p.fleet.Members.NameAt(hop.To, hop.Sent)))
		}
		if hop != nil && hop.Reply.Err() != nil {
			return errorCode(hop.Reply)
		}
		return p.in(say.New("requests fail"))
	}
	return ""
}

// cached is a client's slot map, with what is wrong in it marked.
func (p *picture) cached(c *fleet.Client) []scene.Span {
	var believed []scene.Span
	next := 0
	reach := func(last int, owner *fleet.Member) {
		if last >= next {
			believed, next = append(believed, spanOf(next, last, owner)), last+1
		}
	}
	for _, r := range c.Cluster.Cache() {
		reach(r.First-1, nil)
		reach(r.Last, p.fleet.Members.Find("", r.Owner))
	}
	reach(slot.Count-1, nil)
	return compared(believed, p.spans)
}
