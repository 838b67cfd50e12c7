package node

import "github.com/slotscope/slotscope/engine/internal/resp"

const (
	// anyTime commands need no data, so they run whatever state the data is in.
	anyTime = flagLoading | flagStale
	// administers marks a command for operators.
	administers = anyTime | flagAdmin | flagNoScript
)

func connectionFamily() family {
	const greets = anyTime | flagNoScript | flagFast | flagNoAuth | flagAllowBusy
	return family{group: "connection", commands: []*command{
		{name: "ping", arity: -1, flags: flagFast, run: ping, usage: "[message]", summary: "Check that the server answers."},
		{name: "echo", arity: 2, flags: anyTime | flagFast, run: echo, usage: "message", summary: "Repeat a message."},
		{name: "quit", arity: -1, flags: greets, run: quit, summary: "Close the connection."},
		{name: "reset", arity: 1, flags: greets, run: resetConnection, summary: "Make the connection as it was when it opened."},
		{name: "auth", arity: -2, flags: greets, run: auth, usage: "[username] password", summary: "Log in."},
		{name: "hello", arity: -1, flags: greets, run: hello,
			usage: "[2|3 [AUTH username password] [SETNAME name]]", summary: "Choose a protocol, and describe the server."},
		clientCommand(),
	}}
}

func ping(c *call) error {
	switch {
	case len(c.args) > 2:
		return c.command.wrongArity()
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
	client.services = servicesClient{authenticated: c.node.settings.RequirePass == ""}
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
	out := fields{c.reply}
	if n.sentinel == nil {
		out.Map(7)
	} else {
		out.Map(6)
	}
	out.text("server", "redis")
	out.text("version", Version)
	out.number("proto", int64(c.client.protocol()))
	out.number("id", c.client.id)
	out.text("mode", n.mode())
	if n.isReplica() {
		out.text("role", "replica")
	} else if n.sentinel == nil {
		out.text("role", "master")
	}
	out.key("modules").Array(0)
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
			return resp.Errorf("ERR Syntax error in HELLO option '%s'", clip(c.args[i], quotedBytes))
		}
	}
	if authAt > 0 {
		if err := c.client.logIn(string(c.args[authAt]), c.args[authAt+1]); err != nil {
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

// fields writes the entries of a map.
type fields struct{ *resp.Writer }

func (f fields) key(name string) fields {
	f.BulkString(name)
	return f
}

func (f fields) text(name, value string)         { f.key(name).BulkString(value) }
func (f fields) number(name string, value int64) { f.key(name).Int64(value) }
