package lab

import (
	"fmt"
	"slices"
	"strconv"
	"time"

	"github.com/slotscope/slotscope/engine/internal/client"
	"github.com/slotscope/slotscope/engine/internal/event"
	"github.com/slotscope/slotscope/engine/internal/host"
	"github.com/slotscope/slotscope/engine/internal/resp"
)

const (
	// maxInFlight is the size of a load's connection pool.
	maxInFlight = 64
	// trafficTimeout is short, as an application's is.
	trafficTimeout = time.Second
	waitTimeoutMs  = "500"
	// calmAfter is how long a load must go without an error to count as recovered.
	calmAfter   = time.Second
	keptSamples = 20
)

var errPoolExhausted = resp.Error("every connection of the pool is waiting")

// traffic is the background load, and the record of how it fared.
type traffic struct {
	loads []*load
	meter
	// plain and eventful are recent requests that took one hop, and that did not.
	plain, eventful []*request
}

type loadPlan struct {
	client                                 string
	rate, writePercent, keys, waitReplicas int
	pattern                                keyPattern
}

// load is one client's traffic. Requests start on time whether or not earlier
// ones have ended, so one slow shard does not hold up the others.
type load struct {
	loadPlan
	run    *run
	client *labClient
	timer  host.Timer
	on     bool
	nextAt host.Time
	// writes numbers the values, so that each is written once.
	writes  int
	workers []*client.Worker

	// told holds the errors reported since the last calm.
	told         map[string]bool
	failures     int
	failedSlot   int
	firstFailure host.Time
	lastFailure  host.Time
}

func (r *run) startTraffic(c *labClient, plan loadPlan) {
	i := slices.IndexFunc(r.traffic.loads, func(l *load) bool { return l.client == c })
	if i < 0 {
		l := &load{run: r, client: c, told: map[string]bool{}}
		l.timer = r.own.NewTimer(l.fire)
		i, r.traffic.loads = len(r.traffic.loads), append(r.traffic.loads, l)
	}
	l := r.traffic.loads[i]
	l.loadPlan, l.on, l.nextAt = plan, true, r.world.Now()
	l.timer.Reset(0)
}

func (r *run) stopTraffic(name string) error {
	found := name == ""
	for _, l := range r.traffic.loads {
		if name == "" || name == l.client.name {
			found, l.on = true, false
			l.timer.Stop()
		}
	}
	if !found {
		return mistakef("%s sends no traffic", name)
	}
	return nil
}

func (l *load) fire() {
	now := l.run.world.Now()
	// A machine that slept does not make up for it in one burst.
	l.nextAt = max(l.nextAt, now.Add(-time.Second))
	for ; l.nextAt <= now; l.nextAt = l.nextAt.Add(time.Second / time.Duration(l.rate)) {
		l.start()
	}
	l.timer.Reset(l.nextAt.Sub(now))
}

func (l *load) start() {
	r, random := l.run, l.run.own.Rand()
	command := []string{"GET", l.pattern.key(1 + random.IntN(l.keys))}
	if random.IntN(100) < l.writePercent {
		l.writes++
		command = []string{"SET", command[1], "v" + strconv.Itoa(l.writes)}
	}
	q := r.newRequest(l.client, command)
	i := slices.IndexFunc(l.workers, func(w *client.Worker) bool { return !w.Busy() })
	if i < 0 && len(l.workers) == maxInFlight {
		q.end(resp.Value{}, errPoolExhausted)
		l.ended(q)
		return
	}
	if i < 0 {
		i, l.workers = len(l.workers), append(l.workers, r.newWorker(l.client.name, l.client.name, trafficTimeout))
	}
	w := l.workers[i]
	w.Go(func() {
		w.Password = r.password()
		reply, err := l.client.cluster.Do(l.caller(w), q.slot, command, func(hop client.Hop) { q.hops = append(q.hops, hop) })
		q.end(reply, r.unreachable(q, err))
		l.ended(q)
	})
}

func (l *load) ended(q *request) {
	r, now := l.run, l.run.world.Now()
	if r.options.OnRequest != nil && !r.log.closed {
		r.options.OnRequest(r.requestView(q, false))
	}
	var tally Tally
	for i := range q.hops {
		if isRedirect(&q.hops[i]) {
			tally.Redirects++
		}
	}
	if q.reply.Err() == nil {
		tally.OK++
	} else {
		tally.Errors++
		l.failed(q)
	}
	r.traffic.add(r.now(), tally)
	if tally == (Tally{OK: 1}) {
		r.traffic.plain = keepLast(r.traffic.plain, q, keptSamples)
	} else {
		r.traffic.eventful = keepLast(r.traffic.eventful, q, keptSamples)
	}
	if l.failures > 0 && tally.OK > 0 && now.Sub(l.lastFailure) > max(calmAfter, 20*time.Second/time.Duration(l.rate)) && l.couldReachFailedSlot() {
		r.record(event.TrafficRecovered, Event{Client: l.client.name, Text: fmt.Sprintf("%s is served again: %s failed over %s",
			l.client.name, event.Count(l.failures, "request"), event.Span(l.lastFailure.Sub(l.firstFailure).Milliseconds()))})
		l.failures = 0
		clear(l.told)
	}
}

// couldReachFailedSlot keeps a lull from passing for a recovery when only one
// shard of many is down.
func (l *load) couldReachFailedSlot() bool {
	owner := l.run.ownerOf(l.failedSlot)
	return owner != nil && owner.running() && !l.run.route(l.client.name, owner.name, owner.addr.Port).Cut
}

// failed reports each kind of error once, until the load has recovered.
func (l *load) failed(q *request) {
	r := l.run
	if l.lastFailure = r.world.Now(); l.failures == 0 {
		l.firstFailure = l.lastFailure
	}
	l.failures, l.failedSlot = l.failures+1, q.slot
	if cause := q.reply.Str; !l.told[cause] && len(l.told) < maxInFlight {
		l.told[cause] = true
		e := r.outcome(q)
		e.Text = l.client.name + "'s requests are failing: " + resp.Printable(cause)
		r.record(event.RequestFailed, e)
	}
}

func (l *load) caller(w *client.Worker) client.Caller {
	if l.waitReplicas == 0 {
		return w
	}
	return confirmer{w, l.run, l.waitReplicas}
}

// confirmer follows each SET with WAIT, and fails it unless enough replicas have it.
type confirmer struct {
	*client.Worker
	run      *run
	replicas int
}

func (c confirmer) Pipeline(to host.Addr, commands ...[]string) ([]resp.Value, error) {
	last := len(commands) - 1
	if commands[last][0] != "SET" {
		return c.Worker.Pipeline(to, commands...)
	}
	// The ledger is to hear of the write only if WAIT confirms it.
	inner := c.Observer
	held := &heldAnswer{Observer: inner}
	c.Observer = held
	replies, err := c.Worker.Pipeline(to, append(slices.Clip(commands), []string{"WAIT", strconv.Itoa(c.replicas), waitTimeoutMs})...)
	c.Observer = inner
	if err != nil {
		return nil, err
	}
	if confirmed := replies[last+1].Int; replies[last].Err() == nil && confirmed < int64(c.replicas) {
		replies[last] = resp.Value{Type: resp.TypeError, Str: fmt.Sprintf("WAIT: %d of %s confirmed the write", confirmed, event.Count(c.replicas, "replica"))}
		delete(c.run.ledger.unanswered, held.local)
	}
	inner.Answered(held.local)
	return replies[:last+1], nil
}

type heldAnswer struct {
	client.Observer
	local host.Addr
}

func (h *heldAnswer) Answered(local host.Addr) { h.local = local }
