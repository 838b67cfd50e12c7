package lab

import (
	"slices"
	"strings"

	"github.com/slotscope/slotscope/engine/internal/client"
	"github.com/slotscope/slotscope/engine/internal/order"
	"github.com/slotscope/slotscope/engine/internal/resp"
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
	last := func(list []*request, n int) []*request { return list[max(0, len(list)-max(n, 0)):] }
	views := []Request{}
	for _, q := range last(r.clients.typed, limit) {
		views = append(views, r.requestView(q, true))
	}
	for _, q := range slices.Concat(last(r.traffic.eventful, limit), last(r.traffic.plain, min(limit, plainShown))) {
		views = append(views, r.requestView(q, false))
	}
	order.By(views, func(a, b Request) int { return a.ID - b.ID })
	return views
}

func (r *run) requestView(q *request, typed bool) Request {
	view := Request{
		ID: q.id, Client: q.client.name, ClientKind: q.client.kind, Typed: typed, Slot: q.slot,
		Command: shorten(resp.JoinWords(q.command), 200), BeganMs: r.ms(q.began), Hops: make([]Hop, len(q.hops)),
	}
	for i := range q.hops {
		view.Hops[i] = r.hopView(&q.hops[i], view.Command)
	}
	if q.done {
		view.EndedMs, view.Reply, view.Failed = r.ms(q.ended), shown(q.reply), q.reply.Err() != nil
	}
	return view
}

func (r *run) hopView(hop *client.Hop, command string) Hop {
	view := Hop{Node: r.Name("", hop.To), SentMs: r.ms(hop.Sent), Sent: command, Cached: hop.Cached, Outcome: "reply"}
	if hop.Asking {
		view.Sent = "ASKING, " + command
	}
	if hop.Refresh {
		view.Sent = "CLUSTER SLOTS"
		if r.shape == sentinelShape {
			view.Sent = "SENTINEL GET-MASTER-ADDR-BY-NAME " + groupName
		}
	}
	switch code, target := hop.Redirect(); {
	case hop.Err != nil:
		view.Outcome, view.Text = "silence", resp.Printable(hop.Err.Error())
	case code != "":
		view.Outcome, view.Text = strings.ToLower(code), code+" to "+r.Name("", target)
	case hop.Reply.Err() != nil:
		view.Outcome, view.Text = "error", resp.Printable(shorten(hop.Reply.Str, 200))
		if strings.HasPrefix(hop.Reply.Str, "TRYAGAIN") {
			view.Outcome = "tryagain"
		}
	case hop.Refresh && r.shape == sentinelShape:
		view.Outcome, view.Text = "slot-map", "master's address cached"
	case hop.Refresh:
		view.Outcome, view.Text = "slot-map", "slot map cached"
	default:
		view.Text = shown(hop.Reply)
	}
	return view
}
