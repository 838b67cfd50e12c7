package acl

import (
	"slices"

	"github.com/slotscope/slotscope/engine/internal/resp"
)

// A refusal is counted with one of the latest few that is like it, if that is recent.
const (
	groupedEntries = 10
	groupedMs      = 60_000
)

// Log is the refusals that ACL LOG shows, oldest first.
type Log []Entry

// Entry is a refusal, and those like it.
type Entry struct {
	Refusal
	// Context is "toplevel", "multi" or "lua".
	Context, User string
	// Client is the last one's line of CLIENT LIST.
	Client string
	AtMs   int64
	count  int64
}

// Add records a refusal, and keeps at most limit entries.
func (l *Log) Add(e Entry, limit int64) {
	e.count = 1
	for i := len(*l) - 1; i >= max(0, len(*l)-groupedEntries); i-- {
		if old := (*l)[i]; old.Reason == e.Reason && old.Object == e.Object && old.Context == e.Context && old.User == e.User && e.AtMs-old.AtMs <= groupedMs {
			e.count += old.count
			*l = slices.Delete(*l, i, i+1)
			break
		}
	}
	*l = append(*l, e)
	*l = (*l)[max(0, int64(len(*l))-limit):]
}

// Write writes the latest entries, as ACL LOG does.
func (l *Log) Write(out *resp.Writer, count, nowMs int64) {
	latest := (*l)[max(0, int64(len(*l))-max(count, 0)):]
	out.Array(len(latest))
	for _, e := range slices.Backward(latest) {
		out.Map(7)
		out.Number("count", e.count)
		out.Text("reason", e.Reason.String())
		out.Text("context", e.Context)
		out.Text("object", e.Object)
		out.Text("username", e.User)
		out.Key("age-seconds").Double(float64(nowMs-e.AtMs) / 1000)
		out.Text("client-info", e.Client)
	}
}
