package fleet

import (
	"slices"
	"strings"
	"time"

	"github.com/slotscope/slotscope/engine/internal/client"
	"github.com/slotscope/slotscope/engine/internal/event"
	"github.com/slotscope/slotscope/engine/internal/host"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/lab/internal/record"
	"github.com/slotscope/slotscope/engine/lab/internal/syntax"
	"github.com/slotscope/slotscope/engine/say"
)

const (
	maxClients = 100
	// clientTimeout is how long a cluster client waits for one node.
	clientTimeout = 2 * time.Second
	// directTimeout allows for a paused node, since there is nowhere else to ask.
	directTimeout = 30 * time.Second
	// slowTimeout is for a command that is meant to take its time.
	slowTimeout = 10 * time.Minute
)

// The kinds of client.
const (
	SmartClient  = "smart"
	DummyClient  = "dummy"
	DirectClient = "direct"
)

// Clients are the programs that the lab runs against the nodes.
type Clients struct {
	// filling is the client whose fill is under way.
	filling *Client
	all     []*Client
	byName  map[string]*Client
	// processes holds one process for each name on the network.
	processes map[string]host.Process
	workers   []*client.Worker
	// outside holds the workers that NAT keeps out.
	outside []*client.Worker
	console *client.Worker
	// own holds the local addresses of the lab's connections.
	own map[host.Addr]bool

	fleet *Fleet
}

// Client is a program that talks to the cluster.
type Client struct {
	Name, Kind string
	// Target is a direct client's node.
	Target  *Member
	Cluster client.Cluster
	Options ClientOptions
	Counts  Counts
	// Last is its latest request to end, Starved the latest that found the pool
	// empty, and Failed the latest that failed otherwise. Each may be nil.
	Last, Starved, Failed *record.Request
	transaction           client.Transaction
	worker                *client.Worker
}

// newWorker returns a worker in the process of that name.
func (cs *Clients) newWorker(process, clientName string, timeout time.Duration) *client.Worker {
	if cs.processes == nil {
		cs.processes, cs.own = map[string]host.Process{}, map[host.Addr]bool{}
	}
	if cs.processes[process] == nil {
		cs.processes[process] = cs.fleet.World.Spawn(process, nil, nil)
	}
	outside := process != syntax.ConsoleName && process != syntax.AdminName
	w := client.NewWorker(gated{cs.processes[process], cs.fleet, outside}, timeout)
	if outside {
		cs.outside = append(cs.outside, w)
	}
	w.Observer = observer{cs.fleet, clientName}
	cs.workers = append(cs.workers, w)
	return w
}

// Password is what the lab's clients log in with: that of the first node with one.
func (cs *Clients) Password() string {
	for _, m := range cs.fleet.Members.all {
		if m.Settings != nil && m.Settings.RequirePass != "" {
			return m.Settings.RequirePass
		}
	}
	return ""
}

// Add makes a client. Only a direct one has a target.
func (cs *Clients) Add(name, kind string, target *Member) *Client {
	c := &Client{Name: name, Kind: kind, Target: target}
	c.Cluster = client.Cluster{Smart: kind == SmartClient && cs.fleet.Shape == ClusterShape || cs.fleet.Shape == SentinelShape, Seeds: cs.seeds}
	if cs.fleet.Shape == SentinelShape {
		c.Cluster.Group = GroupName
	}
	process := name
	if target != nil && name == target.Name {
		process = syntax.ConsoleName
	} else {
		cs.all = append(cs.all, c)
	}
	c.worker = cs.newWorker(process, name, clientTimeout)
	if cs.byName == nil {
		cs.byName = map[string]*Client{}
	}
	cs.byName[name] = c
	return c
}

// targetAddr is where a direct client dials. The console is inside any NAT.
func (c *Client) targetAddr() host.Addr {
	if c.Name == c.Target.Name {
		return c.Target.Addr
	}
	return c.Target.Public()
}

// seeds are the addresses in a client's configuration. Like names in
// DNS, they follow a node that moves.
func (cs *Clients) seeds() []host.Addr {
	var addrs []host.Addr
	for _, m := range cs.fleet.Members.all {
		if cs.fleet.Shape == ClusterShape && !m.Removed && !m.Foreign || m.IsSentinel() || cs.fleet.Shape == ReplicationShape && m.Name == "n1" {
			addrs = append(addrs, m.Public())
		}
	}
	return addrs
}

// Lookup finds a client, or makes the one behind ">" or "n1>".
func (cs *Clients) Lookup(name string) (*Client, error) {
	if c := cs.byName[name]; c != nil {
		return c, nil
	}
	if len(cs.fleet.Members.all) == 0 || syntax.NodeName.MatchString(name) {
		m, err := cs.fleet.Members.Lookup(name)
		if err != nil {
			return nil, err
		}
		return cs.Add(name, DirectClient, m), nil
	}
	if name == syntax.DefaultClient {
		return cs.Add(name, SmartClient, nil), nil
	}
	return nil, syntax.Unknown(say.New("client##kind"), name, cs.Names())
}

// Known is Lookup for a question: it makes no client, so it changes nothing in the run.
func (cs *Clients) Known(name string) (*Client, error) {
	if c := cs.byName[name]; c != nil {
		return c, nil
	}
	if name == syntax.DefaultClient {
		return &Client{Name: name, Kind: SmartClient}, nil
	}
	return nil, syntax.Unknown(say.New("client##kind"), name, cs.Names())
}

// Names lists the clients, the default one first.
func (cs *Clients) Names() []string {
	names := []string{syntax.DefaultClient}
	for _, c := range cs.all {
		if c.Name != syntax.DefaultClient {
			names = append(names, c.Name)
		}
	}
	return names
}

// outcome describes how a request ended, as an event: who answered, and the
// cause if it was a failure.
func (cs *Clients) outcome(q *record.Request) record.Event {
	e := record.Event{Client: q.Client, Command: syntax.Shorten(resp.JoinWords(q.Command), 200)}
	hop := q.LastHop()
	if hop == nil {
		return e
	}
	e.Node = cs.fleet.Members.NameAt(hop.To, hop.Sent)
	switch misled := cs.fleet.Members.Misled(hop); {
	case misled != 0:
		e.Causes = []int{misled}
	case hop.Err != nil:
		e.Causes = cs.fleet.Resolve(event.Fault(q.Client, e.Node))
	case strings.HasPrefix(hop.Reply.Str, "CLUSTERDOWN") && hop.Reply.Err() != nil:
		e.Causes = cs.fleet.Resolve(event.Ref{Kind: event.ClusterDown, Node: e.Node})
	}
	return e
}

// unreachable names the node in the error of a request that had no reply.
func (cs *Clients) unreachable(q *record.Request, err error) error {
	if hop := q.LastHop(); err != nil && hop != nil && hop.Err != nil {
		name := cs.fleet.Members.NameAt(hop.To, hop.Sent)
		if cs.fleet.Members.Hidden(hop.To) {
			// The node is well. It is the address that leads nowhere.
			return say.Errorf("no reply from %s at %s: %v", name, hop.To.String(), err)
		}
		return say.Errorf("no reply from %s: %v", name, err)
	}
	return err
}

// observer hears about the connections of one client.
type observer struct {
	fleet  *Fleet
	client string
}

func (o observer) Opened(local host.Addr) { o.fleet.Clients.own[local] = true }

func (o observer) Answered(local host.Addr) { o.fleet.Ledger.Acknowledge(local) }

func (o observer) Closed(local host.Addr) {
	delete(o.fleet.Clients.own, local)
	o.fleet.Ledger.Abandon(local)
}

func (o observer) Pushed(from host.Addr, message resp.Value) {
	o.fleet.Log.Add(event.Pushed, record.Event{Node: o.fleet.Members.NameOf("", from), Client: o.client, Says: say.Plain(resp.Format(message, resp.Quote)), Console: true})
}

// All lists the named clients. It must not be changed.
func (cs *Clients) All() []*Client { return cs.all }

// Named returns the client of this name, or nil.
func (cs *Clients) Named(name string) *Client { return cs.byName[name] }

// CheckNew says why there can be no new client of this name, or returns nil.
func (cs *Clients) CheckNew(name string) error {
	switch {
	case cs.byName[name] != nil:
		return syntax.Mistakef("the name %s is taken, and a client cannot be changed; make one with another name, and give that to traffic as client=NAME", name)
	case slices.Contains(cs.fleet.Members.Machines(), name):
		return syntax.Mistakef("the name %s is taken", name)
	case len(cs.all) >= maxClients:
		return syntax.Mistakef("there can be at most %d clients", maxClients)
	}
	return nil
}

// consoleWorker reaches every node, whatever the state of the network.
func (cs *Clients) consoleWorker() *client.Worker {
	if cs.console == nil {
		cs.console = cs.newWorker(syntax.ConsoleName, syntax.ConsoleName, directTimeout)
	}
	return cs.console
}
