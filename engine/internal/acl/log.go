package acl

import (
	"slices"

	"github.com/slotscope/slotscope/engine/internal/dialect"
	"github.com/slotscope/slotscope/engine/internal/resp"
)

// A refusal is counted with one of the latest few that is like it, if that is recent.
const (
	groupedEntries = 10
	groupedMs      = 60_000
)

// Log is the refusals that ACL LOG shows, oldest first.
type Log struct {
	// Counts holds how many refusals there have ever been, by reason.
	Counts  [ByPassword + 1]int64
	entries []Entry
	nextID  int64
}

// Entry is a refusal, and those like it.
type Entry struct {
	Refusal
	// Context is "toplevel", "multi" or "lua".
	Context, User string
	// Client is the last one's line of CLIENT LIST.
	Client string
	AtMs   int64
	// The id and firstMs are those of the first of the refusals.
	count, id, firstMs int64
}

// Add records a refusal, and keeps at most limit entries.
func (l *Log) Add(e Entry, limit int64) {
	l.Counts[e.Reason]++
	e.count, e.id, e.firstMs = 1, l.nextID, e.AtMs
	for i := len(l.entries) - 1; i >= max(0, len(l.entries)-groupedEntries); i-- {
		if old := l.entries[i]; old.Reason == e.Reason && old.Object == e.Object && old.Context == e.Context && old.User == e.User && e.AtMs-old.AtMs <= groupedMs {
			e.count, e.id, e.firstMs = old.count+1, old.id, old.firstMs
			l.entries = slices.Delete(l.entries, i, i+1)
			break
		}
	}
	if e.count == 1 {
		l.nextID++
	}
	l.entries = append(l.entries, e)
	l.entries = l.latest(limit)
}

// Reset drops the entries. Their ids are not used again.
func (l *Log) Reset() { l.entries = nil }

func (l *Log) latest(count int64) []Entry {
	return l.entries[max(0, int64(len(l.entries))-max(count, 0)):]
}

// Write writes the latest entries, as ACL LOG does.
func (l *Log) Write(out *resp.Writer, d dialect.Dialect, count, nowMs int64) {
	latest, fields := l.latest(count), 7
	if d.Has(dialect.RefusalRecords) {
		fields += 3
	}
	out.Array(len(latest))
	for _, e := range slices.Backward(latest) {
		out.Map(fields)
		out.Number("count", e.count)
		out.Text("reason", e.Reason.String())
		out.Text("context", e.Context)
		out.Text("object", e.Object)
		out.Text("username", e.User)
		out.Key("age-seconds").Double(float64(nowMs-e.AtMs) / 1000)
		out.Text("client-info", e.Client)
		if d.Has(dialect.RefusalRecords) {
			out.Number("entry-id", e.id)
			out.Number("timestamp-created", e.firstMs)
			out.Number("timestamp-last-updated", e.AtMs)
		}
	}
}
