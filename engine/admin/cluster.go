//go:build !js

package admin

import (
	"context"
	"errors"
	"net"
	"time"

	"github.com/slotscope/slotscope/engine/internal/host"
	"github.com/slotscope/slotscope/engine/internal/live"
	"github.com/slotscope/slotscope/engine/internal/procedure"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/internal/roster"
	"github.com/slotscope/slotscope/engine/say"
	"github.com/slotscope/slotscope/engine/slot"
)

const (
	// workTimeout allows for a MIGRATE of large keys, and readTimeout for a look.
	workTimeout = 60 * time.Second
	readTimeout = 2 * time.Second
)

// ErrDeclined ends a procedure whose plan Confirm did not accept.
var ErrDeclined = procedure.ErrDeclined

// Access says where a cluster is, and how to be let in.
type Access struct {
	// Address is host:port, or a redis:// or rediss:// URL. User and Password,
	// if set, replace those in it.
	Address, User, Password string
	// CAFile names the PEM file of a private certificate authority.
	CAFile string
	// CertFile and KeyFile name the PEM files of a client's certificate.
	CertFile, KeyFile string
}

// Cluster is reached through one of its nodes. A node is named by its address,
// its id, or the start of its id. Each procedure returns a sentence that sums it up.
type Cluster struct {
	// Progress, if set, hears each step.
	Progress func(string)
	// Confirm, if set, is shown each plan before anything changes.
	Confirm func(plan []string) bool

	target live.Target
	// tlsFiles is the flags that name them, for the doctor's commands.
	tlsFiles string
}

// Open checks how the access is written. It connects to nothing.
func Open(access Access) (*Cluster, error) {
	target, err := live.Access(access).Target()
	return &Cluster{target: target, tlsFiles: fileFlag("cacert", access.CAFile) + fileFlag("cert", access.CertFile) + fileFlag("key", access.KeyFile)}, err
}

func (c *Cluster) operate(ctx context.Context, work func(*procedure.Operator) (say.Message, error)) (string, error) {
	caller := live.NewCaller(ctx, c.target, workTimeout)
	defer caller.Close()
	o := &procedure.Operator{Caller: impatient{caller}, User: c.target.User, Password: c.target.Password}
	o.Tell = func(step say.Message) {
		if c.Progress != nil {
			c.Progress(step.String())
		}
	}
	o.Confirm = func(plan []say.Message) bool { return c.Confirm == nil || c.Confirm(allIn(say.English, plan)) }
	outcome, err := work(o)
	if err != nil {
		return "", err
	}
	return outcome.String(), nil
}

// impatient gives up early on a survey's question, so that a silent node does
// not hold up every look at the cluster.
type impatient struct{ *live.Caller }

func (c impatient) Pipeline(to host.Addr, commands ...[]string) ([]resp.Value, error) {
	if c.Timeout = workTimeout; len(commands[0]) == 2 && commands[0][1] == "NODES" {
		c.Timeout = readTimeout
	}
	return c.Caller.Pipeline(to, commands...)
}

// resolve gives an address as CLUSTER MEET needs it: with a number, not a name.
func resolve(ctx context.Context, address string) (host.Addr, error) {
	target, err := live.ParseTarget(address)
	if err != nil {
		return host.Addr{}, err
	}
	return numeric(ctx, target.Addr)
}

func numeric(ctx context.Context, addr host.Addr) (host.Addr, error) {
	if net.ParseIP(addr.IP) != nil {
		return addr, nil
	}
	ips, err := net.DefaultResolver.LookupIP(ctx, "ip4", addr.IP)
	if err == nil {
		addr.IP = ips[0].String()
	}
	return addr, err
}

// Create joins blank nodes: the one in the Access, and then the others.
func (c *Cluster) Create(ctx context.Context, others []string, replicas int) (string, error) {
	first, err := numeric(ctx, c.target.Addr)
	addrs := []host.Addr{first}
	for _, address := range others {
		addr, failure := resolve(ctx, address)
		addrs, err = append(addrs, addr), errors.Join(err, failure)
	}
	if replicas < 0 {
		err = errors.New("the number of replicas cannot be negative")
	}
	if err != nil {
		return "", err
	}
	return c.operate(ctx, func(o *procedure.Operator) (say.Message, error) { return o.Create(addrs, replicas) })
}

// AddMaster joins a blank node with no slots.
func (c *Cluster) AddMaster(ctx context.Context, address string) (string, error) {
	return c.add(ctx, address, procedure.Joining{})
}

// AddReplica joins a blank node as a replica of master or, if that is empty, of
// the master with the fewest.
func (c *Cluster) AddReplica(ctx context.Context, address, master string) (string, error) {
	return c.add(ctx, address, procedure.Joining{Replica: true, Master: master})
}

func (c *Cluster) add(ctx context.Context, address string, as procedure.Joining) (string, error) {
	addr, err := resolve(ctx, address)
	if err != nil {
		return "", err
	}
	return c.operate(ctx, func(o *procedure.Operator) (say.Message, error) { return o.AddNode(addr, c.target.Addr, as) })
}

// Remove has every node forget one that owns no slots, and resets that one.
func (c *Cluster) Remove(ctx context.Context, node string) (string, error) {
	return c.operate(ctx, func(o *procedure.Operator) (say.Message, error) { return o.DelNode(c.target.Addr, node) })
}

// Move says which slots go to the master To: those in Slots, such as "0-99" or
// "5061", or else Count of them from the masters in From, or from all others.
type Move struct {
	To    string
	Slots []string
	Count int
	From  []string
	// Method is "migrate", the default, or "atomic", which only Slotscope's nodes have.
	Method string
}

// Reshard moves slots and their keys. If it is interrupted no key is lost, and Fix ends it.
// An atomic one needs no Fix: the job under way goes on without this call.
func (c *Cluster) Reshard(ctx context.Context, move Move) (string, error) {
	plan := procedure.Resharding{To: move.To, Count: move.Count, From: move.From, Method: move.Method}
	if (move.Count > 0) == (len(move.Slots) > 0) {
		return "", errors.New("give either a number of slots or a list of them")
	}
	if len(move.Slots) > 0 {
		plan.Slots = new(slot.Set)
	}
	for _, text := range move.Slots {
		r, err := roster.ParseRange(text)
		if err != nil {
			return "", err
		}
		plan.Slots.AddRange(r)
	}
	return c.operate(ctx, func(o *procedure.Operator) (say.Message, error) { return o.Reshard(c.target.Addr, plan) })
}

// Rebalance gives each master an even share of the slots, and the drained ones none.
func (c *Cluster) Rebalance(ctx context.Context, drain ...string) (string, error) {
	return c.operate(ctx, func(o *procedure.Operator) (say.Message, error) {
		return o.Rebalance(c.target.Addr, procedure.Draining(drain), procedure.Pace{})
	})
}

// Fix finishes half-moved slots and assigns unowned ones. With force it also
// takes the slots of masters that cannot be reached, whose keys are then lost.
// It refuses while such a master is found running.
func (c *Cluster) Fix(ctx context.Context, force bool) (string, error) {
	return c.operate(ctx, func(o *procedure.Operator) (say.Message, error) { return o.Fix(c.target.Addr, force) })
}

func (c *Cluster) survey(ctx context.Context, use func(*live.Caller, *procedure.Survey)) error {
	caller := live.NewCaller(ctx, c.target, readTimeout)
	defer caller.Close()
	s, err := procedure.Take(caller, c.target.Addr)
	if err == nil {
		use(caller, s)
	}
	return err
}

// Check describes each shard in a line, and lists what is wrong with the slots.
func (c *Cluster) Check(ctx context.Context) (shards, problems []string, err error) {
	var failure error
	err = c.survey(ctx, func(caller *live.Caller, s *procedure.Survey) {
		var found []say.Message
		shards = allIn(say.English, s.Summary())
		if found, failure = s.Check(caller); len(found) > 0 {
			problems = allIn(say.English, found)
		}
	})
	return shards, problems, errors.Join(err, failure)
}

// Answer is one node's reply, as redis-cli would show it.
type Answer struct {
	Node, Text string
	Failed     bool
}

// Call sends a command to every node, or to the masters only.
func (c *Cluster) Call(ctx context.Context, mastersOnly bool, command ...string) (answers []Answer, err error) {
	err = c.survey(ctx, func(caller *live.Caller, s *procedure.Survey) {
		caller.Timeout = workTimeout
		for _, n := range s.Where(func(n *procedure.Node) bool { return (n.IsMaster() || !mastersOnly) && (n.View != nil || n.Err != nil) }) {
			var replies []resp.Value
			err := n.Err
			if err == nil {
				replies, err = caller.Pipeline(n.Addr, command)
			}
			if err != nil {
				answers = append(answers, Answer{n.String(), "no reply: " + err.Error(), true})
			} else {
				answers = append(answers, Answer{n.String(), resp.FormatFor(command, replies[0], resp.QuoteASCII), replies[0].Err() != nil})
			}
		}
	})
	return answers, err
}
