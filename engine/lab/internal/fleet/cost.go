package fleet

import (
	"strings"
	"time"

	"github.com/slotscope/slotscope/engine/internal/event"
	"github.com/slotscope/slotscope/engine/internal/status"
	"github.com/slotscope/slotscope/engine/lab/internal/record"
)

// Cost is what a reshard has meant for the background traffic.
type Cost struct {
	// Counting is true while it runs.
	Counting bool
	// Moved, Ask and TryAgain count replies, and Errors the requests that failed in the end.
	Requests, Moved, Ask, TryAgain, Errors int
	// Pause is the longest time for which one of our nodes held writes back: in a MIGRATE, or to hand over.
	Pause time.Duration
}

func (c *Cost) addRequest(q *record.Request) {
	if !c.Counting {
		return
	}
	if c.Requests++; q.Reply.Err() != nil {
		c.Errors++
	}
	for i := range q.Hops {
		hop := &q.Hops[i]
		switch code, _ := hop.Redirect(); {
		case code == "MOVED":
			c.Moved++
		case code == "ASK":
			c.Ask++
		case hop.Reply.Err() != nil && strings.HasPrefix(hop.Reply.Str, "TRYAGAIN"):
			c.TryAgain++
		}
	}
}

func (c *Cost) addPause(d time.Duration) {
	if c.Counting {
		c.Pause = max(c.Pause, d)
	}
}

// Exporting is the atomic migration under way of which the member is the source, or nil.
func (m *Member) Exporting() *status.Migration {
	if m.Node == nil {
		return nil
	}
	if job := m.Node.Migration(); job != nil && !job.Phase.Over() && job.Source == m.Entry().ID {
		return job
	}
	return nil
}

// noteMigration takes the figures of an atomic migration as its source ends it.
func (f *Fleet) noteMigration(e event.Event) {
	if e.Kind != event.MigrationDone && e.Kind != event.MigrationFailed {
		return
	}
	if m := f.Members.Named(e.Node); m != nil && m.Node != nil && m.Node.Migration() != nil {
		job := m.Node.Migration()
		f.KeysMoved += job.Copied
		f.Cost.addPause(job.Pause)
	}
}
