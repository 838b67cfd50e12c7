package node

import (
	"strings"

	"github.com/slotscope/slotscope/engine/internal/command/argv"
	"github.com/slotscope/slotscope/engine/internal/command/spec"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/say"
)

const (
	// anyTime commands need no data, so they run whatever state the data is in.
	anyTime = spec.Loading | spec.Stale
	// administers marks a command for operators.
	administers = anyTime | spec.Admin | spec.NoScript
)

func connectionFamily() family {
	const greets = anyTime | spec.NoScript | spec.Fast | spec.NoAuth | spec.AllowBusy
	return family{Group: "connection", Commands: []*command{
		{Name: "ping", Arity: -1, Flags: spec.Fast, Run: ping, Summary: say.New("Check that the server answers.")},
		{Name: "echo", Arity: 2, Flags: anyTime | spec.Fast, Run: echo, Summary: say.New("Repeat a message.")},
		{Name: "quit", Arity: -1, Flags: greets, Run: quit, Summary: say.New("Close the connection.")},
		{Name: "reset", Arity: 1, Flags: greets, Run: resetConnection, Summary: say.New("Make the connection as it was when it opened.")},
		{Name: "auth", Arity: -2, Flags: greets, Run: auth, Summary: say.New("Log in.")},
		{Name: "hello", Arity: -1, Flags: greets, Run: hello,
			Summary: say.New("Choose a protocol, and describe the server.")},
		clientCommand(),
	}}
}

func ping(c *call) error {
	switch {
	case len(c.args) > 2:
		return c.command.WrongArity()
	case c.client.subscribed() && !c.reply.RESP3:
		message := ""
		if len(c.args) == 2 {
			message = string(c.args[1])
		}
		c.reply.Strings("pong", message)
	case len(c.args) == 2:
		c.reply.Bulk(c.args[1])
	default:
		c.reply.Status("PONG")
	}
	return nil
}

func echo(c *call) error {
	c.reply.Bulk(c.args[1])
	return nil
}

func quit(c *call) error {
	c.client.closing = true
	return c.ok()
}

func resetConnection(c *call) error {
	client := c.client
	if client.origin != fromUser {
		return resp.Error("ERR can only reset normal client connections")
	}
	c.node.releaseServices(client)
	client.services = servicesClient{}
	client.becomeDefaultUser()
	client.db, client.reply.RESP3, client.cluster = 0, false, clusterClient{}
	c.reply.Status("RESET")
	return nil
}

func hello(c *call) error {
	n, resp3 := c.node, c.reply.RESP3
	if len(c.args) > 1 {
		version, ok := resp.ParseInt(c.args[1])
		if !ok {
			return resp.Error("ERR Protocol version is not an integer or out of range")
		}
		if version != 2 && version != 3 {
			return resp.Error("NOPROTO unsupported protocol version")
		}
		resp3 = version == 3
	}
	if err := applyHelloOptions(c); err != nil {
		return err
	}
	c.reply.RESP3 = resp3
	out := c.reply
	if n.sentinel == nil {
		out.Map(7)
	} else {
		out.Map(6)
	}
	out.Text("server", strings.ToLower(n.greeting().Product))
	out.Text("version", n.greeting().Version)
	out.Number("proto", int64(c.client.protocol()))
	out.Number("id", c.client.id)
	out.Text("mode", n.mode())
	if n.isReplica() {
		out.Text("role", "replica")
	} else if n.sentinel == nil {
		out.Text("role", "master")
	}
	out.Key("modules").Array(0)
	return nil
}

func applyHelloOptions(c *call) error {
	authAt, nameAt := 0, 0
	for i := 2; i < len(c.args); i++ {
		switch left := len(c.args) - 1 - i; {
		case c.argIs(i, "auth") && left >= 2:
			authAt = i + 1
			i += 2
		case c.argIs(i, "setname") && left >= 1:
			i++
			nameAt = i
			if err := checkClientName(c.args[i]); err != nil {
				return err
			}
		default:
			return resp.Errorf("ERR Syntax error in HELLO option '%s'", argv.Clip(c.args[i], argv.QuotedBytes))
		}
	}
	if authAt > 0 {
		if err := c.logIn(string(c.args[authAt]), c.args[authAt+1]); err != nil {
			return err
		}
	}
	if c.client.needsAuth() {
		return resp.Error("NOAUTH HELLO must be called with the client already authenticated, otherwise the HELLO AUTH <user> <pass> " +
			"option can be used to authenticate the client and select the RESP protocol version at the same time")
	}
	if nameAt > 0 {
		c.client.services.name = string(c.args[nameAt])
	}
	return nil
}

func (c *client) protocol() int {
	if c.reply.RESP3 {
		return 3
	}
	return 2
}

func (n *Node) mode() string {
	switch {
	case n.sentinel != nil:
		return "sentinel"
	case n.settings.Cluster.Enabled:
		return "cluster"
	default:
		return "standalone"
	}
}
