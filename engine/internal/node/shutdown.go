package node

import (
	"github.com/slotscope/slotscope/engine/internal/command/argv"
	"github.com/slotscope/slotscope/engine/internal/command/spec"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/say"
)

const errShutdownFailed = resp.Error("ERR Errors trying to SHUTDOWN. Check logs.")

// shutdown is a SHUTDOWN that waits for the replicas to reach offset.
type shutdown struct {
	shutdownOptions
	// untilMs is zero when none is under way.
	untilMs, offset int64
	// failed hears why the node goes on after all. It is nil for a client's SHUTDOWN.
	failed func(error)
}

type shutdownOptions struct {
	save, noSave, now, force, abort bool
}

func shutdownCommand() *command {
	return &command{
		Name: "shutdown", Arity: -1, Flags: spec.Admin | spec.NoScript | spec.Loading | spec.Stale | spec.NoMulti | spec.AllowBusy,
		Summary: say.New("Let the replicas catch up, save, and stop the server."), Run: shutDown,
	}
}

func parseShutdown(c *call) (o shutdownOptions, err error) {
	flags := map[string]*bool{"save": &o.save, "nosave": &o.noSave, "now": &o.now, "force": &o.force, "abort": &o.abort}
	for i := 1; i < len(c.args); i++ {
		flag := flags[c.word(i)]
		if flag == nil {
			return o, argv.ErrSyntax
		}
		*flag = true
	}
	if o.save && o.noSave || o.abort && o != (shutdownOptions{abort: true}) {
		return o, argv.ErrSyntax
	}
	return o, nil
}

func shutDown(c *call) error {
	n, pending := c.node, &c.node.persistence.shutdown
	options, err := parseShutdown(c)
	switch {
	case err != nil:
		return err
	case options.abort && pending.untilMs == 0:
		return resp.Error("ERR No shutdown in progress.")
	case options.abort:
		n.abandonShutdown()
		return c.ok()
	case n.loop.busy && !options.noSave:
		return n.services.scripts.busy.errBusy()
	}
	n.beginShutdown(options)
	c.block(wait{})
	return nil
}

func (n *Node) beginShutdown(options shutdownOptions) {
	pending := &n.persistence.shutdown
	pending.shutdownOptions, pending.offset = options, n.replicationOffset()
	pending.untilMs = n.nowMs + n.settings.ShutdownTimeoutSeconds*1000
	if !pending.ready(n) {
		n.replication.AskForAcks()
		n.pauseClients(pausedForShutdown, pending.untilMs, false)
	}
}

func (s *shutdown) ready(n *Node) bool {
	return s.now || n.nowMs >= s.untilMs || n.replication.CountAcked(s.offset) == n.replication.CountReplicas()
}

func (n *Node) settleShutdown() {
	if pending := n.persistence.shutdown; pending.untilMs != 0 && pending.ready(n) {
		n.persistence.shutdown = shutdown{}
		if err := n.stop(pending.shutdownOptions); err != nil {
			n.abandonShutdown()
			if pending.failed != nil {
				pending.failed(err)
			}
		}
	}
}

func (n *Node) abandonShutdown() {
	n.persistence.shutdown = shutdown{}
	n.resumeClients(pausedForShutdown)
	for _, c := range n.clients.all {
		if c.wait != nil && c.wait.command.Name == "shutdown" {
			c.failWait(errShutdownFailed)
		}
	}
}

// Terminate answers a signal as SHUTDOWN does: the node finishes a slow command,
// waits for its replicas, saves, and exits through the host. If it cannot save
// it tells failed and goes on running, so that no data is lost.
func (n *Node) Terminate(failed func(error)) {
	(&loopHost{loop: &n.loop}).handleOwn(func() {
		n.persistence.shutdown.failed = failed
		n.beginShutdown(shutdownOptions{})
	})
}

// Shutdown is SHUTDOWN NOW, for a node whose replicas stop with it.
func (n *Node) Shutdown() error {
	if n.loop.suspended {
		return say.Errorf("cannot save in the middle of a transaction or script")
	}
	return n.stop(shutdownOptions{})
}

func (n *Node) stop(options shutdownOptions) error {
	n.flushEffects()
	n.flushLog(true)
	if err := n.persistence.log.failure(); err != nil && !options.force {
		return say.Errorf("cannot write the append-only file: %w", err)
	}
	if options.save && n.sentinel == nil || !options.noSave && len(n.settings.Persistence.Save) > 0 {
		if err := n.save(say.New("it is shutting down")); err != nil && !options.force {
			return say.Errorf("cannot save the snapshot: %w", err)
		}
	}
	// A command that ran from here on would be answered and never saved.
	for _, c := range n.clients.all {
		c.closing = c.closing || c.origin == fromUser
	}
	n.host.Exit(nil)
	return nil
}
