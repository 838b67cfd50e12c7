package fleet

import (
	"slices"
	"strconv"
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
	// mostTold bounds the different errors that are reported in one outage.
	mostTold = 64
	// trafficTimeout is short, as an application's is.
	trafficTimeout = time.Second
	waitTimeoutMs  = "500"
	// calmAfter is how long a load must go without an error to count as recovered.
	calmAfter = time.Second
)

var errPoolExhausted = say.Errorf("every connection of the pool is waiting")

// Traffic is the background load.
type Traffic struct {
	loads []*load
	fleet *Fleet
}

// LoadPlan is what one client's traffic is to be.
type LoadPlan struct {
	Client                                 string
	Rate, WritePercent, Keys, WaitReplicas int
	Pattern                                KeyPattern
	// Pipeline is how many requests go together, and MGet how many keys a read has. Zero is one, and a GET.
	Pipeline, MGet int
	// These shares of the requests publish, on channels that are named like the keys.
	PublishPercent, ShardPublishPercent int
}

// load is one client's traffic. Requests start on time whether or not earlier
// ones have ended, so one slow shard does not hold up the others.
type load struct {
	LoadPlan
	fleet  *Fleet
	client *Client
	timer  host.Timer
	on     bool
	nextAt host.Time
	// writes numbers the values, so that each is written once.
	writes  int
	workers []*client.Worker
	// reads counts those that have succeeded under this plan.
	reads int

	// told holds the errors reported since the last calm.
	told         map[string]bool
	failures     int
	failedSlot   int
	firstFailure host.Time
	lastFailure  host.Time
}

// Start starts a client's traffic, or changes it.
func (tr *Traffic) Start(c *Client, plan LoadPlan) {
	i := slices.IndexFunc(tr.loads, func(l *load) bool { return l.client == c })
	if i < 0 {
		l := &load{fleet: tr.fleet, client: c, told: map[string]bool{}}
		l.timer = tr.fleet.own.NewTimer(l.fire)
		i, tr.loads = len(tr.loads), append(tr.loads, l)
	}
	l := tr.loads[i]
	l.LoadPlan, l.on, l.reads, l.nextAt = plan, true, 0, tr.fleet.World.Now()
	l.timer.Reset(0)
}

// Stop stops a client's traffic, or with no name everyone's.
func (tr *Traffic) Stop(name string) error {
	found := name == ""
	for _, l := range tr.loads {
		if name == "" || name == l.client.Name {
			found, l.on = true, false
			l.timer.Stop()
		}
	}
	if !found {
		return syntax.Mistakef("%s sends no traffic", name)
	}
	return nil
}

// Least is the least of a figure among the loads that are on, or zero if none is.
func (tr *Traffic) Least(of func(plan LoadPlan, reads int) int) int {
	least := -1
	for _, l := range tr.loads {
		if n := of(l.LoadPlan, l.reads); l.on && (least < 0 || n < least) {
			least = n
		}
	}
	return max(least, 0)
}

func (l *load) fire() {
	now := l.fleet.World.Now()
	// A machine that slept does not make up for it in one burst.
	l.nextAt = max(l.nextAt, now.Add(-time.Second))
	for ; l.nextAt <= now; l.nextAt = l.nextAt.Add(time.Duration(l.batch()) * time.Second / time.Duration(l.Rate)) {
		l.start()
	}
	l.timer.Reset(l.nextAt.Sub(now))
}

func (l *load) ended(q *record.Request, reply resp.Value, err error) {
	f, now := l.fleet, l.fleet.World.Now()
	q.End(now, reply, err)
	l.client.noteEnd(q)
	if f.options.OnRequest != nil && !f.Log.Closed() {
		f.options.OnRequest(f, q)
	}
	var tally record.Tally
	for i := range q.Hops {
		if isRedirect(&q.Hops[i]) {
			tally.Redirects++
		}
	}
	if q.Reply.Err() == nil {
		tally.OK++
		if q.Command[0] == "GET" || q.Command[0] == "MGET" {
			l.reads++
		}
	} else {
		tally.Errors++
		l.failed(q)
	}
	f.Meter.Add(f.Now(), tally)
	f.Cost.addRequest(q)
	f.Requests.AddSample(q, tally)
	f.options.Witness.Ended(q)
	if l.failures > 0 && tally.OK > 0 && now.Sub(l.lastFailure) > max(calmAfter, 20*time.Second/time.Duration(l.Rate)) && l.couldReachFailedSlot() {
		f.Log.Add(event.TrafficRecovered, record.Event{Client: l.client.Name, Says: say.New("%s is served again: %s failed over %s",
			l.client.Name, say.Count(l.failures, "request"), say.Span(l.lastFailure.Sub(l.firstFailure).Milliseconds()))})
		l.failures = 0
		clear(l.told)
	}
}

// couldReachFailedSlot keeps a lull from passing for a recovery when only one
// shard of many is down.
func (l *load) couldReachFailedSlot() bool {
	owner := l.fleet.OwnerOf(max(l.failedSlot, 0))
	return owner != nil && owner.Running() && l.client.wouldFind(l.failedSlot, owner) && !l.fleet.Network.route(l.client.Name, owner.Name, owner.Addr.Port).Cut
}

// wouldFind is false for a client that fails at a slot's old owner, and will not look for the new one.
func (c *Client) wouldFind(s int, owner *Member) bool {
	i := slices.IndexFunc(c.Cluster.Cache(), func(r client.CachedRange) bool { return r.Has(s) })
	if i < 0 {
		return true
	}
	ms, addr := &owner.fleet.Members, c.Cluster.Cache()[i].Owner
	believed := ms.Find("", addr)
	return !ms.Hidden(addr) && (!c.Cluster.IgnoreErrors || believed != nil && believed.Running())
}

// failed reports each kind of error once, until the load has recovered.
func (l *load) failed(q *record.Request) {
	f := l.fleet
	if l.lastFailure = f.World.Now(); l.failures == 0 {
		l.firstFailure = l.lastFailure
	}
	l.failures, l.failedSlot = l.failures+1, q.Slot
	if cause := q.Reply.Str; !l.told[cause] && len(l.told) < mostTold {
		l.told[cause] = true
		e := f.Outcome(q)
		e.Says = say.New("%v's requests are failing: %v", l.client.Name, q.ReplySays(func(reply resp.Value) string { return reply.Str }))
		f.Log.Add(event.RequestFailed, e)
	}
}

// RateOf is how many requests a second a client sends in the background.
func (tr *Traffic) RateOf(c *Client) int {
	for _, l := range tr.loads {
		if l.client == c && l.on {
			return l.Rate
		}
	}
	return 0
}

// On reports whether any client sends traffic.
func (tr *Traffic) On() bool {
	return slices.ContainsFunc(tr.loads, func(l *load) bool { return l.on })
}

// KeyPattern names keys by number. Only %d is special.
type KeyPattern string

func (p KeyPattern) key(n int) string { return strings.ReplaceAll(string(p), "%d", strconv.Itoa(n)) }
