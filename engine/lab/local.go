//go:build !js

package lab

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/slotscope/slotscope/engine/internal/config"
	"github.com/slotscope/slotscope/engine/internal/host"
	"github.com/slotscope/slotscope/engine/internal/live"
	"github.com/slotscope/slotscope/engine/internal/ports"
)

// LocalOptions place a cluster on this machine's loopback ports.
type LocalOptions struct {
	// Port is that of n1. Zero picks free ports for up to 32 nodes.
	Port int
	// Dir, if set, keeps the nodes and their data. If it holds a cluster, that
	// one is started, on its own ports, and the scenario is not played.
	Dir string
	// Server, if set, is a program such as redis-server to run for each node.
	Server string
	// Settings apply to every node. Each is "name=value", as in a statement.
	Settings []string
	// Sealed is for statements from a page or a stranger: no node can be made to
	// dial anything but another node.
	Sealed bool
}

const reservedPorts = 32

// OpenLocal starts a scenario on real sockets and the real clock. Time passes
// from now until Close.
func OpenLocal(scenario *Scenario, options Options, local LocalOptions) (_ *Lab, err error) {
	b := &backend{mode: Local, firstPort: local.Port, launch: launchNode}
	defer func() {
		if err != nil {
			b.release()
		}
	}()
	changes, err := local.changes()
	if err != nil {
		return nil, err
	}
	b.configure = func(s *config.Settings) error {
		changed, err := apply(s, changes)
		if err == nil {
			*s = *changed
		}
		return err
	}
	if local.Dir != "" {
		if scenario, err = b.keepIn(local.Dir, scenario, changes); err != nil {
			return nil, err
		}
	}
	if local.Server != "" {
		if local.Dir, err = b.useProgram(local.Server, local.Dir); err != nil {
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
	world := live.Options{Dir: local.Dir}
	if b.launch = checkingPorts(b.launch); local.Sealed {
		world.Dial = b.seal()
	}
	b.newWorld = func(uint64) host.World { return live.New(world) }
	l := open(scenario, options, b)
	go l.keepTime()
	return l, nil
}

func (local LocalOptions) changes() ([]setting, error) {
	p := newParser("")
	var changes []setting
	for _, text := range local.Settings {
		name, value, found := strings.Cut(text, "=")
		if !found {
			return nil, mistakef("%q is not a setting; write name=value", text)
		}
		changes = append(changes, p.asSetting(strings.ToLower(name), value))
	}
	return changes, p.err
}

// keepTime does what falls due while no caller is waiting for it.
func (l *Lab) keepTime() {
	const lookEvery = 25 * time.Millisecond
	defer l.lock()()
	r := l.run
	for !r.log.closed {
		r.advance(r.world.Now().Add(lookEvery), func() bool { return r.log.closed })
	}
}

// ErrPortBusy matches the error of a node whose port another program has.
var ErrPortBusy = errors.New("is in use by another program")

func checkingPorts(launch func(*run, *member) (instance, error)) func(*run, *member) (instance, error) {
	return func(r *run, m *member) (instance, error) {
		for _, port := range []int{m.addr.Port, m.busPort()} {
			switch {
			case port > 65535:
				return nil, fmt.Errorf("it would need port %d, and the highest is 65535 (a bus port is 10000 above the node's own)", port)
			case port != 0 && !ports.Free(port):
				return nil, fmt.Errorf("port %d %w", port, ErrPortBusy)
			}
		}
		return launch(r, m)
	}
}

// useProgram makes each node another program, which needs real files.
func (b *backend) useProgram(name, dir string) (string, error) {
	program, err := exec.LookPath(name)
	if err == nil {
		program, err = filepath.Abs(program)
	}
	if err != nil {
		return "", mistakef("cannot find the program %q; install it, or give its path", name)
	}
	if dir == "" {
		if dir, err = os.MkdirTemp("", "slotscope-"); err != nil {
			return "", err
		}
		b.releases = append(b.releases, func() { _ = os.RemoveAll(dir) })
	}
	b.polled, b.launch = true, func(r *run, m *member) (instance, error) { return launchProgram(r, m, program) }
	b.refuse = func(s *statement) error {
		if slices.Contains([]string{"partition", "cut", "block", "latency"}, s.verb.name) || s.verb.name == "freeze" && !live.CanPause {
			return unsupportedf("%s needs Slotscope's own nodes: it cannot be applied to %s from outside", s.verb.name, filepath.Base(program))
		}
		return nil
	}
	return dir, nil
}
