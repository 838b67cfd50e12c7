package sim

import "github.com/slotscope/slotscope/engine/internal/host"

// work is something due at a time. It is told the order it was queued with, so
// that a timer can tell a firing that has been superseded.
type work interface {
	happen(order uint64)
}

type item struct {
	at    host.Time
	order uint64
	work  work
}

func (a *item) before(b *item) bool { return a.at < b.at || a.at == b.at && a.order < b.order }

// queue is a binary heap by time, then by order of arrival. It is written out
// because container/heap would allocate for each item.
type queue struct {
	items  []item
	pushed uint64
}

func (q *queue) dueBy(t host.Time) bool { return len(q.items) > 0 && q.items[0].at <= t }

func (q *queue) nextTime() host.Time { return q.items[0].at }

func (q *queue) push(at host.Time, what work) (order uint64) {
	q.pushed++
	added := item{at, q.pushed, what}
	q.items = append(q.items, added)
	i := len(q.items) - 1
	for ; i > 0 && added.before(&q.items[(i-1)/2]); i = (i - 1) / 2 {
		q.items[i] = q.items[(i-1)/2]
	}
	q.items[i] = added
	return q.pushed
}

func (q *queue) pop() item {
	n := len(q.items) - 1
	first, last := q.items[0], q.items[n]
	i := 0
	for child := 1; child < n; child = 2*i + 1 {
		if child+1 < n && q.items[child+1].before(&q.items[child]) {
			child++
		}
		if !q.items[child].before(&last) {
			break
		}
		q.items[i], i = q.items[child], child
	}
	q.items[i], q.items[n] = last, item{}
	q.items = q.items[:n]
	return first
}
