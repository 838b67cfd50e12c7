package fleet

import (
	"cmp"
	"time"

	"github.com/slotscope/slotscope/engine/internal/client"
	"github.com/slotscope/slotscope/engine/internal/node"
	"github.com/slotscope/slotscope/engine/lab/internal/record"
	"github.com/slotscope/slotscope/engine/slot"
)

// defaultPool is how many requests of a client's traffic can be under way at once.
const defaultPool = 64

// ClientOptions are a client library's settings. The zero value is the lab's usual client.
type ClientOptions struct {
	Policy               client.Policy
	Timeout              time.Duration
	Pool                 int
	Jitter, ReadReplicas bool
}

// Configure sets the options of a new client.
func (cs *Clients) Configure(c *Client, o ClientOptions) {
	c.Options, c.Cluster.Policy, c.worker.ReadOnly = o, o.Policy, o.ReadReplicas
	if o.Jitter {
		c.Cluster.Jitter = cs.fleet.own.Rand()
	}
	if o.ReadReplicas {
		c.Cluster.ToReplica = node.OnlyReads
	}
}

// Pool is the size of the client's connection pool.
func (c *Client) Pool() int { return cmp.Or(c.Options.Pool, defaultPool) }

// Counts is what a client has sent, typed or as traffic, and what came of it.
type Counts struct {
	// Attempts counts each sending of a command, and Retries those after a failure.
	Attempts, Retries, Redirects, Refreshes, ReplicaReads int
	Successes, Errors                                     int
	// PeakRate is the most attempts that ended in one second of the run.
	PeakRate     int
	second, rate int
}

// noteHop adds a hop to its request, and counts it.
func (cs *Clients) noteHop(c *Client, q *record.Request, hop client.Hop) {
	q.Hops = append(q.Hops, hop)
	n := &c.Counts
	if hop.Refresh {
		n.Refreshes++
		return
	}
	if second := int(cs.fleet.Now() / time.Second); second != n.second {
		n.second, n.rate = second, 0
	}
	n.Attempts, n.rate, n.PeakRate = n.Attempts+1, n.rate+1, max(n.PeakRate, n.rate+1)
	if hop.Retry {
		n.Retries++
	}
	if isRedirect(&hop) {
		n.Redirects++
	}
	if hop.Replica && hop.Err == nil && hop.Reply.Err() == nil {
		n.ReplicaReads++
	}
}

// noteEnd counts a request that has ended.
func (c *Client) noteEnd(q *record.Request) {
	switch c.Last = q; {
	case q.Reply.Err() == nil:
		c.Counts.Successes++
	case len(q.Hops) == 0 && q.Reply.Str == errPoolExhausted.Error():
		c.Counts.Errors, c.Starved = c.Counts.Errors+1, q
	default:
		c.Counts.Errors, c.Failed = c.Counts.Errors+1, q
	}
}

// StaleSlots counts the slots for which a client's map has an address that is not the owner's.
func (f *Fleet) StaleSlots(c *Client) (count, first int) {
	owners, first := f.Owners(), slot.Count
	for _, r := range c.Cluster.Cache() {
		believed := f.Members.Find("", r.Owner)
		for s := r.First; s <= r.Last; s++ {
			if owners[s] != believed {
				count, first = count+1, min(first, s)
			}
		}
	}
	return count, first
}

func (c *Client) timeoutOr(usual time.Duration) time.Duration {
	return cmp.Or(c.Options.Timeout, usual)
}
