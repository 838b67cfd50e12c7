package lab

import (
	"slices"
	"strings"
	"time"

	"github.com/slotscope/slotscope/engine/internal/client"
	"github.com/slotscope/slotscope/engine/internal/event"
	"github.com/slotscope/slotscope/engine/internal/host"
	"github.com/slotscope/slotscope/engine/internal/node"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/slot"
)

// The names of the lab's own processes on the network.
const (
	// defaultClient is the smart client behind ">".
	defaultClient = "cli"
	// consoleName has the connections behind "n1>".
	consoleName = "console"
	adminName   = "admin"
)

const (
	maxClients   = 100
	keptRequests = 500
	// clientTimeout is how long a cluster client waits for one node.
	clientTimeout = 2 * time.Second
	// directTimeout allows for a paused node, since there is nowhere else to ask.
	directTimeout = 30 * time.Second
	// slowTimeout is for a command that is meant to take its time.
	slowTimeout = 10 * time.Minute
)

// The kinds of client.
const (
	smartClient  = "smart"
	dummyClient  = "dummy"
	directClient = "direct"
)

type clients struct {
	all    []*labClient
	byName map[string]*labClient
	// processes holds one process for each name on the network.
	processes map[string]host.Process
	workers   []*client.Worker
	console   *client.Worker
	// own holds the local addresses of the lab's connections.
	own map[host.Addr]bool

	// asked is the last key whose slot somebody asked for.
	asked string
	// typed holds the requests of statements, and last the one answered last.
	typed  []*request
	last   *request
	lastID int
}

// labClient is a program that talks to the cluster.
type labClient struct {
	name, kind string
	// target is a direct client's node.
	target      *member
	cluster     client.Cluster
	transaction client.Transaction
	worker      *client.Worker
}

// request is one command, and its way to a reply.
type request struct {
	id      int
	client  *labClient
	command []string
	slot    int
	began   host.Time
	ended   host.Time
	hops    []client.Hop
	done    bool
	// reply is an error reply too when no node answered.
	reply resp.Value
}

// newWorker returns a worker in the process of that name.
func (r *run) newWorker(process, clientName string, timeout time.Duration) *client.Worker {
	c := &r.clients
	if c.processes == nil {
		c.processes, c.own = map[string]host.Process{}, map[host.Addr]bool{}
	}
	if c.processes[process] == nil {
		c.processes[process] = r.world.Spawn(process, nil, nil)
	}
	w := client.NewWorker(c.processes[process], timeout)
	w.Observer = observer{r, clientName}
	c.workers = append(c.workers, w)
	return w
}

// password is what the lab's clients log in with: that of the first node with one.
func (r *run) password() string {
	for _, m := range r.members.all {
		if m.settings != nil && m.settings.RequirePass != "" {
			return m.settings.RequirePass
		}
	}
	return ""
}

func (r *run) addClient(name, kind string, target *member) *labClient {
	c := &labClient{name: name, kind: kind, target: target}
	c.cluster = client.Cluster{Smart: kind == smartClient && r.shape == clusterShape || r.shape == sentinelShape, Seeds: r.seeds}
	if r.shape == sentinelShape {
		c.cluster.Group = groupName
	}
	process := name
	if target != nil && name == target.name {
		process = consoleName
	} else {
		r.clients.all = append(r.clients.all, c)
	}
	c.worker = r.newWorker(process, name, clientTimeout)
	if r.clients.byName == nil {
		r.clients.byName = map[string]*labClient{}
	}
	r.clients.byName[name] = c
	return c
}

// seeds are the addresses in a client's configuration.
func (r *run) seeds() []host.Addr {
	var addrs []host.Addr
	for _, m := range r.members.all {
		if r.shape == clusterShape && !m.removed || m.isSentinel() || r.shape == replicationShape && m.name == "n1" {
			addrs = append(addrs, m.addr)
		}
	}
	return addrs
}

// clientNamed finds a client, or makes the one behind ">" or "n1>".
func (r *run) clientNamed(name string) (*labClient, error) {
	if c := r.clients.byName[name]; c != nil {
		return c, nil
	}
	if len(r.members.all) == 0 || nodeName.MatchString(name) {
		m, err := r.member(name)
		if err != nil {
			return nil, err
		}
		return r.addClient(name, directClient, m), nil
	}
	if name == defaultClient {
		return r.addClient(name, smartClient, nil), nil
	}
	return nil, unknown("client", name, r.clientNames())
}

func (r *run) clientNames() []string {
	names := []string{defaultClient}
	for _, c := range r.clients.all {
		if c.name != defaultClient {
			names = append(names, c.name)
		}
	}
	return names
}

func (r *run) newRequest(c *labClient, command []string) *request {
	r.clients.lastID++
	q := &request{id: r.clients.lastID, client: c, command: command, slot: client.NoSlot, began: r.world.Now()}
	if keys := node.KeysOf(command); len(keys) > 0 {
		q.slot = slot.Of(keys[0])
	}
	return q
}

func (q *request) end(reply resp.Value, err error) {
	q.ended = q.client.worker.Now()
	if err != nil {
		reply = resp.Value{Type: resp.TypeError, Str: err.Error()}
	}
	q.reply, q.done = reply, true
}

// lastHop is the last hop that carried the command, or nil.
func (q *request) lastHop() *client.Hop {
	for i := len(q.hops) - 1; i >= 0; i-- {
		if !q.hops[i].Refresh {
			return &q.hops[i]
		}
	}
	return nil
}

// outcome describes how a request ended, as an event: who answered, and the
// cause if it was a failure.
func (r *run) outcome(q *request) Event {
	e := Event{Client: q.client.name, Command: shorten(resp.JoinWords(q.command), 200)}
	hop := q.lastHop()
	if hop == nil {
		return e
	}
	e.Node = r.Name("", hop.To)
	switch {
	case hop.Err != nil:
		e.Causes = r.resolve(event.Fault(q.client.name, e.Node))
	case strings.HasPrefix(hop.Reply.Str, "CLUSTERDOWN") && hop.Reply.Err() != nil:
		e.Causes = r.resolve(event.Ref{Kind: event.ClusterDown, Node: e.Node})
	}
	return e
}

// unreachable names the node in the error of a request that had no reply.
func (r *run) unreachable(q *request, err error) error {
	if hop := q.lastHop(); err != nil && hop != nil && hop.Err != nil {
		return resp.Errorf("no reply from %s: %v", r.Name("", hop.To), err)
	}
	return err
}

func keepLast[T any](list []T, item T, most int) []T {
	if len(list) >= 2*most {
		list = slices.Delete(list, 0, most)
	}
	return append(list, item)
}

// observer hears about the connections of one client.
type observer struct {
	*run
	client string
}

func (o observer) Opened(local host.Addr)   { o.clients.own[local] = true }
func (o observer) Answered(local host.Addr) { o.acknowledge(local) }

func (o observer) Closed(local host.Addr) {
	delete(o.clients.own, local)
	delete(o.ledger.unanswered, local)
}

func (o observer) Pushed(from host.Addr, message resp.Value) {
	o.record(event.Pushed, Event{Node: o.Name("", from), Client: o.client, Text: resp.Format(message, resp.Quote), Console: true})
}
