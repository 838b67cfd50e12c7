package handover_test

import (
	"flag"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/slotscope/slotscope/engine/internal/config"
	"github.com/slotscope/slotscope/engine/internal/host"
	"github.com/slotscope/slotscope/engine/internal/node"
	"github.com/slotscope/slotscope/engine/internal/simtest"
	"github.com/slotscope/slotscope/engine/internal/status"
)

var seeds = flag.Int("seeds", 1, "how many seeds to run of each fault at each phase")

// outage is long enough for a failover.
const outage = 7 * time.Second

// A fault strikes one end of the job.
type fault struct {
	name   string
	strike func(w *world, s *simtest.Server)
	// durable gives the nodes an append-only file.
	durable bool
	// replaces is true if the master may be replaced, so that ordinary replication loses what its replica lacks.
	replaces bool
}

var faults = []fault{
	{name: "kill", replaces: true, strike: func(_ *world, s *simtest.Server) { s.Kill() }},
	{name: "kill-and-return", replaces: true, strike: func(w *world, s *simtest.Server) { s.Kill(); w.Wait(outage); s.Restart() }},
	{name: "restart", durable: true, strike: func(_ *world, s *simtest.Server) { s.Restart() }},
	{name: "blink", strike: func(w *world, s *simtest.Server) { s.Freeze(); w.Wait(700 * time.Millisecond); s.Thaw() }},
	{name: "freeze", replaces: true, strike: func(w *world, s *simtest.Server) { s.Freeze(); w.Wait(outage); s.Thaw() }},
	{name: "isolate", replaces: true, strike: func(w *world, s *simtest.Server) { w.Isolate(s); w.Wait(outage); w.Isolate() }},
	{name: "isolate-shard", strike: func(w *world, s *simtest.Server) { w.Isolate(s, w.replicaOf(s)); w.Wait(outage); w.Isolate() }},
	{name: "cut", strike: func(w *world, s *simtest.Server) { w.cutBetweenEnds(s); w.Wait(outage); w.Isolate() }},
	{name: "failover", strike: func(w *world, s *simtest.Server) { w.replicaOf(s).Connect().Post("CLUSTER", "FAILOVER") }},
	{name: "forced-failover", replaces: true, strike: func(w *world, s *simtest.Server) { w.replicaOf(s).Connect().Post("CLUSTER", "FAILOVER", "FORCE") }},
	{name: "kill-replica", strike: func(w *world, s *simtest.Server) { w.replicaOf(s).Kill() }},
	{name: "hang-up", strike: func(_ *world, s *simtest.Server) { s.Connect().Post("CLIENT", "KILL", "TYPE", "normal") }},
	{name: "cancel", strike: func(_ *world, s *simtest.Server) { s.Connect().Post("CLUSTER", "CANCELSLOTMIGRATIONS") }},
	{name: "flush", strike: func(w *world, s *simtest.Server) {
		// What a flush deletes after the hand-over is meant to go.
		if s == w.target && w.source.Migration().Phase != status.HandingOver && !w.source.Migration().Phase.Over() {
			w.source.Freeze()
			s.Expect("FLUSHALL", "OK")
			w.source.Thaw()
		}
	}},
}

// A moment is when one end of the job enters a phase.
var moments = []struct {
	ofTarget bool
	phase    status.Phase
}{
	{false, status.Connecting}, {false, status.Snapshot}, {false, status.Streaming}, {true, status.Streaming}, {false, status.Paused},
	{true, status.Paused}, {false, status.HandingOver}, {true, status.Succeeded}, {false, status.Succeeded},
}

func TestAFaultAtAnyPhaseLosesNothing(t *testing.T) {
	seed := uint64(0)
	for range *seeds {
		for _, f := range faults {
			for i := range 2 * len(moments) {
				m, atTarget := moments[i/2], i%2 == 1
				seed++
				t.Run(fmt.Sprintf("%s/target=%v/%s,target=%v/%d", f.name, atTarget, m.phase, m.ofTarget, seed), func(t *testing.T) {
					w := newWorld(t, seed, f.option)
					ends := map[bool]*simtest.Server{false: w.source, true: w.target}
					load := w.startLoad()
					w.begin("PACE", "2", "BATCH", "8")
					w.reach(ends[m.ofTarget], m.phase)
					// Later seeds also strike between the phases.
					if seed > uint64(2*len(moments)*len(faults)) {
						w.Wait(time.Duration(seed*37%900) * time.Microsecond)
					}
					f.strike(w, ends[atTarget])
					w.Wait(300 * time.Millisecond)
					load.timer.Stop()
					owner := w.settle()
					w.expectStock(owner)
					load.check(owner, f.replaces)
				})
			}
		}
	}
}

// inDoubt stops once the source has given the slots up, and its word cannot reach the target.
func (w *world) inDoubt() {
	w.begin()
	w.reach(w.source, status.Paused)
	w.reach(w.target, status.Paused)
	w.cutBetweenEnds(w.source)
	w.reach(w.source, status.HandingOver)
}

func (w *world) cutBetweenEnds(from *simtest.Server) {
	ends := []string{w.source.Name, w.target.Name}
	w.SetRoutes(func(sender, to string, _ int) host.Route {
		return host.Route{Cut: sender == from.Name && slices.Contains(ends, to)}
	})
}

func TestAHandOverInDoubtEndsWithOneOwnerAndEveryKey(t *testing.T) {
	for name, c := range map[string]struct {
		strike func(w *world)
		owner  func(w *world) *simtest.Server
	}{
		"the target is flushed":       {func(w *world) { w.target.Expect("FLUSHALL", "OK") }, func(w *world) *simtest.Server { return w.source }},
		"the target comes back empty": {func(w *world) { w.target.Restart() }, func(w *world) *simtest.Server { return w.source }},
		"the target dies":             {func(w *world) { w.target.Kill() }, func(w *world) *simtest.Server { return w.targetReplica }},
		"the source comes back empty": {func(w *world) { w.source.Restart() }, func(w *world) *simtest.Server { return w.target }},
		"the source is replaced": {
			func(w *world) { w.Isolate(w.source); w.Wait(outage) }, func(w *world) *simtest.Server { return w.sourceReplica },
		},
	} {
		t.Run(name, func(t *testing.T) {
			w := newWorld(t, 1)
			w.inDoubt()
			c.strike(w)
			w.Isolate()
			owner := w.settle()
			if w.expectStock(owner); owner != c.owner(w) {
				t.Errorf("%s has the slots", owner.Name)
			}
		})
	}
}

func (f fault) option(o *node.Options) {
	simtest.Settings(func(s *config.Settings) { s.Persistence.AppendOnly, s.Persistence.AppendFsync = f.durable, "always" })(o)
}

// load appends numbers to a list in a moving slot, at both ends of the job, each followed by a WAIT.
type load struct {
	w      *world
	timer  host.Timer
	writes []write
}

type write struct {
	number string
	conn   *simtest.Conn
}

func (w *world) startLoad() *load {
	l := &load{w: w}
	l.timer = w.Spawn("load", nil, nil).NewTimer(func() {
		for _, s := range []*simtest.Server{w.source, w.target} {
			next := write{strconv.Itoa(len(l.writes)), s.Connect()}
			next.conn.Post("RPUSH", tags[1]+"log", next.number)
			next.conn.Post("WAIT", "1", "100")
			l.writes = append(l.writes, next)
		}
		// They come thick and fast while the job runs, and then ever more seldom.
		l.timer.Reset(max(time.Millisecond, time.Duration(len(l.writes)-40)*10*time.Millisecond))
	})
	l.timer.Reset(0)
	return l
}

func (l *load) check(owner *simtest.Server, replaced bool) {
	t := l.w.t
	t.Helper()
	kept := owner.Call("LRANGE", tags[1]+"log", "0", "-1").Strings()
	for _, write := range l.writes {
		replies := write.conn.Replies
		if len(replies) == 0 {
			continue
		}
		if text := replies[0].Text(); strings.HasPrefix(text, "ASK") || strings.HasPrefix(text, "TRYAGAIN") {
			t.Errorf("write %s got %s", write.number, text)
		}
		if replies[0].Err() == nil && (!replaced || len(replies) == 2 && replies[1].Int > 0) {
			if !slices.Contains(kept, write.number) {
				t.Errorf("write %s was acknowledged by %s, and %s lacks it", write.number, write.conn.Remote(), owner.Name)
			}
		}
	}
	if len(slices.Compact(slices.Sorted(slices.Values(kept)))) != len(kept) {
		t.Errorf("a write was applied twice: %v", kept)
	}
}
