// Package node is one server: its clients, its command table, and the parts
// that they drive (keyspace, cluster, replication, persistence).
//
// Every input comes through loop.go. A command then goes from client.go
// through dispatch.go to its handler: in a cmd_*.go file, or by way of data.go
// in a family of commands on data. Its effects leave through propagate.go.
// Nothing is sent to a client until settle has written what the reply depends on.
package node

import (
	"time"

	"github.com/slotscope/slotscope/engine/internal/acl"
	"github.com/slotscope/slotscope/engine/internal/blocked"
	"github.com/slotscope/slotscope/engine/internal/command/spec"
	"github.com/slotscope/slotscope/engine/internal/config"
	"github.com/slotscope/slotscope/engine/internal/event"
	"github.com/slotscope/slotscope/engine/internal/host"
	"github.com/slotscope/slotscope/engine/internal/sentinel"
	"github.com/slotscope/slotscope/engine/say"
)

// ticksPerSecond is the rate of a node's background work, Redis's default hz.
const ticksPerSecond = 10

// Options are what a node is started with.
type Options struct {
	// Settings belong to the node from now on: CONFIG SET changes them.
	Settings *config.Settings
	Events   event.Reporter
	// Tap, if set, sees each client's commands.
	Tap Tap
	// Formed skips the wait that a master observes after starting, for a
	// cluster whose nodes.conf files were all written just now.
	Formed bool
	// ChangeDir, if set, moves the host's disk to another folder, and returns its full path.
	ChangeDir func(dir string) (string, error)
}

// Node is one server. All its methods need its world's lock.
type Node struct {
	options  Options
	settings *config.Settings
	events   event.Reporter
	commands *spec.Table[*call]

	loop loop
	// host is what the node and its parts use. See stall for the exception.
	host host.Host
	// nowMs is the time of the input being handled.
	nowMs     int64
	startedMs int64
	runID     string
	ticker    host.Timer
	ticks     int64

	clients  clientList
	users    *acl.Users
	calls    callStack
	effects  effects
	blocking blocked.Queues[*client]
	pause    pause
	stats    stats
	slow     slowCommand
	limits   limitReports

	keys        keysPart
	cluster     clusterPart
	handover    handoverPart
	replication replicationPart
	persistence persistencePart
	services    services
	// sentinel is nil on a node that holds data.
	sentinel *sentinel.Sentinel
}

// Start loads the node's files and opens its ports. After an error the caller
// must end the process.
func Start(h host.Host, options Options) (*Node, error) {
	n := &Node{options: options, settings: options.Settings, events: options.Events, commands: commands(options.Settings.Dialect)}
	n.loop = loop{node: n, outer: h}
	n.host = n.loop.ordinary()
	n.nowMs = h.Now().Milli()
	n.startedMs = n.nowMs
	n.runID = host.NewID(h.Rand())

	n.startKeyspace()
	n.startReplication()
	if err := n.host.Listen(n.settings.Port, n.accept); err != nil {
		return nil, say.Errorf("cannot listen on port %d: %w", n.settings.Port, err)
	}
	if err := n.startSentinel(); err != nil {
		return nil, err
	}
	if err := n.startUsers(); err != nil {
		return nil, err
	}
	if err := n.startCluster(); err != nil {
		return nil, err
	}
	n.startHandover()
	if err := n.startPersistence(); err != nil {
		return nil, err
	}
	n.clusterDataLoaded()
	n.ticker = n.host.NewTimer(n.tick)
	n.ticker.Reset(time.Millisecond)
	return n, nil
}

func (n *Node) tick() {
	n.ticker.Reset(time.Second / ticksPerSecond)
	if n.isLoading() {
		return
	}
	n.tickPause()
	n.tickServices()
	n.tickKeyspace()
	n.tickPersistence()
	n.tickReplication()
	n.tickCluster()
	n.tickHandover()
	n.ticks++
}

// onSecond reports whether this is the one tick in ten for work done each second.
func (n *Node) onSecond() bool { return n.ticks%ticksPerSecond == 0 }

// settle runs after every input. Its order is the node's promise: what has
// to be on disk gets there before anyone hears of it. A stalled node is in the
// middle of its commands, so nothing leaves it yet.
func (n *Node) settle() {
	if n.loop.stalled {
		return
	} else if n.loop.busy {
		n.settleBusy()
		return
	}
	for again := true; again; again = n.clients.anyWoken() {
		n.settleCluster()
		n.serveBlocked()
		if n.resumeWoken(); n.loop.stalled {
			return
		}
		// A client that was woken may have changed the cluster too.
		n.settleCluster()
		n.flushEffects()
		n.settleHandover()
		n.settlePersistence()
		n.settleReplication()
	}
	n.settleServices()
	n.flushReplies()
}
