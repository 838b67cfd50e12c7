package condition

import (
	"strings"
	"time"
	"unicode/utf8"

	"github.com/slotscope/slotscope/engine/internal/status"
	"github.com/slotscope/slotscope/engine/lab/internal/fleet"
	"github.com/slotscope/slotscope/engine/lab/internal/syntax"
	"github.com/slotscope/slotscope/engine/say"
)

func countConditions() []conditionForm {
	return []conditionForm{
		count("masters", say.New("the number of masters that own slots"), func(f *fleet.Fleet) int {
			counts := f.SlotCounts()
			return len(f.Members.Where(func(m *fleet.Member) bool { return m.Running() && counts[m] > 0 }))
		}),
		count("nodes", say.New("the number of running nodes"), func(f *fleet.Fleet) int { return len(f.Members.Running()) }),
		count("keys", say.New("the number of keys on the masters"), keyCount),
		count("open-slots", say.New("the number of half-moved slots"), func(f *fleet.Fleet) int { return len(f.Members.OpenSlots()) }),
		count("unowned-slots", say.New("the number of slots with no owner"), func(f *fleet.Fleet) int { return f.SlotCounts()[nil] }),
		ledgerCount("acked-writes", say.New("the number of acknowledged writes"), func(f *fleet.Fleet) int { return f.Tally().Acked }),
		ledgerCount("lost-writes", say.New("the number of lost writes"), func(f *fleet.Fleet) int { return f.Tally().Lost }),
		count("ping-rate", say.New("the number of pings that a node sends in a minute"), func(f *fleet.Fleet) int {
			return busRate(f, time.Minute, func(c *status.Cluster) int64 { return c.PingsSent })
		}),
		ledgerCount("bus-rate", say.New("the number of bytes that a node sends on the bus in a second"), func(f *fleet.Fleet) int {
			return busRate(f, time.Second, func(c *status.Cluster) int64 { return c.BytesSent })
		}),
		count("successes", say.New("the number of requests that succeeded"), func(f *fleet.Fleet) int { return f.Tally().OK }),
		count("redirects", say.New("the number of redirects"), func(f *fleet.Fleet) int { return f.Tally().Redirects }),
		count("errors", say.New("the number of requests that failed"), func(f *fleet.Fleet) int { return f.Tally().Errors }),
	}
}

func count(name string, noun say.Message, of func(*fleet.Fleet) int) conditionForm {
	return conditionForm{name, syntax.Form{Usage: name + " AMOUNT", Meaning: say.New("%v.##definition", syntax.Edited(noun, capital))}, func(p *syntax.Parser) Condition {
		want := readAmount(p)
		return func(f *fleet.Fleet) (Verdict, error) { return want.judge(noun, of(f)), nil }
	}}
}

func capital(text string) string {
	_, size := utf8.DecodeRuneInString(text)
	return strings.ToUpper(text[:size]) + text[size:]
}

// ledgerCount is a count that would always be zero if the nodes were not ours.
func ledgerCount(name string, noun say.Message, of func(*fleet.Fleet) int) conditionForm {
	f := count(name, noun, of)
	parse := f.parse
	f.parse = func(p *syntax.Parser) Condition { return needsOwnNodes(name, parse(p)) }
	return f
}

func needsOwnNodes(name string, c Condition) Condition {
	return func(f *fleet.Fleet) (Verdict, error) {
		if f.Polled() {
			return Verdict{}, syntax.Unsupportedf("%q has to look inside the nodes, and these are not Slotscope's own", name)
		}
		return c(f)
	}
}

func keyCount(f *fleet.Fleet) int {
	keys := 0
	for _, m := range f.Members.All() {
		if m.Role() == fleet.Master && !m.Foreign {
			keys += m.KeyCount()
		}
	}
	return keys
}

// busRate is an average over the running nodes and the whole run.
func busRate(f *fleet.Fleet, per time.Duration, total func(*status.Cluster) int64) int {
	var sum, nodes float64
	for _, m := range f.Members.Running() {
		if c := m.Status().Cluster; c != nil {
			sum, nodes = sum+float64(total(c)), nodes+1
		}
	}
	return int(sum / max(nodes, 1) * float64(per) / float64(max(f.Now(), time.Millisecond)))
}
