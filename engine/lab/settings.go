package lab

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/slotscope/slotscope/engine/internal/client"
	"github.com/slotscope/slotscope/engine/internal/config"
	"github.com/slotscope/slotscope/engine/internal/event"
	"github.com/slotscope/slotscope/engine/internal/resp"
)

// setting is a Redis setting by its full name, with a value as redis.conf has it.
type setting struct{ name, value string }

// labOwned are the settings by which the lab places a node. A statement may
// come from a stranger's link, so it can name no file and no address.
var labOwned = []string{
	"port", "bind", "dir", "daemonize", "pidfile", "logfile", "dbfilename", "appendfilename", "appenddirname", "include", "databases",
	"cluster-enabled", "cluster-config-file", "cluster-port", "replicaof", "enable-protected-configs", "protected-mode",
}

// The unit of each setting that may be written as a time.
var settingUnits = map[string]time.Duration{
	"cluster-node-timeout": time.Millisecond, "busy-reply-threshold": time.Millisecond,
	"repl-timeout": time.Second, "repl-ping-replica-period": time.Second, "repl-diskless-sync-delay": time.Second,
	"min-replicas-max-lag": time.Second, "timeout": time.Second,
}

var commonSettings = []string{
	"node-timeout=", "require-full-coverage=", "allow-reads-when-down=", "replica-validity-factor=", "migration-barrier=",
	"allow-replica-migration=", "replica-no-failover=", "min-replicas-to-write=", "requirepass=", "masterauth=", "appendonly=",
}

// labSettings differ from Redis's defaults so that a restarted node has its
// data, and a replica does not wait five seconds for its first sync.
func labSettings() *config.Settings {
	s := config.Default()
	s.Cluster.Enabled, s.EnableDebugCommand = true, "local"
	s.Persistence.AppendOnly, s.Persistence.AutoAOFRewriteMinSize, s.Persistence.Save = true, 1<<20, nil
	s.Replication.DisklessSyncDelaySeconds = 0
	return s
}

func (p *parser) settingOption() (name, value string, ok bool) {
	p.offer(commonSettings...)
	return p.option()
}

func (p *parser) settings() []setting { return p.settingsAnd(nil, nil) }

// settingsAnd reads settings, and hands a statement's own options to take.
func (p *parser) settingsAnd(own []string, take func(name, value string)) (changes []setting) {
	for {
		for _, name := range own {
			p.offer(name + "=")
		}
		switch name, value, ok := p.settingOption(); {
		case !ok:
			return changes
		case slices.Contains(own, name):
			take(name, value)
		default:
			changes = append(changes, p.asSetting(name, value, own...))
		}
	}
}

// asSetting checks a setting. Its name may leave off "cluster-".
func (p *parser) asSetting(name, value string, alsoValid ...string) setting {
	d, known := config.Describe(name)
	if !known {
		d, known = config.Describe("cluster-" + name)
	}
	if !known {
		alsoValid = slices.Clone(alsoValid)
		for _, full := range config.Names() {
			alsoValid = append(alsoValid, strings.TrimPrefix(full, "cluster-"))
		}
		p.fail(unknown("setting", strings.TrimPrefix(name, "cluster-"), alsoValid))
		return setting{}
	}
	if slices.Contains(labOwned, d.Name) || d.NoEffect && d.Fixed || d.Protected {
		p.fail(mistakef("%s cannot be set in a statement: the lab places its nodes and their files itself", d.Name))
	}
	if unit, timed := settingUnits[d.Name]; timed && strings.Trim(value, "0123456789") != "" {
		length := p.asDuration(value)
		if length%unit != 0 {
			p.fail(mistakef("%s counts in steps of %v", d.Name, unit))
		}
		value = strconv.FormatInt(int64(length/unit), 10)
	}
	if err := config.Default().Set(d.Name, value); err != nil {
		p.fail(mistakef("%s=%s: %s", name, resp.Printable(shorten(value, 40)), resp.Printable(err.Error())))
	}
	return setting{d.Name, value}
}

func apply(settings *config.Settings, changes []setting) (*config.Settings, error) {
	changed := settings.Clone()
	for _, change := range changes {
		if err := changed.Set(change.name, change.value); err != nil {
			return nil, mistakef("%s: %v", change.name, err)
		}
	}
	return changed, nil
}

// settingsWith returns the settings for a new node: those that the first nodes
// were given, and then the changes.
func (r *run) settingsWith(changes []setting) (*config.Settings, error) {
	base := r.defaults
	if base == nil {
		base = labSettings()
		if configure := r.backend.configure; configure != nil {
			if err := configure(base); err != nil {
				return nil, err
			}
		}
	}
	settings, err := apply(base, changes)
	if err == nil && r.defaults == nil {
		r.defaults = settings
	}
	return settings, err
}

func parseConfig(p *parser) action {
	names, changes := p.names(), p.settings()
	if len(changes) == 0 {
		p.missing("a setting")
	}
	return func(j *job) error {
		nodes, err := j.membersNamed(names)
		if err != nil {
			return err
		}
		if slices.Contains(names, "all") {
			nodes = slices.DeleteFunc(nodes, (*member).isSentinel)
		}
		if i := slices.IndexFunc(nodes, func(m *member) bool { return m.state == Frozen }); i >= 0 {
			return mistakef("%s is frozen, and cannot be told; thaw it first", nodes[i].name)
		}
		if slices.Contains(names, "all") {
			if j.defaults, err = j.settingsWith(changes); err != nil {
				return err
			}
		}
		j.later()
		w := j.consoleWorker()
		w.Go(func() { j.finish(j.reconfigure(w, nodes, changes)) })
		return nil
	}
}

// reconfigure changes the nodes' config files, and the running nodes by CONFIG SET.
func (j *job) reconfigure(w *client.Worker, nodes []*member, changes []setting) error {
	command := []string{"CONFIG", "SET"}
	var told []string
	for _, change := range changes {
		text := change.name + " " + resp.Quote(change.value)
		if change.name == "requirepass" || change.name == "masterauth" {
			text = "a new " + change.name
		}
		if d, _ := config.Describe(change.name); d.Fixed {
			text += " from the next restart"
		} else {
			command = append(command, change.name, change.value)
		}
		told = append(told, text)
	}
	for _, m := range nodes {
		m.adoptRewrite()
		changed, err := apply(m.settings, changes)
		if w.Password = m.settings.RequirePass; err == nil && m.running() && len(command) > 2 {
			_, err = client.Call(w, m.addr, command...)
		}
		if err != nil {
			return fmt.Errorf("%s: %w", m.name, err)
		}
		m.settings = changed
	}
	j.record(event.Configured, Event{Text: "configured " + event.List(namesOf(nodes)) + ": " + strings.Join(told, ", ")})
	return nil
}

// consoleWorker reaches every node, whatever the state of the network.
func (r *run) consoleWorker() *client.Worker {
	if r.clients.console == nil {
		r.clients.console = r.newWorker(consoleName, consoleName, directTimeout)
	}
	return r.clients.console
}

// adoptRewrite makes what CONFIG REWRITE has written the node's settings, so
// that a role given by a sentinel outlasts a restart.
func (m *member) adoptRewrite() {
	loaded, err := config.Load([]string{configFile}, m.disk.Read)
	if err != nil || m.isSentinel() {
		return
	}
	if m.disk.Remove(configFile) == nil {
		m.settings = loaded.Settings
		m.settings.File = configFile
	}
}
