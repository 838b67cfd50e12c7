//go:build !js

package lab

import (
	"time"

	"github.com/slotscope/slotscope/engine/lab/internal/driver"
	"github.com/slotscope/slotscope/engine/lab/internal/fleet"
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

// OpenLocal starts a scenario on real sockets and the real clock. Time passes
// from now until Close.
func OpenLocal(scenario *Scenario, options Options, local LocalOptions) (*Lab, error) {
	b, err := fleet.OnLoopback(fleet.LocalOptions(local))
	if err != nil {
		return nil, err
	}
	if b.Restores() {
		restore := &driver.Statement{Verb: "restore", Action: func(j *driver.Job) error { return j.AwaitForming(j.Restore()) }}
		scenario = &Scenario{statements: []*driver.Statement{restore}}
	}
	l := open(scenario, options, b)
	go l.keepTime()
	return l, nil
}

// ErrPortBusy matches the error of a node whose port another program has.
var ErrPortBusy = fleet.ErrPortBusy

// keepTime does what falls due while no caller is waiting for it.
func (l *Lab) keepTime() {
	const lookEvery = 25 * time.Millisecond
	defer l.lock()()
	r := l.run
	for !r.Log.Closed() {
		r.Advance(r.World.Now().Add(lookEvery), func() bool { return r.Log.Closed() })
	}
}
