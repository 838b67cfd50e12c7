package lab

import (
	"time"

	"github.com/slotscope/slotscope/engine/internal/status"
)

func countConditions() []conditionForm {
	return []conditionForm{
		count("masters", phrase("the number of masters that own slots"), func(r *run) int {
			counts := r.owners().counts()
			return len(r.members.where(func(m *member) bool { return m.running() && counts[m] > 0 }))
		}),
		count("nodes", phrase("the number of running nodes"), func(r *run) int { return len(r.members.running()) }),
		count("keys", phrase("the number of keys on the masters"), (*run).keyCount),
		count("open-slots", phrase("the number of half-moved slots"), func(r *run) int { return len(r.openSlots()) }),
		count("unowned-slots", phrase("the number of slots with no owner"), func(r *run) int { return r.owners().counts()[nil] }),
		ledgerCount("acked-writes", phrase("the number of acknowledged writes"), func(r *run) int { return r.traffic.totals.Acked }),
		ledgerCount("lost-writes", phrase("the number of lost writes"), func(r *run) int { return r.traffic.totals.Lost }),
		count("ping-rate", phrase("the number of pings that a node sends in a minute"), func(r *run) int {
			return r.busRate(time.Minute, func(c *status.Cluster) int64 { return c.PingsSent })
		}),
		ledgerCount("bus-rate", phrase("the number of bytes that a node sends on the bus in a second"), func(r *run) int {
			return r.busRate(time.Second, func(c *status.Cluster) int64 { return c.BytesSent })
		}),
		count("successes", phrase("the number of requests that succeeded"), func(r *run) int { return r.traffic.totals.OK }),
		count("redirects", phrase("the number of redirects"), func(r *run) int { return r.traffic.totals.Redirects }),
		count("errors", phrase("the number of requests that failed"), func(r *run) int { return r.traffic.totals.Errors }),
	}
}

func count(name string, noun Phrase, of func(*run) int) conditionForm {
	return conditionForm{name, form{name + " AMOUNT", "T" + noun.String()[1:] + "."}, func(p *parser) condition {
		want := p.amount()
		return func(r *run) (Verdict, error) { return want.judge(noun, of(r)), nil }
	}}
}

// ledgerCount is a count that would always be zero if the nodes were not ours.
func ledgerCount(name string, noun Phrase, of func(*run) int) conditionForm {
	f := count(name, noun, of)
	parse := f.parse
	f.parse = func(p *parser) condition { return needsOwnNodes(name, parse(p)) }
	return f
}

func needsOwnNodes(name string, c condition) condition {
	return func(r *run) (Verdict, error) {
		if r.backend.polled {
			return Verdict{}, unsupportedf("%q has to look inside the nodes, and these are not Slotscope's own", name)
		}
		return c(r)
	}
}

func (r *run) keyCount() int {
	keys := 0
	for _, m := range r.members.all {
		if m.role() == Master {
			keys += m.keyCount()
		}
	}
	return keys
}

// busRate is an average over the running nodes and the whole run.
func (r *run) busRate(per time.Duration, total func(*status.Cluster) int64) int {
	var sum, nodes float64
	for _, m := range r.members.running() {
		if c := m.status().Cluster; c != nil {
			sum, nodes = sum+float64(total(c)), nodes+1
		}
	}
	return int(sum / max(nodes, 1) * float64(per) / float64(max(r.now(), time.Millisecond)))
}
