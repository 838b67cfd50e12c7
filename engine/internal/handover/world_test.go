package handover_test

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/slotscope/slotscope/engine/internal/host"
	"github.com/slotscope/slotscope/engine/internal/node"
	"github.com/slotscope/slotscope/engine/internal/roster"
	"github.com/slotscope/slotscope/engine/internal/simtest"
	"github.com/slotscope/slotscope/engine/internal/status"
	"github.com/slotscope/slotscope/engine/slot"
)

// The job of every test moves slots 0 to 3999 from n1 to n2. They include those of both tags.
const (
	lastMoved = "3999"
	stock     = 24
)

var tags = []string{"{b}", "{f}"}

type world struct {
	*simtest.World
	t                            *testing.T
	source, target               *simtest.Server
	sourceReplica, targetReplica *simtest.Server
}

func stockKey(i int) string { return tags[i%len(tags)] + strconv.Itoa(i) }

func newWorld(t *testing.T, seed uint64, options ...func(*node.Options)) *world {
	t.Helper()
	w := &world{World: simtest.New(t, seed), t: t}
	servers := w.Form(3, 1, options...)
	w.source, w.target = servers[0], servers[1]
	w.sourceReplica, w.targetReplica = w.replicaOf(w.source), w.replicaOf(w.target)
	for i := range stock {
		w.source.Expect(fmt.Sprintf("SET %s %d", stockKey(i), i), "OK")
	}
	w.source.Expect("WAIT 1 0", "1")
	return w
}

func (w *world) replicaOf(master *simtest.Server) *simtest.Server {
	return w.Servers[slices.IndexFunc(w.Servers, func(s *simtest.Server) bool { return s.Status().Replication.Master == master.Addr })]
}

// begin starts the job, without letting any time pass.
func (w *world) begin(options ...string) {
	w.source.Connect().Post(append([]string{"CLUSTER", "MIGRATESLOTS", "SLOTSRANGE", "0", lastMoved, "NODE", w.target.ID()}, options...)...)
}

// reach stops at the very input that brings a server's job to a phase.
func (w *world) reach(s *simtest.Server, phase status.Phase) {
	w.t.Helper()
	there := func() bool { return s.Migration() != nil && s.Migration().Phase == phase }
	if !there() {
		w.Run(w.Now().Add(time.Minute), there)
	}
	if !there() {
		w.t.Fatalf("%s never gets to %s: %+v", s.Name, phase, s.Call("CLUSTER", "GETSLOTMIGRATIONS").Text())
	}
}

// midway starts a slow job, and stops once the first tag's keys are with the target's replica.
func (w *world) midway() {
	w.t.Helper()
	w.begin("PACE", "1000", "BATCH", strconv.Itoa(stock/2+1))
	w.Until("keys arrive", time.Second, func() bool { return hidden(w.targetReplica) > stock/2 })
}

func (w *world) expectFailure(because string) {
	w.t.Helper()
	w.reach(w.source, status.Failed)
	if jobs := w.source.Call("CLUSTER", "GETSLOTMIGRATIONS").Text(); !strings.Contains(jobs, because) {
		w.t.Errorf("the job does not say %q: %s", because, jobs)
	}
}

func hidden(s *simtest.Server) int {
	count, _ := s.HiddenKeys(0)
	return count
}

func (w *world) running() []*simtest.Server {
	return slices.DeleteFunc(slices.Clone(w.Servers), func(s *simtest.Server) bool { return s.Node == nil })
}

func ownerIn(beliefs []roster.Entry, number int) (owner host.Addr) {
	for _, e := range beliefs {
		if e.Owns(number) {
			owner = e.Addr
		}
	}
	return owner
}

// settle waits until all agree on a live owner, and nothing is hidden, open or stranded. It returns that owner.
func (w *world) settle() (owner *simtest.Server) {
	w.t.Helper()
	var flaw string
	for deadline := w.Now().Add(time.Minute); ; w.Wait(250 * time.Millisecond) {
		if owner, flaw = w.inspect(); flaw == "" {
			return owner
		}
		if w.Now() > deadline {
			w.t.Fatalf("the cluster does not settle: %s", flaw)
		}
	}
}

func (w *world) inspect() (owner *simtest.Server, flaw string) {
	moved := slot.Of(tags[0])
	for _, s := range w.running() {
		if s.Status().Cluster.Myself.Owns(moved) {
			owner = s
		}
	}
	if owner == nil {
		return nil, "nobody claims the slots"
	}
	for _, s := range w.running() {
		state := s.Status()
		inShard := s == owner || state.Replication.Master == owner.Addr
		switch job := s.Migration(); {
		case !state.Cluster.OK || ownerIn(s.Beliefs(), moved) != owner.Addr || ownerIn(s.Beliefs(), 0) != owner.Addr:
			return nil, s.Name + " disagrees, or is down"
		case job != nil && !job.Phase.Over():
			return nil, s.Name + " still has a job"
		case hidden(s) > 0 || !inShard && s.CountInSlot(moved) > 0:
			return nil, s.Name + " has a stray copy"
		case inShard && s.DataDigest() != owner.DataDigest():
			return nil, s.Name + " differs from its master"
		}
	}
	return owner, ""
}

func (w *world) expectStock(owner *simtest.Server) {
	w.t.Helper()
	for i := range stock {
		if value, _ := owner.StringAt(stockKey(i)); value != strconv.Itoa(i) {
			w.t.Fatalf("%s holds %q in %s", owner.Name, value, stockKey(i))
		}
	}
}
