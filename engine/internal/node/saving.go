package node

import (
	"time"

	"github.com/slotscope/slotscope/engine/internal/host"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/internal/status"
	"github.com/slotscope/slotscope/engine/say"
)

const errAlreadySaving = resp.Error("ERR Background save already in progress")

// image is the node's data at one moment, as a snapshot.
type image struct {
	data    []byte
	keys    int
	changes int64
}

func (n *Node) takeImage() image {
	return image{n.snapshot(n.replication.Position()), n.keyCount(), n.stats.changes}
}

// backgroundSave is the time that rdb-key-save-delay makes a snapshot take. The
// node serves meanwhile, and the file, once written, has the data of the start.
type backgroundSave struct {
	timer            host.Timer
	startMs, untilMs int64
}

// isSaving is true while Redis would have a child that writes a snapshot.
func (n *Node) isSaving() bool {
	return n.persistence.snapshots.running != nil || n.replication.Saving()
}

func (n *Node) saveInBackground(reason say.Message) {
	s, takes := &n.persistence.snapshots, n.settings.Persistence.SaveTime(n.keyCount())
	start := n.elapsed()
	if takes < time.Millisecond {
		s.err = n.save(reason)
		s.ended(n.elapsed() - start)
		return
	}
	taken := n.takeImage()
	s.wanted, s.running = say.Message{}, &backgroundSave{startMs: n.nowMs, untilMs: n.nowMs + takes.Milliseconds()}
	s.running.timer = n.host.NewTimer(func() {
		s.err = n.writeImage(taken, reason)
		s.ended(takes)
	})
	s.running.timer.Reset(takes)
}

// abandonSave keeps a save that is under way from putting older data over newer.
func (n *Node) abandonSave() {
	if s := &n.persistence.snapshots; s.running != nil {
		s.running.timer.Stop()
		s.running = nil
	}
}

func (n *Node) savingNotes() []status.Note {
	running := n.persistence.snapshots.running
	if running == nil {
		return nil
	}
	return []status.Note{{
		Says:  say.New("%s is writing a snapshot in the background (rdb-key-save-delay), and serves meanwhile", n.events.Self),
		Label: say.New("saving##timer"), Since: running.startMs, Until: running.untilMs,
	}}
}
