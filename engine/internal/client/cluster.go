package client

import (
	"errors"
	"slices"

	"github.com/slotscope/slotscope/engine/internal/host"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/say"
)

// NoSlot routes a command that has no keys.
const NoSlot = -1

// ErrTooManyRedirections is the end of a command that was sent on and on.
var ErrTooManyRedirections = say.Errorf("too many redirections")

var (
	errNoNodes  = say.Errorf("there is no node to connect to")
	errNoMaster = say.Errorf("no sentinel has named a master")
)

// Cluster sends commands to a cluster and follows its redirects. A smart one
// caches the slot map and goes straight to the owner. A dummy one asks the
// last node that it talked to, as `redis-cli -c` does.
type Cluster struct {
	Smart bool
	// Seeds lists the nodes to start from, and to turn to when one is gone.
	Seeds func() []host.Addr
	// Group, on a smart client, says that the seeds are sentinels, and names the
	// master to ask them for. That master then stands for the owner of every slot.
	Group string
	Policy

	cache       []CachedRange
	refreshedAt host.Time
	refreshing  bool
	// current is the node that last answered.
	current host.Addr
	// turn spreads reads over replicas.
	turn int
}

// Do sends a command to the owner of a slot, and tells seen of each hop. An
// error reply is a reply. Like common clients it tries again after a failed
// connection, so a write that timed out may be applied twice.
func (c *Cluster) Do(caller Caller, s int, command []string, seen func(Hop)) (resp.Value, error) {
	if parts := c.partsOf(command); len(parts) > 1 {
		return c.doParts(caller, command, parts, seen)
	}
	first, err := c.firstHop(caller, s, command, seen)
	if err != nil {
		return resp.Value{}, err
	}
	return c.pursue(caller, s, command, Send(caller, first, command), seen)
}

// firstHop is Locate, but for a read that goes to a replica.
func (c *Cluster) firstHop(caller Caller, s int, command []string, seen func(Hop)) (Hop, error) {
	hop, err := c.Locate(caller, s, seen)
	if r := c.rangeOf(s); r != nil && len(r.Replicas) > 0 && c.ToReplica != nil && c.ToReplica(command) {
		c.turn++
		hop.To, hop.Replica = r.Replicas[c.turn%len(r.Replicas)], true
	}
	return hop, err
}

// pursue goes on from a command's first hop until it has a reply or gives up.
func (c *Cluster) pursue(caller Caller, s int, command []string, hop Hop, seen func(Hop)) (_ resp.Value, err error) {
	for spent := (effort{sent: 1}); ; spent.sent++ {
		seen(hop)
		var next Hop
		switch code, target := hop.Redirect(); {
		case c.Group != "" && spent.sent == 1 && !c.IgnoreErrors && errorCode(hop.Reply) == "READONLY":
			// The master that it knew has become a replica.
			c.refresh(caller, c.Seeds(), seen)
			next, err = c.Locate(caller, s, seen)
		case code != "" && !c.mayFollow(spent):
			err = ErrTooManyRedirections
		case code != "":
			// ASK is one command's detour: the slot still belongs where it did.
			if code == "MOVED" {
				c.heardMoved(caller, target, seen)
			}
			next = Hop{To: target, Asking: code == "ASK"}
			spent.redirectsInARow++
		case c.mayPass(&hop) && c.mayRetry(spent):
			if err = caller.Sleep(c.pause(spent.retries)); err == nil {
				next, err = c.retry(caller, s, hop, seen)
			}
			spent.retries, spent.redirectsInARow = spent.retries+1, 0
		case hop.Err == nil:
			c.current = hop.To
			return hop.Reply, nil
		default:
			// With no retry left to do it, the next command must not meet the same dead end.
			if err = hop.Err; c.Retries != nil && c.mayPass(&hop) {
				c.turnAway(caller, hop.To, seen)
			}
		}
		if err != nil {
			return resp.Value{}, err
		}
		hop = Send(caller, next, command)
	}
}

// retry chooses where to go after a failure that may pass. A read that a
// replica failed goes to the master.
func (c *Cluster) retry(caller Caller, s int, failed Hop, seen func(Hop)) (Hop, error) {
	if failed.Err != nil || errorCode(failed.Reply) == "CLUSTERDOWN" {
		c.turnAway(caller, failed.To, seen)
	}
	next, err := c.Locate(caller, s, seen)
	var timeout TimeoutError
	if err == nil && c.Retries == nil && next.To == failed.To && errors.As(failed.Err, &timeout) {
		// It is still the owner, and has had its time.
		return Hop{}, failed.Err
	}
	next.Retry = true
	return next, err
}

// turnAway asks the other nodes for the map, starting after the one that failed.
func (c *Cluster) turnAway(caller Caller, failed host.Addr, seen func(Hop)) {
	seeds := c.Seeds()
	at := slices.Index(seeds, failed)
	others := slices.Concat(seeds[at+1:], seeds[:max(at, 0)])
	if len(others) > 0 {
		c.current = others[0]
	}
	if !c.IgnoreErrors && caller.Now().Sub(c.refreshedAt) >= refreshEvery {
		c.refresh(caller, others, seen)
	}
}

// Locate returns the first hop for a slot, fetching the map if there is none.
func (c *Cluster) Locate(caller Caller, s int, seen func(Hop)) (Hop, error) {
	if c.current.Port == 0 {
		seeds := c.Seeds()
		if len(seeds) == 0 {
			return Hop{}, errNoNodes
		}
		c.current = seeds[0]
	}
	if c.Group != "" {
		s = 0
	}
	if s != NoSlot && c.Smart && c.needsMap(caller.Now()) {
		c.refresh(caller, c.Seeds(), seen)
	}
	if r := c.rangeOf(s); r != nil {
		return Hop{To: r.Owner, Cached: true}, nil
	}
	if c.Group != "" {
		return Hop{}, errNoMaster
	}
	return Hop{To: c.current}, nil
}
