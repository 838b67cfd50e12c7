package stage

import (
	"slices"
	"time"

	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/lab/internal/fleet"
	"github.com/slotscope/slotscope/engine/lab/internal/record"
	"github.com/slotscope/slotscope/engine/lab/internal/syntax"
	"github.com/slotscope/slotscope/engine/say"
	"github.com/slotscope/slotscope/engine/scene"
)

// blind is the scene while on call: boxes with names and addresses, and what
// the clients sent and got. It is built from nothing, so that what is added to
// the true scene cannot leak into it.
func (s *Stage) blind() scene.Scene {
	if q := s.request; q != nil && !q.typed && s.since(q.Ended) > linger {
		s.request = nil
	}
	p := &picture{Stage: s, truth: new(fleet.Owners)}
	sc := scene.Scene{
		Status: scene.Status{Word: p.in(say.New("ON CALL")), Tone: scene.Warning, Text: p.in(say.New("the true view is off"))},
		Caption: scene.Caption{
			Text: p.in(say.New("You know only what you ask.")), Tone: scene.Neutral,
			Detail: p.in(say.New(`Type "help" for your tools, and "diagnose" for the causes.`)),
		},
		Clients: []scene.Client{{Name: scene.You, Label: p.in(say.New("you")), Map: []scene.Span{}, Notes: []scene.Note{}}},
		Arrows:  []scene.Arrow{}, Sides: [][]string{}, Cuts: []scene.Cut{},
	}
	for _, c := range s.fleet.Clients.All() {
		if c.Name != scene.You {
			view := scene.Client{Name: c.Name, Label: c.Name, Map: []scene.Span{}, Notes: []scene.Note{}}
			if trouble := p.trouble(c.Name); trouble != "" {
				view.Notes = append(view.Notes, scene.Note{Text: trouble, Tone: scene.Bad})
			}
			sc.Clients = append(sc.Clients, view)
		}
	}
	if q := s.lastFailure(); q != nil {
		reply := q.ReplySays(func(reply resp.Value) string { return syntax.Shorten(reply.Str, 140) })
		sc.Caption.Text, sc.Caption.Tone = p.in(say.New("%s: %v", q.Client, reply)), scene.Bad
	}
	if q := s.fleet.Hanging(""); q != nil {
		sc.Caption.Detail = p.in(say.New("%s has had no reply yet.", fleet.Quoted(q)))
	}
	if q := s.request; q != nil && q.typed {
		sc.Command = p.command()
		sc.Command.Keys, sc.Command.Past = []scene.Hash{}, false
		for _, a := range s.hopArrows(q) {
			// Whether the network or the node swallowed a request is for the operator to find out.
			a.Progress, a.Blocked, a.Message = 1, false, 0
			sc.Arrows = append(sc.Arrows, a)
		}
	}
	sc.Shards, sc.Sentinels = s.boxes()
	s.nameServers(&sc)
	return sc
}

// lastFailure is the application's latest error, if that is recent.
func (s *Stage) lastFailure() *record.Request {
	const recent = 3 * time.Second
	for _, q := range slices.Backward(s.fleet.Requests.Eventful) {
		if q.Reply.Err() != nil && s.since(q.Ended) < recent {
			return q
		}
	}
	return nil
}

// boxes lays the nodes out by their names alone, in two rows if they are many.
func (s *Stage) boxes() (columns []scene.Shard, sentinels []scene.Card) {
	const mostInOneRow = 4
	var cards []scene.Card
	sentinels = []scene.Card{}
	for _, m := range s.fleet.Members.Where(func(m *fleet.Member) bool { return !m.Removed }) {
		card := scene.Card{
			Name: m.Name, Role: scene.Unknown, State: scene.Unknown, Label: "?", Tone: scene.Neutral, Hue: scene.NoHue,
			Keys: []scene.Key{}, Notes: []scene.Note{{Text: m.Addr.String(), Tone: scene.Neutral}},
		}
		if m.IsSentinel() {
			sentinels = append(sentinels, card)
		} else {
			cards = append(cards, card)
		}
	}
	columns = make([]scene.Shard, len(cards))
	if len(cards) > mostInOneRow {
		columns = columns[:(len(cards)+1)/2]
	}
	for i, card := range cards {
		column := &columns[i%len(columns)]
		column.Hue, column.Cards = scene.NoHue, append(column.Cards, card)
	}
	return columns, sentinels
}
