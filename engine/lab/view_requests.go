package lab

import (
	"slices"
	"strings"

	"github.com/slotscope/slotscope/engine/internal/client"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/lab/internal/fleet"
	"github.com/slotscope/slotscope/engine/lab/internal/record"
	"github.com/slotscope/slotscope/engine/lab/internal/syntax"
	"github.com/slotscope/slotscope/engine/say"
)

// Request is one command and the hops that it took.
type Request struct {
	ID     int    `json:"id"`
	Client string `json:"client"`
	// ClientKind is "smart", "dummy" or "direct".
	ClientKind string `json:"client_kind"`
	// Typed is false for background traffic.
	Typed   bool   `json:"typed"`
	Command string `json:"command"`
	// Slot is -1 for a command without keys.
	Slot    int     `json:"slot"`
	BeganMs float64 `json:"began_ms"`
	Hops    []Hop   `json:"hops"`
	// EndedMs and Reply are empty until the request is done.
	EndedMs float64 `json:"ended_ms"`
	Reply   string  `json:"reply"`
	Failed  bool    `json:"failed"`
	// Causes are the ids of the events that made it fail. Only Options.OnRequest is given them.
	Causes []int `json:"causes,omitempty"`
}

// Hop is one exchange with one node.
type Hop struct {
	Node   string  `json:"node"`
	SentMs float64 `json:"sent_ms"`
	// Sent is what went to the node, such as "ASKING, GET k".
	Sent string `json:"sent"`
	// Cached is true if the client's slot cache chose the node.
	Cached bool `json:"cached,omitempty"`
	// Outcome is reply, moved, ask, tryagain, error, silence or slot-map.
	Outcome string `json:"outcome"`
	Text    string `json:"text"`
}

// Requests returns recent requests, oldest first: up to limit that were typed,
// as many background ones that were redirected or failed, and a few plain ones.
func (l *Lab) Requests(limit int) []Request {
	defer l.lock()()
	const plainShown = 3
	r := l.run
	last := func(list []*record.Request, n int) []*record.Request { return list[max(0, len(list)-max(n, 0)):] }
	views := []Request{}
	for _, q := range last(r.Requests.Typed, limit) {
		views = append(views, requestView(r.Fleet, q, true, l.options.Language))
	}
	for _, q := range slices.Concat(last(r.Requests.Eventful, limit), last(r.Requests.Plain, min(limit, plainShown))) {
		views = append(views, requestView(r.Fleet, q, false, l.options.Language))
	}
	slices.SortStableFunc(views, func(a, b Request) int { return a.ID - b.ID })
	return views
}

func requestView(f *fleet.Fleet, q *record.Request, typed bool, lang say.Language) Request {
	view := Request{
		ID: q.ID, Client: q.Client, ClientKind: q.ClientKind, Typed: typed, Slot: q.Slot,
		Command: syntax.Shorten(resp.JoinWords(q.Command), 200), BeganMs: f.Ms(q.Began), Hops: make([]Hop, len(q.Hops)),
	}
	for i := range q.Hops {
		view.Hops[i] = hopView(f, &q.Hops[i], view.Command, lang)
	}
	if q.Done {
		view.EndedMs, view.Reply, view.Failed = f.Ms(q.Ended), q.ReplySays(syntax.Shown).In(lang), q.Reply.Err() != nil
	}
	return view
}

func hopView(f *fleet.Fleet, hop *client.Hop, command string, lang say.Language) Hop {
	if hop.Part != nil {
		command = syntax.Shorten(resp.JoinWords(hop.Part), 200)
	}
	view := Hop{Node: f.Members.NameAt(hop.To, hop.Sent), SentMs: f.Ms(hop.Sent), Sent: command, Cached: hop.Cached, Outcome: "reply"}
	if hop.Asking {
		view.Sent = "ASKING, " + command
	}
	if hop.Refresh {
		view.Sent = "CLUSTER SLOTS"
		if f.Shape == fleet.SentinelShape {
			view.Sent = "SENTINEL GET-MASTER-ADDR-BY-NAME " + fleet.GroupName
		}
	}
	switch code, target := hop.Redirect(); {
	case hop.Err != nil:
		view.Outcome, view.Text = "silence", resp.Printable(lang.Error(hop.Err))
	case code != "":
		view.Outcome, view.Text = strings.ToLower(code), say.New("%s to %s##redirect", code, f.Members.NameAt(target, hop.Sent)).In(lang)
	case hop.Reply.Err() != nil:
		view.Outcome, view.Text = "error", resp.Printable(syntax.Shorten(hop.Reply.Str, 200))
		if strings.HasPrefix(hop.Reply.Str, "TRYAGAIN") {
			view.Outcome = "tryagain"
		}
	case hop.Refresh && f.Shape == fleet.SentinelShape:
		view.Outcome, view.Text = "slot-map", say.New("master's address cached").In(lang)
	case hop.Refresh:
		view.Outcome, view.Text = "slot-map", say.New("slot map cached").In(lang)
	default:
		view.Text = syntax.Shown(hop.Reply)
	}
	return view
}
