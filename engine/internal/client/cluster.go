package client

import (
	"errors"
	"slices"
	"strings"
	"time"

	"github.com/slotscope/slotscope/engine/internal/host"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/say"
	"github.com/slotscope/slotscope/engine/slot"
)

// NoSlot routes a command that has no keys.
const NoSlot = -1

const (
	// maxAttempts is how often a command is sent before the client gives up.
	maxAttempts = 5
	retryDelay  = 20 * time.Millisecond
	// refreshEvery keeps many failing requests from each asking for the map.
	// It is short enough for one request's retries to outlast it.
	refreshEvery = 50 * time.Millisecond
)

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

	cache       []CachedRange
	refreshedAt host.Time
	refreshing  bool
	// current is the node that last answered.
	current host.Addr
}

// CachedRange is where a smart client believes some slots to be.
type CachedRange struct {
	slot.Range
	Owner host.Addr
}

// Hop is one exchange with one node on the way to a reply.
type Hop struct {
	To   host.Addr
	Sent host.Time
	// Asking is true if ASKING went first.
	Asking bool
	// Refresh is true if the hop fetched the slot map, not the reply.
	Refresh bool
	// Cached is true if the slot cache chose the node.
	Cached bool
	Reply  resp.Value
	// Err is set when no reply came.
	Err error
}

// Redirect returns MOVED or ASK, and the node named, if the hop ended in one.
func (h *Hop) Redirect() (code string, to host.Addr) {
	if h.Reply.Type != resp.TypeError {
		return "", to
	}
	words := strings.Fields(h.Reply.Str)
	if len(words) != 3 || words[0] != "MOVED" && words[0] != "ASK" {
		return "", to
	}
	to, err := host.ParseAddr(words[2])
	if err != nil {
		return "", to
	}
	return words[0], sameHostIfUnknown(to, h.To)
}

func sameHostIfUnknown(addr, from host.Addr) host.Addr {
	if addr.IP == "" || addr.IP == "?" {
		addr.IP = from.IP
	}
	return addr
}

// Cache returns the slot cache in rising order. It is read-only.
func (c *Cluster) Cache() []CachedRange { return c.cache }

// Do sends a command to the owner of a slot, and tells seen of each hop. An
// error reply is a reply. Like common clients it tries again after a failed
// connection, so a write that timed out may be applied twice.
func (c *Cluster) Do(caller Caller, s int, command []string, seen func(Hop)) (resp.Value, error) {
	next, err := c.Locate(caller, s, seen)
	if err != nil {
		return resp.Value{}, err
	}
	for attempt := 1; ; attempt++ {
		hop := Send(caller, next, command)
		seen(hop)
		code, target := hop.Redirect()
		tryAgain := hop.Reply.Type == resp.TypeError && strings.HasPrefix(hop.Reply.Str, "TRYAGAIN")
		switch {
		case c.Group != "" && attempt == 1 && hop.Reply.Err() != nil && strings.HasPrefix(hop.Reply.Str, "READONLY"):
			// The master that it knew has become a replica.
			c.refresh(caller, c.Seeds(), seen)
			if next, err = c.Locate(caller, s, seen); err != nil {
				return resp.Value{}, err
			}
		case hop.Err == nil && code == "" && (!tryAgain || attempt == maxAttempts):
			c.current = hop.To
			return hop.Reply, nil
		case code != "" && attempt == maxAttempts:
			return resp.Value{}, ErrTooManyRedirections
		case errors.Is(hop.Err, ErrInterrupted), attempt == maxAttempts:
			return resp.Value{}, hop.Err
		case code == "ASK":
			// One command's detour: the slot still belongs where it did.
			next = Hop{To: target, Asking: true}
		case code == "MOVED":
			c.refresh(caller, []host.Addr{target}, seen)
			next = Hop{To: target}
		default:
			if next, err = c.retry(caller, s, hop, seen); err != nil {
				return resp.Value{}, err
			}
		}
	}
}

// retry chooses where to go after TRYAGAIN or a failed connection.
func (c *Cluster) retry(caller Caller, s int, failed Hop, seen func(Hop)) (Hop, error) {
	if err := caller.Sleep(retryDelay); err != nil {
		return Hop{}, err
	}
	if failed.Err == nil {
		return c.Locate(caller, s, seen)
	}
	// The other nodes, starting after the one that failed.
	seeds := c.Seeds()
	at := slices.Index(seeds, failed.To)
	others := slices.Concat(seeds[at+1:], seeds[:max(at, 0)])
	if len(others) > 0 {
		c.current = others[0]
	}
	if caller.Now().Sub(c.refreshedAt) >= refreshEvery {
		c.refresh(caller, others, seen)
	}
	next, err := c.Locate(caller, s, seen)
	var timeout TimeoutError
	if err == nil && next.To == failed.To && errors.As(failed.Err, &timeout) {
		// It is still the owner, and has had its time.
		return Hop{}, failed.Err
	}
	return next, err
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
	if s != NoSlot && c.Smart && c.cache == nil {
		c.refresh(caller, c.Seeds(), seen)
	}
	if owner, ok := c.owner(s); ok {
		return Hop{To: owner, Cached: true}, nil
	}
	if c.Group != "" {
		return Hop{}, errNoMaster
	}
	return Hop{To: c.current}, nil
}

func (c *Cluster) owner(s int) (host.Addr, bool) {
	i, _ := slices.BinarySearchFunc(c.cache, s, func(r CachedRange, s int) int { return r.Last - s })
	if i < len(c.cache) && c.cache[i].Has(s) {
		return c.cache[i].Owner, true
	}
	return host.Addr{}, false
}

// Send makes one hop, and follows no redirect.
func Send(caller Caller, hop Hop, command []string) Hop {
	commands := [][]string{{"ASKING"}, command}
	if !hop.Asking {
		commands = commands[1:]
	}
	hop.Sent = caller.Now()
	replies, err := caller.Pipeline(hop.To, commands...)
	if hop.Err = err; err == nil {
		hop.Reply = replies[len(replies)-1]
	}
	return hop
}

// refresh replaces the cache with the map of the first node that answers.
func (c *Cluster) refresh(caller Caller, nodes []host.Addr, seen func(Hop)) {
	if !c.Smart || c.refreshing {
		return
	}
	c.refreshing = true
	defer func() { c.refreshing = false }()
	command, parse := []string{"CLUSTER", "SLOTS"}, parseSlots
	if c.Group != "" {
		command, parse = []string{"SENTINEL", "GET-MASTER-ADDR-BY-NAME", c.Group}, parseMaster
	}
	for _, node := range nodes {
		hop := Send(caller, Hop{To: node, Refresh: true}, command)
		seen(hop)
		if hop.Err == nil {
			c.cache, c.refreshedAt, c.current = parse(hop.Reply, node), caller.Now(), node
			return
		}
	}
}

func parseMaster(reply resp.Value, _ host.Addr) []CachedRange {
	master, err := host.ParseAddr(strings.Join(reply.Strings(), ":"))
	if err != nil {
		return nil
	}
	return []CachedRange{{slot.Range{Last: slot.Count - 1}, master}}
}

func parseSlots(reply resp.Value, from host.Addr) []CachedRange {
	cache := make([]CachedRange, 0, len(reply.Items))
	for _, item := range reply.Items {
		if len(item.Items) < 3 || len(item.Items[2].Items) < 2 {
			continue
		}
		owner := item.Items[2].Items
		cache = append(cache, CachedRange{
			Range: slot.Range{First: int(item.Items[0].Int), Last: int(item.Items[1].Int)},
			Owner: sameHostIfUnknown(host.Addr{IP: owner[0].Str, Port: int(owner[1].Int)}, from),
		})
	}
	slices.SortStableFunc(cache, func(a, b CachedRange) int { return a.First - b.First })
	return cache
}
