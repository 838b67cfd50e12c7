package node

import (
	"github.com/slotscope/slotscope/engine/internal/command/argv"
	"github.com/slotscope/slotscope/engine/internal/command/spec"
	"github.com/slotscope/slotscope/engine/internal/resp"
)

// dispatch refuses, queues or runs one command from a client. It returns false
// if a pause makes the command wait, to be dispatched again.
func (n *Node) dispatch(client *client, args [][]byte) (taken bool) {
	if n.settings.Memory.Max > 0 && !client.replaying() && !n.loop.busy {
		n.makeRoom()
	}
	command, err := n.commands.Find(args)
	if err == nil && client.maySuspend(command) {
		return n.dispatchSuspendable(client, command, argv.Clone(args))
	}
	return n.dispatchFound(client, command, args, err)
}

func (n *Node) dispatchSuspendable(client *client, command *command, args [][]byte) bool {
	taken := true
	n.loop.suspension.start(func() { taken = n.dispatchFound(client, command, args, nil) })
	return taken
}

// dispatchFound takes what the table said of args.
func (n *Node) dispatchFound(client *client, command *command, args [][]byte, err error) (taken bool) {
	before := len(client.push().Buf)
	client.last = command
	if err != nil {
		client.noteFailure(args[0], err)
		n.refuse(client, command, err)
	} else if !n.consider(client, command, args) {
		return false
	}
	if muted := n.commandDone(client); muted || client.replaying() {
		client.dropReply(before)
	}
	n.clusterCommandDone(client)
	n.serveBlocked()
	n.sendHeldMessages()
	return true
}

func (n *Node) consider(client *client, command *command, args [][]byte) (taken bool) {
	c := n.beginCall(client, command, args)
	defer n.endCall()
	if err := n.check(c); err != nil {
		n.refuse(client, command, err)
		n.tapFinished(c, err)
		return true
	}
	if n.mustWaitForPause(c) {
		return false
	}
	if n.settings.Cluster.SlotStats {
		defer n.chargeSlot(c, len(c.reply.Buf), n.elapsed())
	}
	if !client.enqueue(c) {
		n.execute(c)
	}
	return true
}

// check applies the reasons to refuse a command, in Redis's order: a client
// that has two of them hears of the first.
func (n *Node) check(c *call) error {
	if c.client.replaying() {
		return nil
	}
	if err := n.checkAccess(c); err != nil {
		return err
	}
	if err := n.route(c); err != nil {
		return err
	}
	if err := n.checkMemory(c); err != nil {
		return err
	}
	if c.flags()&spec.Write != 0 {
		if err := n.checkWrite(); err != nil {
			return err
		}
	} else if err := n.checkDisk(); err != nil && c.command.Name == "ping" {
		// So that whatever watches the node's health hears of its disk.
		return err
	}
	if err := n.checkSubscribed(c); err != nil {
		return err
	}
	if c.client.services.monitoring && c.flags()&(spec.ReadOnly|spec.Write|spec.MayReplicate) != 0 {
		return errMonitoring
	}
	if err := n.checkStale(c); err != nil {
		return err
	}
	if err := n.checkLoading(c); err != nil {
		return err
	}
	return n.checkBusy(c)
}

// checkWrite says why the node takes no writes just now, if it takes none.
func (n *Node) checkWrite() error {
	if err := n.checkDisk(); err != nil {
		return err
	}
	return n.checkReplicatedWrite()
}

// refuse answers a command that is not run. The command is nil if unknown.
func (n *Node) refuse(client *client, command *command, err error) {
	if command != nil {
		n.stats.of(command).rejected++
	}
	n.writeError(&client.reply, client.spoilTransaction(command, err))
}

// execute runs a call that has passed its checks, and propagates its effect.
// EXEC and scripts run their commands through it too.
func (n *Node) execute(c *call) {
	n.tapStarting(c)
	n.showToMonitors(c, false)
	err := n.runTimed(c)
	stat := n.stats.of(c.command)
	stat.calls++
	n.stats.commands.total++
	if err != nil {
		if stat.failed++; c.client.replaying() {
			n.stats.replayErrors++
		}
		c.client.noteFailure(c.args[0], err)
		n.writeError(c.reply, err)
	}
	n.showToMonitors(c, true)
	n.executed(c, err)
}

// executed follows a command's work, whether done at once or after blocking.
func (n *Node) executed(c *call, err error) {
	if c.dirty && !c.rewritten {
		n.propagate(c.client.db, c.args...)
	}
	n.trackKeys(c)
	n.tapFinished(c, err)
}

func (n *Node) writeError(out *resp.Writer, err error) {
	n.stats.countError(resp.Error(err.Error()).Code())
	out.Error(n.reword(err.Error()))
}
