package syntax

import (
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/slotscope/slotscope/engine/internal/config"
	"github.com/slotscope/slotscope/engine/internal/dialect"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/say"
)

// Setting is a Redis setting by its full name, with a value as redis.conf has it.
type Setting struct{ Name, Value string }

// IsVariable reports whether the value is one such as $n1.publicport, which only an announced address may be.
func (s Setting) IsVariable() bool {
	return strings.Contains(s.Name, "announce-") && Variable.MatchString(s.Value)
}

// tuning are read only at the start, like those that name a file or a CPU, and can do no harm on a real server.
var tuning = []string{"io-threads", "io-threads-do-reads", "tcp-backlog"}

// labOwned are the settings by which the lab places a node. A statement may
// come from a stranger's link, so it can name no file and no address.
var labOwned = []string{
	"port", "bind", "dir", "daemonize", "pidfile", "logfile", "dbfilename", "appendfilename", "appenddirname", "include", "databases", "aclfile",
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
	"allow-replica-migration=", "replica-no-failover=", "min-replicas-to-write=", "requirepass=", "masterauth=", "user=", "appendonly=", "maxmemory=", "maxmemory-policy=",
	"dialect=",
}

// SettingOption is Option, offering the common settings.
func (p *Parser) SettingOption() (name, value string, ok bool) {
	p.Offer(commonSettings...)
	return p.Option()
}

// Settings reads the settings that end a line.
func (p *Parser) Settings() []Setting { return p.SettingsAnd(nil, nil) }

// SettingsAnd reads settings, and hands a statement's own options to take.
func (p *Parser) SettingsAnd(own []string, take func(name, value string)) (changes []Setting) {
	for {
		for _, name := range own {
			p.Offer(name + "=")
		}
		switch name, value, ok := p.SettingOption(); {
		case !ok:
			return changes
		case slices.Contains(own, name):
			take(name, value)
		default:
			changes = append(changes, p.AsSetting(name, value, own...))
		}
	}
}

// AsSetting checks a setting. Its name may leave off "cluster-".
func (p *Parser) AsSetting(name, value string, alsoValid ...string) Setting {
	if name == UserSetting {
		return p.asUser(value)
	}
	d, known := config.Describe(name)
	if !known {
		d, known = config.Describe("cluster-" + name)
	}
	if !known {
		alsoValid = slices.Clone(alsoValid)
		for _, full := range config.Names() {
			alsoValid = append(alsoValid, strings.TrimPrefix(full, "cluster-"))
		}
		p.Fail(Unknown(say.New("setting##kind"), strings.TrimPrefix(name, "cluster-"), alsoValid))
		return Setting{}
	}
	if slices.Contains(labOwned, d.Name) || d.NoEffect && d.Fixed && !slices.Contains(tuning, d.Name) || d.Protected {
		p.Fail(Mistakef("%s cannot be set in a statement, or by up --set: the lab places its nodes and their files itself", d.Name))
	}
	if unit, timed := settingUnits[d.Name]; timed && strings.Trim(value, "0123456789") != "" {
		length := p.AsDuration(value)
		if length%unit != 0 {
			p.Fail(Mistakef("%s counts in steps of %v", d.Name, unit))
		}
		value = strconv.FormatInt(int64(length/unit), 10)
	}
	// The node's dialect is not known yet, so a value passes if any would take it.
	err := config.Default().Set(d.Name, value)
	if err != nil {
		err = config.DefaultIn(dialect.Newest).Set(d.Name, value)
	}
	if err != nil && !(Setting{d.Name, value}).IsVariable() {
		p.Fail(Mistakef("%s=%s: %s", name, resp.Printable(Shorten(value, 40)), Printable(err)))
	}
	return Setting{d.Name, value}
}

// Apply returns a copy of settings with the changes made.
func Apply(settings *config.Settings, changes []Setting) (*config.Settings, error) {
	changed := settings.Clone()
	// The dialect decides which other settings there are, so it goes first.
	first := slices.DeleteFunc(slices.Clone(changes), func(s Setting) bool { return s.Name != "dialect" })
	for _, change := range append(first, changes...) {
		if change.Name == UserSetting {
			changed.ACL.SetUser(strings.Fields(change.Value), UserSetting)
		} else if err := changed.Set(change.Name, change.Value); err != nil {
			return nil, Mistakef("%s: %v", change.Name, err)
		}
	}
	return changed, nil
}
