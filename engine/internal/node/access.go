package node

import (
	"net/netip"
	"slices"

	"github.com/slotscope/slotscope/engine/internal/acl"
	"github.com/slotscope/slotscope/engine/internal/command/argv"
	"github.com/slotscope/slotscope/engine/internal/command/spec"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/say"
)

const (
	errNoAuth    = resp.Error("NOAUTH Authentication required.")
	errWrongPass = resp.Error("WRONGPASS invalid username-password pair or user is disabled.")
	errProtected = resp.Error("DENIED The server is running in protected mode and has no password, so it takes connections " +
		"from the loopback interface only. To let others in, set requirepass, or set protected-mode to no.")
	errDebugForbidden = resp.Error(`ERR DEBUG command not allowed. If the enable-debug-command option is set to "local", ` +
		"you can run it from a local connection, otherwise you need to set this option in the configuration file, and then restart the server.")
)

// admit says why a new connection is turned away: maxclients or protected mode.
func (n *Node) admit(c *client) error {
	full := len(n.clients.all) > n.settings.MaxClients
	if full {
		c.reportLimit("maxclients", say.New("it would be connection %d, and the limit is %d", len(n.clients.all), n.settings.MaxClients))
	}
	switch {
	case full && n.settings.Cluster.Enabled:
		return resp.Error("ERR max number of clients + cluster connections reached")
	case full:
		return resp.Error("ERR max number of clients reached")
	case n.settings.ProtectedMode && n.users.Default.NoPass() && !c.isLocal():
		return errProtected
	}
	c.becomeDefaultUser()
	return nil
}

// wantsLogIn reports whether a new connection has to send AUTH.
func (n *Node) wantsLogIn() bool { return !n.users.Default.NoPass() || !n.users.Default.On() }

// becomeDefaultUser is for good: a password that is set later does not lock out those who are already in.
func (c *client) becomeDefaultUser() {
	c.services.user, c.services.authenticated = c.node.users.Default, !c.node.wantsLogIn()
}

func (c *client) userName() string {
	if c.services.user == nil {
		return "(superuser)"
	}
	return c.services.user.Name
}

func (c *client) isLocal() bool {
	if c.conn == nil {
		return true
	}
	ip, err := netip.ParseAddr(c.conn.Remote().IP)
	return err == nil && ip.IsLoopback()
}

// permitted applies a setting that is "no", "yes" or "local".
func (c *client) permitted(setting string) bool {
	return setting == "yes" || setting == "local" && c.isLocal()
}

func (c *client) needsAuth() bool {
	return !c.services.authenticated && c.node.wantsLogIn() && !c.replaying()
}

// checkAccess refuses a protected command, one before AUTH, one that has no
// place in a transaction, or one that the user's rules forbid.
func (n *Node) checkAccess(c *call) error {
	switch {
	case c.command.Name == "debug" && !c.client.permitted(n.settings.EnableDebugCommand):
		return errDebugForbidden
	case c.client.needsAuth() && !c.command.Is(spec.NoAuth):
		return errNoAuth
	case c.client.inTransaction() && c.command.Is(spec.NoMulti):
		return resp.Error("ERR Command not allowed inside a transaction")
	case c.client.limited():
		return c.checkRules("toplevel")
	}
	return nil
}

func (c *call) logIn(name string, password []byte) error {
	user := c.node.users.LogIn(name, password)
	if user == nil {
		c.node.logRefusal(acl.Refusal{Reason: acl.ByPassword, Object: string(c.args[0])}, "toplevel", name)
		return errWrongPass
	}
	c.client.services.user, c.client.services.authenticated = user, true
	return nil
}

func auth(c *call) error {
	user := acl.DefaultName
	switch {
	case len(c.args) > 3:
		return argv.ErrSyntax
	case len(c.args) == 3:
		user = string(c.args[1])
	case c.node.users.Default.NoPass():
		return resp.Error("ERR AUTH <password> called without any password configured for the default user. " +
			"Are you sure your configuration is correct?")
	}
	if err := c.logIn(user, c.args[len(c.args)-1]); err != nil {
		return err
	}
	return c.ok()
}

// sweepClients closes those who have been idle, or behind with their reading, for too long.
func (n *Node) sweepClients() {
	timeoutMs := n.settings.TimeoutSeconds * 1000
	for _, c := range slices.Clone(n.clients.all) {
		waits := c.wait != nil || c.postponed || c.subscribed() || c.services.monitoring
		if timeoutMs > 0 && c.origin == fromUser && !waits && n.nowMs-c.activeMs > timeoutMs {
			c.reportLimit("timeout", say.New("it has been idle for %v, and the limit is %v", say.Span(n.nowMs-c.activeMs), say.Span(timeoutMs)))
			c.close()
		} else if c.overSoftLimitMs != 0 {
			c.checkOutput()
		}
	}
}
