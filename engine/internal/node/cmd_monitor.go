package node

import (
	"slices"

	"github.com/slotscope/slotscope/engine/internal/command/spec"
	"github.com/slotscope/slotscope/engine/internal/monitor"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/say"
)

// errMonitoring keeps a monitor from the data. To Redis it is a kind of replica.
const errMonitoring = resp.Error("ERR Replica can't interact with the keyspace")

func monitorCommand() *command {
	return &command{Name: "monitor", Arity: 1, Flags: administers, Run: startMonitoring, Summary: say.New("Show each command that this node runs, from now on.")}
}

func startMonitoring(c *call) error {
	switch s := &c.node.services; {
	case !c.mayBlock():
		return resp.Error("ERR MONITOR isn't allowed for DENY BLOCKING client")
	case c.client.services.monitoring || c.client.origin != fromUser:
		return nil
	default:
		c.client.services.monitoring, s.monitors = true, append(s.monitors, c.client)
		return c.ok()
	}
}

func (c *client) stopMonitoring() {
	if s := &c.node.services; c.services.monitoring {
		// On a copy, since a monitor may be closed while the list is being walked.
		s.monitors = slices.DeleteFunc(slices.Clone(s.monitors), func(other *client) bool { return other == c })
		c.services.monitoring = false
	}
}

// showToMonitors is called before a command runs, and after. A script is shown
// before the commands that it sends, and anything else once it has run.
func (n *Node) showToMonitors(c *call, hasRun bool) {
	if len(n.services.monitors) > 0 {
		n.show(c, hasRun)
	}
}

func (n *Node) show(c *call, hasRun bool) {
	if c.command.Is(spec.Admin) || hasRun == c.command.Is(spec.SkipMonitor) || n.caller().origin == fromFile {
		return
	}
	source := c.client.address()
	if c.client != n.caller() {
		source = "lua"
	}
	line := monitor.Line(int64(n.host.Now()), c.client.db, source, monitor.Redacted(c.command.Name, c.args))
	for _, watcher := range n.services.monitors {
		if watcher.sendAfterReply(func(out *resp.Writer) { out.Status(line) }); len(watcher.reply.Buf) > replyChunk {
			watcher.checkOutput()
		}
	}
}
