package handover

import (
	"cmp"
	"time"

	"github.com/slotscope/slotscope/engine/internal/event"
	"github.com/slotscope/slotscope/engine/internal/host"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/internal/status"
	"github.com/slotscope/slotscope/engine/say"
	"github.com/slotscope/slotscope/engine/slot"
)

// Protocol is the answer to CLUSTER IMPORTSLOTS HELLO, by which a tool knows our nodes.
const Protocol = "slotscope-1"

const (
	errReplica   = resp.Error("ERR Slot migration can only be used on master nodes.")
	defaultBatch = 2000
)

// Order is some slots that are to go to one master.
type Order struct {
	Slots  *slot.Set
	Target string
}

// Pace slows a snapshot down, so that it can be watched.
type Pace struct {
	// Rest follows each batch of at most Keys keys. Zero is the default of each.
	Rest time.Duration
	Keys int
}

// Migrate queues a job for each order, or for none.
func (s *State) Migrate(orders []Order, pace Pace) error {
	if s.cluster.IsReplica() {
		return errReplica
	}
	if pace.Rest.Milliseconds() > s.patienceMs()/2 {
		return resp.Error("ERR The pace must be at most half of repl-timeout.")
	}
	var chosen slot.Set
	for _, o := range orders {
		if err := s.checkOrder(o, &chosen); err != nil {
			return err
		}
	}
	pace.Keys = cmp.Or(pace.Keys, defaultBatch)
	for _, o := range orders {
		j := s.newJob(host.NewID(s.host.Rand()), s.cluster.MyID(), o.Target, o.Slots, status.Queued)
		s.queue = append(s.queue, &export{job: j, pace: pace, outbox: outbox{slots: o.Slots, dialect: s.settings.Dialect}})
	}
	return nil
}

func (s *State) checkOrder(o Order, chosen *slot.Set) error {
	switch target, known := s.cluster.Member(o.Target); {
	case !known:
		return resp.Errorf("ERR Unknown node %s", o.Target)
	case target.Replica:
		return resp.Error("ERR Target node is not a master")
	case o.Target == s.cluster.MyID():
		return resp.Error("ERR Target node is this node")
	}
	for number := range o.Slots.All() {
		switch {
		case s.cluster.OwnerOf(number) != s.cluster.MyID():
			return resp.Errorf("ERR I'm not the owner of hash slot %d", number)
		case s.cluster.IsOpen(number), s.Moving(number):
			return resp.Errorf("ERR Slot %d is already being migrated", number)
		case chosen.Has(number):
			return resp.Errorf("ERR Slot %d specified multiple times", number)
		}
		chosen.Add(number)
	}
	return nil
}

// Cancel ends the jobs of which this node is the source, unless it has given their slots up.
func (s *State) Cancel() error {
	why := failure{say.New("it was cancelled"), []event.Ref{event.Order(s.events.Self, "cluster|cancelslotmigrations")}}
	running := s.export != nil && s.export.Phase != status.HandingOver
	if !running && len(s.queue) == 0 {
		return resp.Error("ERR No slot migration from this node can be cancelled")
	}
	for _, e := range s.queue {
		e.why = why
		e.enter(status.Cancelled)
	}
	if s.queue = nil; running {
		s.export.spoil(why)
		s.export.abandon(status.Cancelled)
	}
	return nil
}

// Caller is the connection of a CLUSTER IMPORTSLOTS.
type Caller interface {
	// Answer gives the reply to a step for which Serve gave none.
	Answer(text string, err error)
	Gone() bool
}

// Serve takes one step from the other end of a job. With no reply and no
// error, the caller is answered once the node has settled.
func (s *State) Serve(caller Caller, step string, args [][]byte) (reply string, err error) {
	if step == "hello" && len(args) == 0 {
		return Protocol, nil
	}
	if s.cluster.IsReplica() {
		return "", errReplica
	}
	switch {
	case step == "open" && len(args) == 4, (step == "take" || step == "owner") && len(args) == 2:
		slots, err := parseRanges(string(args[1]))
		switch {
		case err != nil:
			return "", resp.Error("ERR Invalid or out of range slot")
		case step == "open":
			return "", s.open(caller, string(args[0]), slots, string(args[2]), string(args[3]))
		}
		return s.answerDoubt(step == "take", string(args[0]), slots), nil
	case (step == "data" || step == "level" || step == "last") && len(args) == 2:
		if in := s.intake; in != nil && in.caller == caller && in.name == string(args[0]) && in.Phase != status.Paused {
			in.step, in.batch, in.heardMs = step, append([]byte(nil), args[1]...), s.nowMs()
			return "", nil
		}
		return "", s.whyOver(string(args[0]))
	}
	return "", resp.Error("ERR CLUSTER IMPORTSLOTS is for Slotscope's nodes alone. Use CLUSTER MIGRATESLOTS.")
}

func (s *State) whyOver(name string) error {
	for _, j := range s.history {
		if j.name == name && j.spoiled() {
			return resp.Error("ERR " + j.why.says.String())
		}
	}
	return resp.Error("ERR No such slot migration")
}
