package node

import (
	"fmt"
	"strings"

	"github.com/slotscope/slotscope/engine/internal/command/argv"
	"github.com/slotscope/slotscope/engine/internal/command/spec"
	"github.com/slotscope/slotscope/engine/internal/dialect"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/say"
)

// library is what a client has said of its own code. RESET leaves it.
type library struct {
	name, version  string
	takesRedirects bool
}

func laterClientSubcommands() []*command {
	const own = anyTime | spec.NoScript
	return []*command{
		{Name: "setinfo", Arity: 4, Flags: own, Needs: dialect.ClientInfo, Run: clientSetInfo,
			Summary: say.New("Say which library this connection is from.")},
		{Name: "no-touch", Arity: 3, Flags: own, Needs: dialect.NoTouch, Run: clientNoTouch,
			Summary: say.New("Keep this connection's commands from counting as uses of their keys.")},
		{Name: "capa", Arity: -3, Flags: own, Needs: dialect.ReplicaRedirects, Run: clientCapabilities,
			Summary: say.New("Say what this client can do. With REDIRECT, a replica outside a cluster sends it to the master.")},
	}
}

func clientSetInfo(c *call) error {
	field := &c.client.library.name
	if c.argIs(2, "lib-ver") {
		field = &c.client.library.version
	} else if !c.argIs(2, "lib-name") {
		return resp.Errorf("ERR Unrecognized option '%s'", argv.Clip(c.args[2], len(c.args[2])))
	}
	if checkClientName(c.args[3]) != nil {
		return resp.Errorf("ERR %s cannot contain spaces, newlines or special characters.", c.args[2])
	}
	*field = string(c.args[3])
	return c.ok()
}

func clientNoTouch(c *call) error {
	if !c.argIs(2, "on") && !c.argIs(2, "off") {
		return argv.ErrSyntax
	}
	c.client.services.noTouch = c.argIs(2, "on")
	return c.ok()
}

// Touches is false while the caller has CLIENT NO-TOUCH on, but for TOUCH itself.
func (s dataServer) Touches() bool {
	caller := s.node.caller()
	return caller == nil || !caller.services.noTouch || s.running().command.Name == "touch"
}

func clientCapabilities(c *call) error {
	for i := 2; i < len(c.args); i++ {
		c.client.library.takesRedirects = c.client.library.takesRedirects || c.argIs(i, "redirect")
	}
	return c.ok()
}

// redirectToMaster is route outside a cluster.
func (n *Node) redirectToMaster(c *call) error {
	if !c.client.library.takesRedirects || !n.isReplica() {
		return nil
	}
	if flags := c.flags(); flags&spec.Write == 0 && (flags&spec.ReadOnly == 0 || c.client.cluster.readOnly) {
		return nil
	}
	master := n.replication.Master()
	return resp.Errorf("REDIRECT %s:%d", master.IP, master.Port)
}

// withLaterFields adds to a line of CLIENT LIST. As there, the fields that mean nothing here are constant.
func (c *client) withLaterFields(line string) string {
	if !c.node.settings.Has(dialect.ClientInfo) {
		return line
	}
	watched := len(c.services.watching.existed)
	if c.services.watching.changed {
		watched = 0
	}
	line = strings.Replace(line, " qbuf=", fmt.Sprintf(" watch=%d qbuf=", watched), 1)
	return fmt.Sprintf("%s lib-name=%s lib-ver=%s tot-net-in=0 tot-net-out=0 tot-cmds=0\n", strings.TrimSuffix(line, "\n"), c.library.name, c.library.version)
}
