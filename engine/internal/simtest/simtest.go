// Package simtest runs nodes in the simulator for tests below the lab.
package simtest

import (
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/slotscope/slotscope/engine/internal/config"
	"github.com/slotscope/slotscope/engine/internal/event"
	"github.com/slotscope/slotscope/engine/internal/host"
	"github.com/slotscope/slotscope/engine/internal/memdisk"
	"github.com/slotscope/slotscope/engine/internal/node"
	"github.com/slotscope/slotscope/engine/internal/roster"
	"github.com/slotscope/slotscope/engine/internal/sim"
)

const basePort = 30000

// World is a simulator with its servers and their events.
type World struct {
	*sim.World
	Servers []*Server
	Events  []Event

	t      testing.TB
	client host.Process
}

// Event is an event and when it happened.
type Event struct {
	event.Event
	At host.Time
}

// New returns an empty world. If the test fails, it logs the last events.
func New(t testing.TB, seed uint64) *World {
	w := &World{World: sim.New(seed), t: t}
	w.client = w.Spawn("client", nil, nil)
	t.Cleanup(func() {
		if t.Failed() {
			for _, e := range w.Events[max(0, len(w.Events)-60):] {
				t.Logf("%10v %-18s %s", e.At.Sub(sim.Start).Round(time.Millisecond), e.Kind.Name, e.Says.String())
			}
		}
	})
	return w
}

// Server is one node, nK on port 30000+K, through its restarts.
type Server struct {
	// Node is nil while it is not running.
	*node.Node
	host.Process
	Name  string
	Addr  host.Addr
	Files *memdisk.Disk

	world   *World
	options []func(*node.Options)
	conn    *Conn
}

// Settings makes an option from a change to the settings.
func Settings(change func(*config.Settings)) func(*node.Options) {
	return func(o *node.Options) { change(o.Settings) }
}

// Clustered turns cluster mode on, with a node timeout of 2 s.
func Clustered(o *node.Options) {
	o.Settings.Cluster.Enabled, o.Settings.Cluster.NodeTimeoutMs = true, 2000
}

// Add makes the next server without starting it. It has no save points and no
// delay before a full sync, unless an option says otherwise.
func (w *World) Add(options ...func(*node.Options)) *Server {
	k := len(w.Servers) + 1
	s := &Server{
		Name: "n" + strconv.Itoa(k), Addr: host.Addr{IP: host.Loopback, Port: basePort + k},
		Files: new(memdisk.Disk), world: w, options: options,
	}
	w.Servers = append(w.Servers, s)
	return s
}

// Start adds a server and starts it.
func (w *World) Start(options ...func(*node.Options)) *Server {
	w.t.Helper()
	s := w.Add(options...)
	s.Restart()
	return s
}

// Form starts a cluster, and waits until it is ok and its replicas are in sync.
func (w *World) Form(masters, replicasEach int, options ...func(*node.Options)) []*Server {
	w.t.Helper()
	var servers []*Server
	var ids []string
	var addrs []host.Addr
	for range masters * (1 + replicasEach) {
		s := w.Add(append([]func(*node.Options){Clustered}, options...)...)
		servers, ids, addrs = append(servers, s), append(ids, host.NewID(w.client.Rand())), append(addrs, s.Addr)
	}
	formed := roster.Form(ids, addrs, masters)
	for i, s := range servers {
		if err := s.Files.Replace(config.Default().Cluster.ConfigFile, formed.FileFor(i)); err != nil {
			w.t.Fatal(err)
		}
		s.Restart()
		w.Wait(time.Duration(w.client.Rand().Int64N(int64(100*time.Millisecond) / int64(len(servers)))))
	}
	w.Until("the cluster is formed", time.Minute, func() bool {
		return !slices.ContainsFunc(servers, func(s *Server) bool {
			status := s.Status()
			return !status.Cluster.OK || status.Cluster.Myself.Flags.Has(roster.Replica) && !status.Replication.LinkUp
		})
	})
	return servers
}

// Boot kills the server if it runs, and starts it on the same disk.
func (s *Server) Boot() (err error) {
	s.Kill()
	options := node.Options{Settings: config.Default(), Events: event.Reporter{Sink: s.world, Self: s.Name}}
	options.Settings.Port = s.Addr.Port
	options.Settings.Persistence.Save = nil
	options.Settings.Replication.DisklessSyncDelaySeconds = 0
	for _, option := range s.options {
		option(&options)
	}
	s.Process = s.world.Spawn(s.Name, s.Files, func(error) { s.Kill() })
	if s.Node, err = node.Start(s.Process, options); err != nil {
		s.Kill()
	}
	return err
}

// Restart is Boot for a start that has to succeed.
func (s *Server) Restart() {
	s.world.t.Helper()
	if err := s.Boot(); err != nil {
		s.world.t.Fatalf("%s does not start: %v", s.Name, err)
	}
}

// Kill is kill -9.
func (s *Server) Kill() {
	if s.Process != nil {
		s.Process.Kill()
	}
	s.Node, s.Process, s.conn = nil, nil, nil
}

// ID returns the node's id in its cluster.
func (s *Server) ID() string { return s.Status().Cluster.Myself.ID }

// Port returns the client port, for use in a command.
func (s *Server) Port() string { return strconv.Itoa(s.Addr.Port) }

// Wait lets time pass.
func (w *World) Wait(d time.Duration) { w.Run(w.Now().Add(d), nil) }

// Until lets time pass until done is true, and fails the test if it stays false.
func (w *World) Until(what string, within time.Duration, done func() bool) {
	w.t.Helper()
	for deadline := w.Now().Add(within); !done(); w.Wait(5 * time.Millisecond) {
		if w.Now() > deadline {
			w.t.Fatalf("not within %v: %s", within, what)
		}
	}
}

// Isolate cuts these servers off from the others. The test's own connections
// reach both sides. With no servers, it heals the network.
func (w *World) Isolate(servers ...*Server) {
	inside := func(name string) bool {
		return slices.ContainsFunc(servers, func(s *Server) bool { return s.Name == name })
	}
	w.SetRoutes(func(from, to string, _ int) host.Route {
		return host.Route{Cut: from != "client" && to != "client" && inside(from) != inside(to)}
	})
}

// Emit records an event.
func (w *World) Emit(e event.Event) { w.Events = append(w.Events, Event{e, w.Now()}) }

// Name returns nK for the node on port 30000+K.
func (w *World) Name(id string, addr host.Addr) string {
	if k := addr.Port - basePort; 1 <= k && k <= len(w.Servers) {
		return w.Servers[k-1].Name
	}
	if addr.Port == 0 {
		return id[:min(len(id), 8)]
	}
	return addr.String()
}

// Find returns the events of a kind whose text contains every one of the phrases.
func (w *World) Find(kind *event.Kind, phrases ...string) []Event {
	var found []Event
	for _, e := range w.Events {
		if e.Kind == kind && !slices.ContainsFunc(phrases, func(p string) bool { return !strings.Contains(e.Says.String(), p) }) {
			found = append(found, e)
		}
	}
	return found
}
