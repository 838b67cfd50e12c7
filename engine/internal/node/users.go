package node

import (
	"cmp"
	"slices"
	"strings"

	"github.com/slotscope/slotscope/engine/internal/acl"
	"github.com/slotscope/slotscope/engine/internal/command/spec"
	"github.com/slotscope/slotscope/engine/internal/config"
	"github.com/slotscope/slotscope/engine/internal/dialect"
	"github.com/slotscope/slotscope/engine/internal/pubsub"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/internal/textfile"
	"github.com/slotscope/slotscope/engine/say"
)

// newUsers makes the users that the settings declare.
func newUsers(settings *config.Settings, table *spec.Table[*call]) (*acl.Users, error) {
	users := acl.New(func() (catalog []acl.Command) {
		for _, c := range table.ByIndex {
			catalog = append(catalog, acl.Command{Name: c.Name, Categories: c.Categories()})
		}
		// Rules that were written for Redis may name what a node does not have.
		for _, words := range spec.OmittedCategories {
			if table.ByName[words[0]] == nil {
				catalog = append(catalog, acl.Command{Name: words[0], Categories: words[1:]})
			}
		}
		return catalog
	})
	users.AllChannels = settings.ACL.PubSubDefault == "allchannels"
	users.RequirePass(settings.RequirePass)
	if settings.ACL.File != "" && len(settings.ACL.Users) > 0 {
		return nil, say.Errorf("users are declared both by user lines and by aclfile; keep one of the two")
	}
	for _, line := range settings.ACL.Users {
		if err := users.Declare(line.Words); err != nil {
			return nil, say.Errorf("%s: %s", line.Where, resp.Printable(err.Error()))
		}
	}
	return users, nil
}

// CheckUsers says what is wrong with the user lines of a server's settings.
func CheckUsers(settings *config.Settings) error {
	table := commands
	if settings.SentinelFile != "" {
		table = sentinelCommands
	}
	_, err := newUsers(settings, table(settings.Dialect))
	return err
}

func (n *Node) startUsers() (err error) {
	if n.users, err = newUsers(n.settings, n.commands); err != nil || n.settings.ACL.File == "" {
		return err
	}
	if err := n.loadUsers(); err != nil {
		return say.Errorf("cannot load the users: %s", resp.Printable(strings.TrimRight(err.Error(), ". ")))
	}
	return nil
}

func (n *Node) loadUsers() error {
	name := n.settings.ACL.File
	data, err := n.host.Disk().Read(name)
	var text string
	if err == nil {
		text, err = textfile.Decode(data)
	}
	if err != nil {
		return resp.Errorf("Error loading ACLs, opening file '%s': %v. ", name, err)
	}
	return n.users.Load(name, text)
}

// usersSettingsChanged follows CONFIG SET. Setting requirepass replaces the default user's passwords.
func (n *Node) usersSettingsChanged(passwordBefore string) {
	if n.users.AllChannels = n.settings.ACL.PubSubDefault == "allchannels"; n.settings.RequirePass != passwordBefore {
		n.users.RequirePass(n.settings.RequirePass)
	}
}

// declareUsers puts the users into the settings, for CONFIG REWRITE.
func (n *Node) declareUsers() {
	if n.settings.ACL.Users = nil; n.settings.ACL.File == "" {
		for _, words := range n.users.Declarations(n.settings.RequirePass) {
			n.settings.ACL.SetUser(words, n.settings.File)
		}
	}
}

// usersChanged closes the connections whose user has gone, or may no longer hear what they subscribe to.
func (n *Node) usersChanged() {
	for _, c := range slices.Clone(n.clients.all) {
		switch u := c.services.user; {
		case u == nil, n.users.Get(u.Name) == u && c.mayStaySubscribed():
		case c == n.caller():
			c.closing = true
		default:
			c.close()
		}
	}
}

func (c *client) mayStaySubscribed() bool {
	for kind := range pubsub.Kinds {
		if slices.ContainsFunc(c.services.subscriptions.Names(kind), func(name string) bool { return !c.services.user.MayHear(name, kind == pubsub.Pattern) }) {
			return false
		}
	}
	return true
}

// Admits reports whether a connection could log in so. With no password it sends no AUTH.
func (n *Node) Admits(user, password string) bool {
	if password == "" {
		return !n.wantsLogIn()
	}
	return n.users.LogIn(cmp.Or(user, acl.DefaultName), []byte(password)) != nil && (user != "" || !n.users.Default.NoPass())
}

// HasUsers reports whether the node has any user but the default one.
func (n *Node) HasUsers() bool { return len(n.users.Names()) > 1 }

func aclRequest(c *command, args, keys [][]byte) acl.Request {
	r := acl.Request{Index: c.Index, Name: c.Name, Open: c.Is(spec.NoAuth), Args: args}
	if len(keys) > 0 && !c.Is(spec.ShardChannels) {
		r.Keys = keys
		r.FirstUse, r.RestUse = c.KeyUses(args)
	}
	return r
}

// wouldRefuse checks a command that is not being run.
func wouldRefuse(u *acl.User, c *command, args [][]byte) acl.Refusal {
	var keys [][]byte
	if c.Accepts(len(args)) {
		keys = c.Keys.Append(nil, args)
	}
	request := aclRequest(c, args, keys)
	return u.Check(&request)
}

// limited reports whether the client has rules to obey. A master and a file have no user.
func (c *client) limited() bool { return c.services.user != nil && !c.services.user.Unlimited }

// refusals are Redis's words for a refused command, key and channel, by where the command was sent.
var refusals = map[string][4]string{
	"toplevel": {
		"NOPERM this user has no permissions to ", "run the '%s' command", "access one of the keys used as arguments",
		"access one of the channels used as arguments",
	},
	"multi": {
		"NOPERM ACLs rules changed between the moment the transaction was accumulated and the EXEC call. " +
			"This command is no longer allowed for the following reason: no permission to ",
		"execute the command or subcommand", "touch the specified keys", "access one of the channels used as arguments",
	},
	"lua": {
		"ERR The user executing the script can't ", "run this command or subcommand",
		"access at least one of the keys mentioned in the command arguments", "publish to the channel mentioned in the command",
	},
}

// checkRules refuses and logs what the client's user may not do.
func (c *call) checkRules(context string) error {
	if !c.client.limited() {
		return nil
	}
	u, request := c.client.services.user, aclRequest(c.command, c.args, c.keys)
	refusal := u.Check(&request)
	if refusal.Reason == 0 {
		return nil
	}
	words := refusals[context]
	c.node.logRefusal(refusal, context, u.Name)
	if context != "multi" && c.node.settings.Has(dialect.LaterWording) {
		return laterRefusal(refusal.Reason, context, u.Name, c.command.Name)
	}
	return resp.Error(words[0] + strings.Replace(words[refusal.Reason], "%s", c.command.Name, 1))
}

func (n *Node) logRefusal(refusal acl.Refusal, context, user string) {
	caller := n.caller()
	if context == "toplevel" && caller.inTransaction() {
		context = "multi"
	}
	entry := acl.Entry{Refusal: refusal, Context: context, User: user, Client: strings.TrimSuffix(caller.line(), "\n"), AtMs: n.nowMs}
	n.users.Log.Add(entry, n.settings.ACL.LogMaxLen)
}

func (s dataServer) ReadsAnyKey() bool {
	c := s.running()
	if !c.client.limited() {
		return true
	}
	request := aclRequest(c.command, c.args, c.keys)
	return c.client.services.user.ReadsAnyKey(&request)
}
