package fleet

import (
	"strings"

	"github.com/slotscope/slotscope/engine/internal/client"
	"github.com/slotscope/slotscope/engine/internal/config"
	"github.com/slotscope/slotscope/engine/internal/event"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/lab/internal/record"
	"github.com/slotscope/slotscope/engine/lab/internal/syntax"
	"github.com/slotscope/slotscope/engine/say"
)

// labSettings differ from Redis's defaults so that a restarted node has its
// data, and a replica does not wait five seconds for its first sync.
func labSettings() *config.Settings {
	s := config.Default()
	s.Cluster.Enabled, s.EnableDebugCommand = true, "local"
	s.Persistence.AppendOnly, s.Persistence.AutoAOFRewriteMinSize, s.Persistence.Save = true, 1<<20, nil
	s.Replication.DisklessSyncDelaySeconds = 0
	return s
}

// settingsWith returns the settings for a new node: those that the first nodes
// were given, and then the changes.
func (f *Fleet) settingsWith(changes []syntax.Setting) (*config.Settings, error) {
	base := f.defaults
	if base == nil {
		base = labSettings()
		if configure := f.backend.configure; configure != nil {
			if err := configure(base); err != nil {
				return nil, err
			}
		}
	}
	changes, err := f.Members.ExpandSettings(changes)
	if err != nil {
		return nil, err
	}
	settings, err := syntax.Apply(base, changes)
	if err == nil && f.defaults == nil {
		f.defaults = settings
	}
	return settings, err
}

// ChangeDefaults changes the settings of nodes yet to be added.
func (f *Fleet) ChangeDefaults(changes []syntax.Setting) (err error) {
	f.defaults, err = f.settingsWith(changes)
	return err
}

// Configure changes nodes' settings, now and for later restarts, and then calls done.
func (f *Fleet) Configure(nodes []*Member, changes []syntax.Setting, done func(error)) {
	w := f.Clients.consoleWorker()
	w.Go(func() { done(f.reconfigure(w, nodes, changes)) })
}

// reconfigure changes the nodes' config files, and the running nodes by CONFIG SET.
func (f *Fleet) reconfigure(w *client.Worker, nodes []*Member, changes []syntax.Setting) error {
	command := []string{"CONFIG", "SET"}
	var told []say.Message
	var commands [][]string
	for _, change := range changes {
		if change.Name == syntax.UserSetting {
			words := strings.Fields(change.Value)
			commands = append(commands, append([]string{"ACL", "SETUSER", words[0], "reset"}, words[1:]...))
			told = append(told, say.New("the user %s", resp.Quote(words[0])))
			continue
		}
		text := say.Plain(change.Name + " " + resp.Quote(change.Value))
		if change.Name == "requirepass" || change.Name == "masterauth" {
			text = say.New("a new %s", change.Name)
		}
		if d, _ := config.Describe(change.Name); d.Fixed {
			text = say.New("%v from the next restart", text)
		} else {
			command = append(command, change.Name, change.Value)
		}
		told = append(told, text)
	}
	if len(command) > 2 {
		commands = append(commands, command)
	}
	for _, m := range nodes {
		m.adoptRewrite()
		changed, err := syntax.Apply(m.Settings, changes)
		w.Password = m.Settings.RequirePass
		for i := 0; i < len(commands) && err == nil && m.Running(); i++ {
			_, err = client.Call(w, m.Addr, commands[i]...)
		}
		if err != nil {
			return say.Errorf("%s: %w", m.Name, err)
		}
		m.Settings = changed
	}
	f.Log.Add(event.Configured, record.Event{Says: say.New("configured %v: %v", say.List(NamesOf(nodes)), say.Join("%v, %v##list", told))})
	return nil
}

// adoptRewrite makes what CONFIG REWRITE has written the node's settings, so
// that a role given by a sentinel outlasts a restart.
func (m *Member) adoptRewrite() {
	// Another program's file does not say what dialect it is in.
	loaded, err := config.Load([]string{configFile, "--dialect", m.Settings.Dialect.String()}, m.disk.Read)
	if err != nil || m.IsSentinel() {
		return
	}
	if m.disk.Remove(configFile) == nil {
		m.Settings = loaded.Settings
		m.Settings.File = configFile
	}
}
