package fleet

import (
	"slices"
	"strconv"

	"github.com/slotscope/slotscope/engine/internal/client"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/lab/internal/record"
)

// nextCommand draws one command. A share that is zero draws no number, so that
// a run without it stays as it was.
func (l *load) nextCommand() []string {
	random := l.fleet.own.Rand()
	key := func() string { return l.Pattern.key(1 + random.IntN(l.Keys)) }
	name := key()
	if publishing := l.PublishPercent + l.ShardPublishPercent; publishing > 0 {
		switch drawn := random.IntN(100); {
		case drawn < l.PublishPercent:
			return []string{"PUBLISH", name, l.nextValue()}
		case drawn < publishing:
			return []string{"SPUBLISH", name, l.nextValue()}
		}
	}
	if random.IntN(100) < l.WritePercent {
		return []string{"SET", name, l.nextValue()}
	}
	if l.MGet == 0 {
		return []string{"GET", name}
	}
	command := []string{"MGET", name}
	for range l.MGet - 1 {
		command = append(command, key())
	}
	return command
}

func (l *load) nextValue() string {
	l.writes++
	return "v" + strconv.Itoa(l.writes)
}

// start sends the next request, or the next pipeline of them.
func (l *load) start() {
	f, c := l.fleet, l.client
	requests := make([]*record.Request, l.batch())
	for i := range requests {
		requests[i] = f.Requests.Begin(f.World.Now(), c.Name, c.Kind, l.nextCommand())
	}
	w := l.freeWorker()
	if w == nil {
		for _, q := range requests {
			l.ended(q, resp.Value{}, errPoolExhausted)
		}
		return
	}
	w.Go(func() {
		w.Password = f.Clients.Password()
		orders := make([]client.Order, len(requests))
		for i, q := range requests {
			orders[i] = client.Order{Slot: q.Slot, Command: q.Command, Seen: func(hop client.Hop) { f.Clients.noteHop(c, q, hop) }}
		}
		if o := &orders[0]; len(orders) == 1 {
			o.Reply, o.Err = c.Cluster.Do(l.caller(w), o.Slot, o.Command, o.Seen)
		} else {
			c.Cluster.DoAll(w, orders)
		}
		for i, q := range requests {
			l.ended(q, orders[i].Reply, f.Clients.unreachable(q, orders[i].Err))
		}
	})
}

func (p LoadPlan) batch() int { return max(1, p.Pipeline) }

// freeWorker takes a connection from the pool, or returns nil if all are waiting.
func (l *load) freeWorker() *client.Worker {
	if i := slices.IndexFunc(l.workers, func(w *client.Worker) bool { return !w.Busy() }); i >= 0 {
		return l.workers[i]
	}
	c := l.client
	if len(l.workers) == c.Pool() {
		return nil
	}
	w := l.fleet.Clients.newWorker(c.Name, c.Name, c.timeoutOr(trafficTimeout))
	w.ReadOnly, l.workers = c.Options.ReadReplicas, append(l.workers, w)
	return w
}
