package node

import (
	"errors"
	"io/fs"
	"slices"
	"strings"

	"github.com/slotscope/slotscope/engine/internal/command/argv"
	"github.com/slotscope/slotscope/engine/internal/config"
	"github.com/slotscope/slotscope/engine/internal/event"
	"github.com/slotscope/slotscope/engine/internal/glob"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/internal/textfile"
	"github.com/slotscope/slotscope/engine/say"
)

func configCommand() *command {
	return &command{Name: "config", Arity: -2, Summary: say.New("Read and change settings."), Subcommands: []*command{
		{Name: "get", Arity: -3, Flags: administers, Run: configGet, Summary: say.New("Show the settings that match.")},
		{Name: "set", Arity: -4, Flags: administers, Run: configSet, Summary: say.New("Change settings, all or none.")},
		{Name: "rewrite", Arity: 2, Flags: administers, Run: configRewrite, Summary: say.New("Write the settings to the config file.")},
		{Name: "resetstat", Arity: 2, Flags: administers, Run: configResetStat, Summary: say.New("Reset the counters of INFO.")},
		helpSubcommand(),
	}}
}

func configGet(c *call) error {
	var names []string
	add := func(name string) {
		if !slices.ContainsFunc(names, func(other string) bool { return strings.EqualFold(name, other) }) {
			names = append(names, name)
		}
	}
	all := c.node.settings.Names()
	for _, arg := range c.args[2:] {
		// A name that is spelled out is repeated in the client's own letter case.
		if c.node.settings.Knows(string(arg)) {
			add(string(arg))
			continue
		}
		pattern := strings.ToLower(string(arg))
		for _, name := range all {
			if setting, _ := config.Describe(name); !setting.Hidden && glob.Match(pattern, name) {
				add(name)
			}
		}
	}
	c.reply.Map(len(names))
	for _, name := range names {
		c.reply.Text(name, c.node.settings.Get(name))
	}
	return nil
}

func configSetFailed(name string, cause any) error {
	return resp.Errorf("ERR CONFIG SET failed (possibly related to argument '%s') - %v", name, cause)
}

// settable describes the settings that CONFIG SET names, if the client may set them all.
func settable(c *call) ([]config.Description, error) {
	var list []config.Description
	for i := 2; i < len(c.args); i += 2 {
		name := string(c.args[i])
		switch setting, _ := config.Describe(name); {
		case !c.node.settings.Knows(name):
			return nil, resp.Errorf("ERR Unknown option or number of arguments for CONFIG SET - '%s'", argv.Clip(c.args[i], argv.QuotedBytes))
		case setting.Protected && !c.client.permitted(c.node.settings.EnableProtectedConfigs):
			return nil, configSetFailed(name, "can't set protected config")
		case setting.Fixed:
			return nil, configSetFailed(name, "can't set immutable config")
		case slices.Contains(list, setting):
			return nil, configSetFailed(name, "duplicate parameter")
		default:
			list = append(list, setting)
		}
	}
	return list, nil
}

func configSet(c *call) error {
	if len(c.args)%2 != 0 {
		return argv.ErrSyntax
	}
	list, err := settable(c)
	if err != nil {
		return err
	}
	n := c.node
	after := n.settings.Clone()
	for i := 2; i < len(c.args); i += 2 {
		if err := after.Set(string(c.args[i]), string(c.args[i+1])); err != nil {
			return configSetFailed(strings.ToLower(string(c.args[i])), err)
		}
	}
	if err := n.relocate(n.settings, after); err != nil {
		return err
	}
	password := n.settings.RequirePass
	*n.settings = *after
	n.usersSettingsChanged(password)
	n.memorySettingsChanged()
	n.persistenceSettingsChanged()
	n.replicationSettingsChanged()
	n.clusterSettingsChanged()
	for _, setting := range list {
		if setting.NoEffect {
			n.events.Report(event.Event{Kind: event.NoEffect}, "%s accepted the setting %s, which has no effect in Slotscope", n.events.Self, setting.Name)
		}
	}
	return c.ok()
}

func configRewrite(c *call) error {
	if c.node.settings.File == "" {
		return resp.Error("ERR The server is running without a config file")
	}
	if err := c.node.rewriteConfigFile(); err != nil {
		return resp.Errorf("ERR Rewriting config file: %v", err)
	}
	return c.ok()
}

func (n *Node) rewriteConfigFile() error {
	data, err := n.host.Disk().Read(n.settings.File)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	old, err := textfile.Decode(data)
	if err != nil {
		return err
	}
	n.declareUsers()
	return n.host.Disk().Replace(n.settings.File, textfile.Encode(n.settings.Rewrite(old)))
}

func configResetStat(c *call) error {
	n := c.node
	n.stats = stats{changes: n.stats.changes}
	n.resetKeyspaceStats()
	n.resetClusterStats()
	syncs := &n.replication.Stats
	syncs.Full, syncs.PartialOK, syncs.PartialRefused = 0, 0, 0
	return c.ok()
}
