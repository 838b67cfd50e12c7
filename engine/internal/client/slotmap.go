package client

import (
	"slices"
	"strings"
	"time"

	"github.com/slotscope/slotscope/engine/internal/host"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/slot"
)

// refreshEvery keeps many failing requests from each asking for the map.
// It is short enough for one request's retries to outlast it.
const refreshEvery = 50 * time.Millisecond

// CachedRange is where a smart client believes some slots to be.
type CachedRange struct {
	slot.Range
	Owner    host.Addr
	Replicas []host.Addr
}

// Cache returns the slot cache in rising order. It is read-only.
func (c *Cluster) Cache() []CachedRange { return c.cache }

// FetchedAt is when the map was last fetched.
func (c *Cluster) FetchedAt() host.Time { return c.refreshedAt }

func (c *Cluster) rangeOf(s int) *CachedRange {
	i, _ := slices.BinarySearchFunc(c.cache, s, func(r CachedRange, s int) int { return r.Last - s })
	if i < len(c.cache) && c.cache[i].Has(s) {
		return &c.cache[i]
	}
	return nil
}

// needsMap is asked before each command, so an idle client fetches nothing.
func (c *Cluster) needsMap(now host.Time) bool {
	return c.cache == nil || c.RefreshPeriod > 0 && now.Sub(c.refreshedAt) >= c.RefreshPeriod
}

func (c *Cluster) heardMoved(caller Caller, to host.Addr, seen func(Hop)) {
	if !c.IgnoreMoved {
		c.refresh(caller, []host.Addr{to}, seen)
	}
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
	return []CachedRange{{Range: slot.Range{Last: slot.Count - 1}, Owner: master}}
}

func parseSlots(reply resp.Value, from host.Addr) []CachedRange {
	cache := make([]CachedRange, 0, len(reply.Items))
	for _, item := range reply.Items {
		var nodes []host.Addr
		for _, n := range item.Items[min(2, len(item.Items)):] {
			if len(n.Items) < 2 {
				break
			}
			nodes = append(nodes, sameHostIfUnknown(host.Addr{IP: n.Items[0].Str, Port: int(n.Items[1].Int)}, from))
		}
		if len(nodes) > 0 {
			cache = append(cache, CachedRange{slot.Range{First: int(item.Items[0].Int), Last: int(item.Items[1].Int)}, nodes[0], nodes[1:]})
		}
	}
	slices.SortStableFunc(cache, func(a, b CachedRange) int { return a.First - b.First })
	return cache
}
