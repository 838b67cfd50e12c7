//go:build !js

package fleet

import (
	"strings"

	"github.com/slotscope/slotscope/engine/internal/config"
	"github.com/slotscope/slotscope/engine/internal/event"
	"github.com/slotscope/slotscope/engine/internal/host"
	"github.com/slotscope/slotscope/engine/internal/live"
	"github.com/slotscope/slotscope/engine/internal/ports"
	"github.com/slotscope/slotscope/engine/lab/internal/record"
	"github.com/slotscope/slotscope/engine/lab/internal/syntax"
	"github.com/slotscope/slotscope/engine/say"
)

// LocalOptions are lab.LocalOptions, which describes them.
type LocalOptions struct {
	Port        int
	Dir, Server string
	Settings    []string
	Sealed      bool

	Bind, Announce string
	NoPassword     bool
}

const reservedPorts = 32

// OnLoopback returns the back end of real sockets and the real clock.
func OnLoopback(local LocalOptions) (_ *Backend, err error) {
	b := &Backend{mode: Local, firstPort: local.Port, launch: launchNode}
	defer func() {
		if err != nil {
			b.release()
		}
	}()
	changes, err := local.changes()
	if err != nil {
		return nil, err
	}
	at, err := local.site(changes, ownIPs)
	if err != nil {
		return nil, err
	}
	b.ip, b.announce = at.ip, at.announce
	b.formed = func(f *Fleet) { f.warnOfOptions(at.caveat, changes) }
	var other *otherServer
	if local.Server != "" {
		if other, err = findServer(local.Server); err == nil {
			changes, err = other.withDialect(changes)
		}
		if err != nil {
			return nil, err
		}
	}
	b.configure = func(s *config.Settings) error {
		changed, err := syntax.Apply(s, changes)
		if err == nil {
			*s = *changed
		}
		return err
	}
	if local.Dir != "" {
		if err = b.keepIn(local.Dir, changes); err != nil {
			return nil, err
		}
	}
	if other != nil {
		if local.Dir, err = b.useProgram(other, local.Dir); err != nil {
			return nil, err
		}
	}
	if b.firstPort == 0 {
		first, release, err := ports.Reserve(reservedPorts)
		if err != nil {
			return nil, err
		}
		b.firstPort, b.releases = first, append(b.releases, release)
	}
	b.freshPort = b.reservedPort
	world := live.Options{Dir: local.Dir, Bind: []string{at.bind}}
	if b.launch = at.launcher(b.launch, changes); local.Sealed {
		world.Dial = b.seal()
	}
	b.newWorld = func(uint64) host.World { return live.New(world) }
	return b, nil
}

// reservedPort holds on to a port until the end, since nodes go on dialling it after it is left.
func (b *Backend) reservedPort(_ int, used func(int) bool) (int, error) {
	for {
		port, release, err := ports.Reserve(1)
		if err != nil {
			return 0, err
		}
		// The ports after the first are those of nodes yet to be added.
		if b.releases = append(b.releases, release); !used(port) && (port < b.firstPort || port >= b.firstPort+syntax.MaxNodes) {
			return port, nil
		}
	}
}

func (local LocalOptions) changes() ([]syntax.Setting, error) {
	p := syntax.NewParser("")
	var changes []syntax.Setting
	for _, text := range local.Settings {
		name, value, found := strings.Cut(text, "=")
		if !found {
			return nil, syntax.Mistakef("%q is not a setting; write name=value", text)
		}
		changes = append(changes, p.AsSetting(strings.ToLower(name), value))
	}
	return changes, p.Finish()
}

// warnOfOptions tells of what was accepted, and may not do what was meant.
func (f *Fleet) warnOfOptions(caveat say.Message, changes []syntax.Setting) {
	warnings := []say.Message{caveat}
	for _, change := range changes {
		switch d, _ := config.Describe(change.Name); {
		case d.NoEffect && !f.backend.polled:
			warnings = append(warnings, say.New("the setting %s is accepted, and has no effect in Slotscope", d.Name))
		// Every shape is given a node timeout.
		case f.Shape != ClusterShape && strings.HasPrefix(d.Name, "cluster-") && d.Name != "cluster-node-timeout":
			warnings = append(warnings, say.New("the setting %s has no effect outside cluster mode", d.Name))
		}
	}
	for _, warning := range warnings {
		if !warning.IsZero() {
			f.Log.Add(event.Caution, record.Event{Says: warning})
		}
	}
}
