package node

import (
	"fmt"
	"slices"
	"time"

	"github.com/slotscope/slotscope/engine/internal/command/spec"
	"github.com/slotscope/slotscope/engine/internal/event"
	"github.com/slotscope/slotscope/engine/internal/host"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/internal/status"
	"github.com/slotscope/slotscope/engine/say"
)

const errLoading = resp.Error("LOADING Redis is loading the dataset in memory")

// commandsPerLook is how many commands of an append-only file Redis runs between looks at its sockets.
const commandsPerLook = 1024

// load is what has been read: snapshots, and the commands of an append-only file after them.
type load struct {
	keys, snapshotBytes, commands, commandBytes int
}

// loading is the time that key-load-delay makes a load take. The data is in
// place from the start, but the node acts as Redis does until it would be: it
// runs no timer, and looks at its sockets only now and then, to answer the bus
// and to refuse most commands.
type loading struct {
	load
	// The snapshot is loaded from start to middle, and the commands from there to end.
	start, middle, end host.Time
	// The node looks at its sockets this often in each of the two parts.
	snapshotLooks, commandLooks time.Duration
	timer                       host.Timer
	// last is true if the timer is set for the end.
	last bool
}

// takeTimeToLoad starts the wait for what has just been read, if there is to be one.
func (n *Node) takeTimeToLoad(read load, because event.Ref) {
	settings, now := &n.settings.Persistence, n.host.Now()
	first, second := settings.LoadTime(read.keys), settings.LoadTime(read.commands)
	if first+second < time.Millisecond {
		return
	}
	share := min(1, float64(settings.LoadingIntervalBytes)/float64(max(read.snapshotBytes, 1)))
	l := &loading{
		load: read, start: now, middle: now.Add(first), end: now.Add(first + second),
		snapshotLooks: time.Duration(float64(first) * share), commandLooks: settings.LoadTime(commandsPerLook),
	}
	n.persistence.loading, l.timer = l, n.loop.urgent().NewTimer(n.lookUpFromLoading)
	n.replication.StartLoading()
	n.events.Report(event.Event{Kind: event.Loading, Because: []event.Ref{because}}, "%s", n.describeLoading())
	n.goOnLoading()
}

// nextLook is when the node next looks at its sockets, which is the end at the latest.
func (l *loading) nextLook(now host.Time) host.Time {
	if next := now.Add(max(l.snapshotLooks, time.Millisecond)); next < l.middle {
		return next
	}
	return min(max(now, l.middle).Add(max(l.commandLooks, time.Millisecond)), l.end)
}

func (n *Node) goOnLoading() {
	l, now := n.persistence.loading, n.host.Now()
	next := l.nextLook(now)
	n.loop.deaf, l.last = true, next == l.end
	n.replication.StillLoading()
	l.timer.Reset(next.Sub(now))
}

// lookUpFromLoading lets the inputs that have been held meanwhile through.
func (n *Node) lookUpFromLoading() {
	if n.loop.deaf = false; n.persistence.loading.last {
		n.loop.held = slices.Insert(n.loop.held, 0, n.finishLoading)
	} else {
		n.loop.held = append(n.loop.held, n.goOnLoading)
	}
}

func (n *Node) finishLoading() {
	n.persistence.loading = nil
	n.replication.FinishLoading()
}

func (n *Node) isLoading() bool { return n.persistence.loading != nil }

// checkLoading gives LOADING.
func (n *Node) checkLoading(c *call) error {
	if n.isLoading() && !c.allAre(spec.Loading) {
		return errLoading
	}
	return nil
}

func (n *Node) describeLoading() say.Message {
	l := n.persistence.loading
	answers := say.New("until then it answers nobody, not even the cluster bus (loading-process-events-interval-bytes)")
	if first := l.nextLook(l.start); first < l.end {
		answers = say.New("it looks at its sockets every %v (loading-process-events-interval-bytes), and answers most commands with LOADING",
			say.Span(first.Sub(l.start).Milliseconds()))
	}
	return say.New("%s is loading %s, which takes %v (key-load-delay); %v",
		n.events.Self, say.Count(n.keyCount(), "key"), say.Span(l.end.Sub(l.start).Milliseconds()), answers)
}

func (n *Node) loadingNotes() []status.Note {
	l := n.persistence.loading
	if l == nil {
		return nil
	}
	return []status.Note{{Says: n.describeLoading(), Label: say.New("loading##timer"), Since: l.start.Milli(), Until: l.end.Milli()}}
}

// addLoadingInfo adds INFO's fields on a load that is under way.
func (n *Node) addLoadingInfo(info *resp.Info) {
	l := n.persistence.loading
	if l == nil {
		return
	}
	now, total := min(n.host.Now(), l.end), l.snapshotBytes+l.commandBytes
	done := float64(now-l.start) / float64(l.end-l.start)
	info.Add("loading_start_time", l.start.Milli()/1000)
	info.Add("loading_total_bytes", total)
	info.Add("loading_loaded_bytes", int64(done*float64(total)))
	info.Add("loading_loaded_perc", fmt.Sprintf("%.2f", 100*done))
	info.Add("loading_eta_seconds", int64(l.end.Sub(now).Seconds()))
}
