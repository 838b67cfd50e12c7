package node

import (
	"strings"

	"github.com/slotscope/slotscope/engine/internal/acl"
	"github.com/slotscope/slotscope/engine/internal/command/argv"
	"github.com/slotscope/slotscope/engine/internal/command/spec"
	"github.com/slotscope/slotscope/engine/internal/dialect"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/internal/textfile"
	"github.com/slotscope/slotscope/engine/say"
)

const errNoACLFile = resp.Error("ERR This Redis instance is not configured to use an ACL file. You may want to specify users via the " +
	"ACL SETUSER command and then issue a CONFIG REWRITE (assuming you have a Redis configuration file set) " +
	"in order to store users in the Redis configuration.")

func aclCommand() *command {
	const asks = anyTime | spec.NoScript
	return &command{Name: "acl", Arity: -2, Summary: say.New("Manage this node's users. Other nodes, its replicas too, have their own."), Subcommands: []*command{
		{Name: "setuser", Arity: -3, Flags: administers, Run: aclSetUser, Summary: say.New("Make a user, or add to its rules.")},
		{Name: "getuser", Arity: 3, Flags: administers, Run: aclGetUser, Summary: say.New("Show a user's rules.")},
		{Name: "deluser", Arity: -3, Flags: administers, Run: aclDelUser,
			Summary: say.New("Delete users, and close their connections.")},
		{Name: "users", Arity: 2, Flags: administers, Run: aclUsers, Summary: say.New("List the users' names.")},
		{Name: "list", Arity: 2, Flags: administers, Run: aclList, Summary: say.New("List the users as lines of a config file.")},
		{Name: "whoami", Arity: 2, Flags: asks, Run: aclWhoAmI, Summary: say.New("Show this connection's user.")},
		{Name: "cat", Arity: -2, Flags: asks, Run: aclCategories, Summary: say.New("List the categories, or the commands in one.")},
		{Name: "dryrun", Arity: -4, Flags: administers, Run: aclDryRun,
			Summary: say.New("Say whether a user may run a command.")},
		{Name: "log", Arity: -2, Flags: administers, Run: aclLog, Summary: say.New("Show what was refused lately.")},
		{Name: "genpass", Arity: -2, Flags: asks, Run: aclGenPass, Summary: say.New("Make up a password.")},
		{Name: "save", Arity: 2, Flags: administers, Run: aclSave, Summary: say.New("Write the users to the aclfile.")},
		{Name: "load", Arity: 2, Flags: administers, Run: aclLoad, Summary: say.New("Replace the users with those of the aclfile.")},
		helpSubcommand(),
	}}
}

func aclSetUser(c *call) error {
	var rules []string
	for _, arg := range c.args[3:] {
		rules = append(rules, string(arg))
	}
	if err := c.node.users.Set(string(c.args[2]), rules); err != nil {
		return err
	}
	c.node.usersChanged()
	return c.ok()
}

func aclGetUser(c *call) error {
	if u := c.node.users.Get(string(c.args[2])); u != nil {
		c.node.users.Write(c.reply, u)
	} else {
		c.reply.Null()
	}
	return nil
}

func aclDelUser(c *call) error {
	for _, name := range c.args[2:] {
		if string(name) == acl.DefaultName {
			return resp.Error("ERR The 'default' user cannot be removed")
		}
	}
	deleted := 0
	for _, name := range c.args[2:] {
		if c.node.users.Get(string(name)) != nil {
			c.node.users.Delete(string(name))
			deleted++
		}
	}
	c.node.usersChanged()
	c.reply.Int(deleted)
	return nil
}

func aclUsers(c *call) error {
	c.reply.Strings(c.node.users.Names()...)
	return nil
}

func aclList(c *call) error {
	c.reply.Strings(c.node.users.Lines()...)
	return nil
}

func aclWhoAmI(c *call) error {
	c.reply.BulkString(c.client.userName())
	return nil
}

func aclCategories(c *call) error {
	switch {
	case len(c.args) == 2:
		c.reply.Strings(spec.Categories...)
		return nil
	case len(c.args) > 3:
		return c.args.SubcommandSyntax()
	case !acl.IsCategory(c.word(2)):
		return resp.Errorf("ERR Unknown category '%s'", argv.Clip(c.args[2], argv.QuotedBytes))
	}
	var names []string
	for _, command := range c.node.users.Catalog() {
		if command.In(c.word(2)) {
			names = append(names, command.Name)
		}
	}
	c.reply.Strings(names...)
	return nil
}

func aclDryRun(c *call) error {
	u := c.node.users.Get(string(c.args[2]))
	command, err := c.node.commands.Find(c.args[3:])
	switch {
	case u == nil:
		return resp.Errorf("ERR User '%s' not found", c.args[2])
	case command == nil:
		return resp.Errorf("ERR Command '%s' not found", c.args[3])
	case err != nil:
		return err
	}
	refusal, verb := wouldRefuse(u, command, c.args[3:]), "access"
	if refusal.Reason == 0 {
		return c.ok()
	}
	if refusal.Reason == acl.ByCommand {
		verb = "run"
	}
	who := "This user"
	if c.node.settings.Has(dialect.LaterWording) {
		who = "User " + u.Name
	}
	c.reply.BulkString(who + " has no permissions to " + verb + " the '" + refusal.Object + "' " + refusal.Reason.String())
	return nil
}

func aclLog(c *call) (err error) {
	log, count := &c.node.users.Log, int64(10)
	switch {
	case len(c.args) > 3:
		return c.args.SubcommandSyntax()
	case len(c.args) == 3 && c.argIs(2, "reset"):
		log.Reset()
		return c.ok()
	case len(c.args) == 3:
		count, err = c.intArg(2)
	}
	if err == nil {
		log.Write(c.reply, c.node.settings.Dialect, count, c.node.nowMs)
	}
	return err
}

func aclGenPass(c *call) (err error) {
	bits := int64(256)
	if len(c.args) > 3 {
		return c.args.SubcommandSyntax()
	} else if len(c.args) == 3 {
		if bits, err = c.intArg(2); err != nil {
			return err
		}
	}
	if bits <= 0 || bits > 4096 {
		return resp.Error("ERR ACL GENPASS argument must be the number of bits for the output password, a positive number up to 4096")
	}
	digits := make([]byte, (bits+3)/4)
	for i := range digits {
		digits[i] = "0123456789abcdef"[c.node.host.Rand().IntN(16)]
	}
	c.reply.Bulk(digits)
	return nil
}

func aclSave(c *call) error {
	n := c.node
	if n.settings.ACL.File == "" {
		return errNoACLFile
	}
	if err := n.host.Disk().Replace(n.settings.ACL.File, textfile.Encode(strings.Join(n.users.Lines(), "\n")+"\n")); err != nil {
		n.reportDiskError(say.New("save its users"), err)
		return resp.Error("ERR There was an error trying to save the ACLs. Please check the server logs for more information")
	}
	return c.ok()
}

func aclLoad(c *call) error {
	if c.node.settings.ACL.File == "" {
		return errNoACLFile
	}
	if err := c.node.loadUsers(); err != nil {
		return resp.Errorf("ERR %vWARNING: ACL errors detected, no change to the previously active ACL rules was performed", err)
	}
	c.node.usersChanged()
	return c.ok()
}
