package conduct

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/slotscope/slotscope/engine/slot"
)

const ms = time.Millisecond

// tape plays a record of observations to a judge.
type tape struct {
	*Judge
	at time.Duration
	// stall is added to every twentieth gap, as by a busy machine.
	stall time.Duration
	count int
}

func (p *tape) after(gap time.Duration, o Observation) {
	if p.count++; p.count%20 == 0 && gap > 0 {
		gap += p.stall
	}
	p.at += gap
	o.At = p.at
	p.See(o)
}

// set takes the node, and then any refusal and its target.
func set(key any, words ...string) Observation {
	words = append(words, "", "", "")
	return Observation{Command: "SET", Keys: []string{fmt.Sprint("k", key)}, Write: true, Node: words[0], Refusal: words[1], To: words[2]}
}

func asking(o Observation) Observation { o.Asking = true; return o }

var (
	fetch      = Observation{Kind: Fetch, Node: "n3"}
	everywhere = func() (all slot.Set) { all.AddRange(slot.Range{Last: slot.Count - 1}); return all }()
	moved      = Change{Moved: everywhere}
	open       = Change{Open: everywhere}
	killed     = Change{Moved: everywhere, Cut: everywhere, Gone: "n1"}
)

func direct(p *tape, i int) { p.after(10*ms, set(i%20, "n2")) }

func redirected(p *tape, key int) {
	p.after(10*ms, set(key, "n1", "MOVED", "n2"))
	p.after(ms, set(key, "n2"))
}

func TestVerdicts(t *testing.T) {
	for _, c := range []struct {
		name   string
		change Change
		// usual is by default twenty keys in turn. outage comes before the recovery.
		usual, outage, then func(p *tape, i int)
		want                string
	}{
		{name: "fetches on MOVED", change: moved, want: "followed-moved refreshed", then: func(p *tape, i int) {
			if i > 0 {
				direct(p, i)
				return
			}
			redirected(p, 0)
			p.after(ms, fetch)
		}},
		{name: "puts its refresh off", change: moved, want: "followed-moved refreshed", then: func(p *tape, i int) {
			if p.active-p.stage.learning.since < 2*time.Second {
				redirected(p, i%5)
			} else {
				direct(p, i)
			}
		}},
		{name: "mends one slot at a time", change: moved, want: "followed-moved refreshed", then: func(p *tape, i int) {
			redirected(p, i)
			p.after(ms, set(i, "n2"))
		}},
		{name: "never learns", change: moved, want: "followed-moved stale-map", then: func(p *tape, i int) { redirected(p, i%20) }},
		{name: "fetches, and never learns", change: moved, want: "followed-moved stale-map", then: func(p *tape, i int) {
			redirected(p, i%20)
			p.after(ms, fetch)
		}},
		{name: "is right by luck", change: moved, want: "followed-moved stale-map", then: func(p *tape, i int) {
			redirected(p, i%20)
			direct(p, i+1)
			direct(p, i+2)
		}},
		{name: "sends pipelines, and never learns", change: moved, want: "followed-moved stale-map", then: func(p *tape, _ int) {
			p.at += 50 * ms
			for key := range 30 {
				p.after(0, set(key, "n1", "MOVED", "n2"))
			}
			for key := range 30 {
				p.after(0, set(key, "n2"))
			}
		}},
		{name: "never uses a slot again", change: moved, want: "followed-moved no-repeat", then: func(p *tape, i int) {
			if i < 9 {
				redirected(p, i)
			}
		}},
		{name: "drops what is redirected", change: moved, want: "moved-ignored", then: func(p *tape, i int) { p.after(10*ms, set(i, "n1", "MOVED", "n2")) }},
		{name: "refreshes, and drops the command", change: moved, want: "moved-ignored", then: func(p *tape, i int) {
			if i == 0 {
				p.after(ms, set("once", "n1", "MOVED", "n2"))
			}
			direct(p, i)
		}},
		{name: "gave up on what a frozen node held", change: moved, want: "refreshed", then: func(p *tape, i int) {
			held := set("once", "n1", "MOVED", "n2")
			if held.Held = true; i == 0 {
				p.after(ms, held)
			}
			direct(p, i)
		}},
		{name: "sends nothing more", change: moved, want: "untouched", then: func(*tape, int) {}},

		{name: "sends ASKING", change: open, want: "sent-asking", then: func(p *tape, i int) {
			p.after(10*ms, set(i, "n1", "ASK", "n2"))
			p.after(ms, asking(set(i, "n2")))
		}},
		{name: "sends ASKING once", change: open, want: "followed-moved no-asking", then: func(p *tape, i int) {
			if p.after(10*ms, set(0, "n1", "ASK", "n2")); i == 0 {
				p.after(ms, asking(set(0, "n2")))
			} else {
				p.after(ms, set(0, "n2", "MOVED", "n1"))
			}
		}},
		{name: "takes ASK for an error", change: open, want: "ask-ignored", then: func(p *tape, i int) { p.after(10*ms, set(i%20, "n1", "ASK", "n2")) }},
		{name: "meets no ASK", change: open, want: "no-ask", then: direct},

		{name: "backs off", change: killed, want: "came-back refreshed", then: direct, outage: func(p *tape, _ int) {
			p.after(8*ms, set(0, "n2", "CLUSTERDOWN"))
			p.after(ms/10, fetch)
		}},
		{name: "repeats a command at once", change: killed, want: "came-back refreshed retry-storm", then: direct,
			outage: func(p *tape, _ int) { p.after(ms/5, set(0, "n2", "CLUSTERDOWN")) }},
		{name: "has workers that repeat at once", change: killed, want: "came-back refreshed retry-storm", then: direct,
			outage: func(p *tape, i int) { p.after(ms/10, set(i%4, "n2", "CLUSTERDOWN")) }},
		{name: "fetches without a pause", change: killed, want: "came-back refreshed retry-storm", then: direct, outage: func(p *tape, _ int) { p.after(ms/2, fetch) }},
		{name: "dials without a pause", change: killed, want: "came-back refreshed retry-storm", then: direct,
			outage: func(p *tape, _ int) { p.after(60*ms, Observation{Kind: Knock, Node: "n1", Redials: 25, Began: p.at}) }},
		{name: "dials a few times, and then backs off", change: killed, want: "came-back refreshed", then: direct,
			outage: func(p *tape, _ int) { p.after(60*ms, Observation{Kind: Knock, Node: "n1", Redials: 5, Began: p.at}) }},
		{name: "is busy with one key, and fails fast", change: killed, want: "came-back refreshed", then: direct,
			usual: func(p *tape, _ int) { p.after(ms, set(0, "n1")) }, outage: func(p *tape, _ int) { p.after(ms/2, set(0, "n2", "CLUSTERDOWN")) }},
		{name: "is busy with many keys, and fails fast", change: killed, want: "came-back refreshed", then: direct,
			usual: func(p *tape, i int) { p.after(ms/10, set(i%20, "n1")) }, outage: func(p *tape, i int) {
				began := p.at
				p.after(ms/10, set(i%20, "n2", "CLUSTERDOWN"))
				p.after(ms/10, fetch)
				p.after(0, Observation{Kind: Knock, Node: "n1", Redials: 25, Began: began})
			}},
		{name: "empties its queue in one packet", change: killed, want: "came-back refreshed", then: direct,
			outage: func(p *tape, _ int) { p.after(0, set(0, "n2", "CLUSTERDOWN")) }},
		{name: "stays", change: killed, want: "stayed-on-dead-node", then: func(p *tape, _ int) { p.after(100*ms, Observation{Kind: Knock, Node: "n1"}) }},
		{name: "is served by a master that was replaced", change: killed, want: "stayed-on-dead-node", then: func(p *tape, i int) { p.after(10*ms, set(i, "n1")) }},
		{name: "falls silent", change: killed, want: "silent", then: func(*tape, int) {}},
	} {
		for _, stall := range []time.Duration{0, 700 * ms} {
			p := &tape{Judge: New(), stall: stall}
			p.after(0, fetch)
			p.Begin()
			for i := range 200 {
				if c.usual != nil {
					c.usual(p, i)
				} else {
					p.after(10*ms, set(i%20, "n1"))
				}
			}
			p.Strike()
			for i := 0; i < 400 && c.outage != nil; i++ {
				c.outage(p, i)
			}
			p.Recovered(p.at, c.change)
			for i := 0; i < 600 && !p.Satisfied(); i++ {
				c.then(p, i)
			}
			p.Conclude(time.Minute)
			var kinds []string
			for _, f := range p.End() {
				if kinds = append(kinds, f.Kind); f.Level == Fault && (len(f.Evidence) == 0 || f.Remedy.IsZero() || f.Lesson == "") {
					t.Errorf("%s comes without its evidence, remedy or lesson", f.Kind)
				}
			}
			if got := strings.Join(kinds, " "); got != c.want {
				t.Errorf("a client that %s, with stalls of %v, gets %q", c.name, stall, got)
			}
		}
	}
}

func TestAProcessForEachCommandHasNoMapToRefresh(t *testing.T) {
	p := &tape{Judge: New()}
	p.Strike()
	p.Recovered(0, moved)
	for i := 0; !p.Satisfied(); i++ {
		first := set(0, "n1", "MOVED", "n2")
		first.Conn = int64(i)
		p.after(time.Second, first)
		p.after(ms, set(0, "n2"))
	}
	p.Conclude(time.Minute)
	if all := append(p.End(), p.Summary(nil)...); len(all) != 2 || Blames(all) || all[1].Kind != "no-map" {
		t.Errorf("it gets %v", all)
	}
}

func TestAKeyStaysText(t *testing.T) {
	o := set("\x1b[2J" + strings.Repeat("x", 1000))
	if text := o.String(); strings.Contains(text, "\x1b") || len(text) > 100 {
		t.Errorf("it is shown as %q", text)
	}
}
