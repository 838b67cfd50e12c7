package procedure

import (
	"errors"
	"math"
	"slices"
	"strconv"
	"time"

	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/internal/status"
	"github.com/slotscope/slotscope/engine/say"
)

// The ways to move slots.
const (
	// ByMigrate is the default: this tool moves the keys, with SETSLOT and MIGRATE.
	ByMigrate = "migrate"
	// Atomic has the source run the move, which goes on if this tool is stopped.
	Atomic = "atomic"
)

// Methods lists them.
var Methods = []string{ByMigrate, Atomic}

// checkAtomic refuses a move that any other server has a part in. A replica
// has one too: it must know which keys are only a copy.
func (o *Operator) checkAtomic(s *Survey, moves []move) error {
	var ends []*Node
	for _, m := range moves {
		ends = slices.Concat(ends, []*Node{m.from, m.to}, s.ReplicasOf(m.from), s.ReplicasOf(m.to))
	}
	for _, n := range s.Where(func(n *Node) bool { return n.View != nil && slices.Contains(ends, n) }) {
		replies, err := o.send(n, []string{"CLUSTER", "IMPORTSLOTS", "HELLO"})
		var refusal resp.Error
		if len(replies) > 0 && errors.As(replies[0].Err(), &refusal) && refusal.Code() == "ERR" {
			return say.Errorf("%s is not a Slotscope node, and the atomic method works only between those; nothing was changed", n)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// job is one entry of CLUSTER GETSLOTMIGRATIONS.
type job map[string]string

func (j job) phase() status.Phase { return status.Phase(j["state"]) }

// findJob takes the latest job if it is given no name.
func findJob(list resp.Value, name string) job {
	for _, item := range list.Items {
		j := job{}
		for pair := range slices.Chunk(item.Strings(), 2) {
			j[pair[0]] = pair[len(pair)-1]
		}
		if name == "" || j["name"] == name {
			return j
		}
	}
	return nil
}

var listJobs = []string{"CLUSTER", "GETSLOTMIGRATIONS"}

// moveAtomically starts a job on the source, and watches it to its end.
func (o *Operator) moveAtomically(m move, pace Pace) (keys int, err error) {
	start := []string{"CLUSTER", "MIGRATESLOTS", "SLOTSRANGE"}
	for _, r := range m.set().Ranges() {
		start = append(start, strconv.Itoa(r.First), strconv.Itoa(r.Last))
	}
	start = append(start, "NODE", m.to.ID)
	if pace != (Pace{}) {
		start = append(start, "PACE", strconv.FormatInt(pace.Pause.Milliseconds(), 10), "BATCH", strconv.Itoa(pace.Batch))
	}
	replies, err := o.send(m.from, start, listJobs)
	if err != nil {
		return 0, err
	}
	j := findJob(replies[1], "")
	watch := func(until func(status.Phase) bool) func() (say.Message, error) {
		return func() (none say.Message, err error) {
			if until(j.phase()) {
				return none, nil
			}
			if replies, err = o.send(m.from, listJobs); err != nil {
				return none, err
			}
			if j = findJob(replies[0], j["name"]); j == nil {
				return none, say.Errorf("%s has restarted, and no longer knows of the job", m.from)
			}
			if until(j.phase()) {
				return none, nil
			}
			return say.New("%s cannot find out whether %s took the slots, and goes on asking", m.from, m.to), nil
		}
	}
	// The source fails a job that gets nowhere, except in the hand-over.
	if _, err := o.poll(math.MaxInt64, watch(func(p status.Phase) bool { return p.Over() || p == status.HandingOver })); err != nil {
		return 0, err
	}
	switch doubt, err := o.poll(o.Now().Add(gossipPatience), watch(status.Phase.Over)); {
	case err != nil:
		return 0, err
	case !doubt.IsZero():
		return 0, say.Errorf("%v", doubt)
	case j.phase() == status.Cancelled:
		return 0, say.Errorf("the job was cancelled on %s", m.from)
	case j.phase() != status.Succeeded:
		return 0, say.Errorf("the job failed on %s: %s", m.from, resp.Printable(j["message"]))
	}
	keys, _ = strconv.Atoi(j["copied_keys"])
	micros, _ := strconv.Atoi(j["write_pause_us"])
	o.tell("%s paused its writes for %v to hand over", m.from, Brief(time.Duration(micros)*time.Microsecond))
	return keys, nil
}

// Brief shows a time that may be less than a millisecond.
func Brief(d time.Duration) say.Message {
	if d >= 10*time.Millisecond {
		return say.New("%v", say.Span(d.Milliseconds()))
	}
	return say.New("%.1f ms", float64(d.Microseconds())/1000)
}
