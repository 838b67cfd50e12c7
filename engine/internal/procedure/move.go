package procedure

import (
	"errors"
	"slices"
	"strconv"
	"time"

	"github.com/slotscope/slotscope/engine/internal/client"
	"github.com/slotscope/slotscope/engine/say"
	"github.com/slotscope/slotscope/engine/slot"
)

const (
	// slotsAtOnce share their round trips, and each node's saving of nodes.conf.
	slotsAtOnce = 128
	// keysAtOnce bounds how long one round of MIGRATE keeps a node from its clients.
	keysAtOnce       = 2000
	defaultBatch     = 500
	migrateTimeoutMs = "10000"
)

// Pace slows a move down, so that it can be watched.
type Pace struct {
	// Pause, if set, moves one slot at a time, and rests after each batch of keys.
	Pause time.Duration
	// Batch is the most keys in one MIGRATE.
	Batch int
	// Hold moves the keys, and leaves the slots open.
	Hold bool
}

// move is some slots going from one master to another.
type move struct {
	from, to *Node
	slots    []int
}

func (m move) set() *slot.Set {
	set := new(slot.Set)
	for _, s := range m.slots {
		set.Add(s)
	}
	return set
}

func (m move) describe() say.Message {
	return say.New("%s from %s to %s", DescribeSlots(m.set()), m.from, m.to)
}

// carryOut shows the moves as a plan, makes them, and sums them up.
func (o *Operator) carryOut(s *Survey, moves []move, method string, pace Pace) (say.Message, error) {
	var plan []say.Message
	total := 0
	for _, m := range moves {
		plan, total = append(plan, say.New("move %v", m.describe())), total+len(m.slots)
	}
	if err := o.confirm(plan); err != nil {
		return say.Message{}, err
	}
	atOnce, carry := slotsAtOnce, func(m move, pace Pace) (int, error) { return o.move(s, m, pace) }
	if method == Atomic {
		atOnce, carry = slot.Count, o.moveAtomically
	} else if pace.Pause > 0 {
		atOnce = 1
	}
	const reports = 10
	slots, keys := 0, 0
	for _, m := range moves {
		stopped := func(err error) error {
			if method == Atomic {
				return say.Errorf("%w; %d of %d slots are known to have moved, and none is half moved: the nodes finish or undo a job by themselves", err, slots, total)
			}
			return say.Errorf("%w; %d of %d slots have moved, no key is lost, and fix closes any that is half moved", err, slots, total)
		}
		o.tell("moving %v", m.describe())
		if err := o.prepare(s, m); err != nil {
			return say.Message{}, stopped(err)
		}
		for part := range slices.Chunk(m.slots, atOnce) {
			moved, err := carry(move{m.from, m.to, part}, pace)
			if err != nil {
				return say.Message{}, stopped(err)
			}
			before := slots
			if slots, keys = slots+len(part), keys+moved; !pace.Hold && slots < total && slots*reports/total > before*reports/total {
				o.tell("%d of %d slots moved, with %s", slots, total, say.Count(keys, "key"))
			}
		}
	}
	if pace.Hold {
		return say.New("%v left half moved, and %v sent", say.Count(slots, "slot"), say.Count(keys, "key")), nil
	}
	if err := o.awaitReplicas(s, moves); err != nil {
		return say.Message{}, err
	}
	return say.New("%v and %v moved", say.Count(slots, "slot"), say.Count(keys, "key")), nil
}

func setSlots(slots []int, words ...string) [][]string {
	commands := make([][]string, len(slots))
	for i, s := range slots {
		commands[i] = append([]string{"CLUSTER", "SETSLOT", strconv.Itoa(s)}, words...)
	}
	return commands
}

// move keeps to the order that loses no key: the target is ready before the
// source sends clients there, and owns the slots before the source lets go.
func (o *Operator) move(s *Survey, m move, pace Pace) (keys int, err error) {
	if _, err := o.send(m.to, setSlots(m.slots, "IMPORTING", m.from.ID)...); err != nil {
		return 0, err
	}
	if _, err := o.send(m.from, setSlots(m.slots, "MIGRATING", m.to.ID)...); err != nil {
		return 0, err
	}
	if keys, err = o.moveKeys(m, pace); err != nil || pace.Hold {
		return keys, err
	}
	// The keys may have taken long enough for an epoch to change.
	if err := o.awaitEpochs(m, []*Node{m.to}); err != nil {
		return keys, err
	}
	assign := setSlots(m.slots, "NODE", m.to.ID)
	if _, err := o.send(m.to, assign...); err != nil {
		return keys, err
	}
	// The source goes first. If that was its last slot it may be a replica by
	// now, and refuse; gossip tells whoever is not told here.
	others := slices.DeleteFunc(s.Masters(), func(n *Node) bool { return n == m.from || n == m.to })
	for _, n := range append([]*Node{m.from}, others...) {
		if _, err := o.Pipeline(n.Addr, assign...); errors.Is(err, client.ErrInterrupted) || err != nil && n == m.from && !o.steppedDown(n) {
			return keys, say.Errorf("%s: %w", n, err)
		}
	}
	return keys, nil
}

// steppedDown reports whether a master has become a replica. Valkey then hangs up on a SETSLOT that was waiting.
func (o *Operator) steppedDown(n *Node) bool {
	fresh, err := Look(o, n.Addr)
	return err == nil && !fresh.IsMaster()
}

// moveKeys empties the slots on the source. While it has a key, its copy is
// the one that clients use, so that copy replaces any on the target.
func (o *Operator) moveKeys(m move, pace Pace) (moved int, err error) {
	batch := pace.Batch
	if batch == 0 {
		batch = defaultBatch
	}
	for left := m.slots; len(left) > 0; {
		keys, err := o.keysIn(m.from, left, batch)
		if err != nil {
			return moved, err
		}
		var round [][]string
		var unfinished []int
		for i, inRound := 0, 0; i < len(left); i++ {
			if len(keys[i]) > 0 {
				round, unfinished = append(round, o.migrate(m.to, keys[i], "REPLACE")), append(unfinished, left[i])
			}
			if inRound += len(keys[i]); inRound >= keysAtOnce || i == len(left)-1 {
				if _, err := o.send(m.from, round...); err != nil {
					return moved, err
				}
				moved, round, inRound = moved+inRound, nil, 0
			}
		}
		if pace.Pause > 0 && (len(unfinished) > 0 || moved == 0) {
			if err := o.Sleep(pace.Pause); err != nil {
				return moved, err
			}
		}
		left = unfinished
	}
	return moved, nil
}

func (o *Operator) keysIn(n *Node, slots []int, most int) ([][]string, error) {
	commands := make([][]string, len(slots))
	for i, s := range slots {
		commands[i] = []string{"CLUSTER", "GETKEYSINSLOT", strconv.Itoa(s), strconv.Itoa(most)}
	}
	replies, err := o.send(n, commands...)
	keys := make([][]string, len(replies))
	for i, reply := range replies {
		keys[i] = reply.Strings()
	}
	return keys, err
}

func (o *Operator) migrate(to *Node, keys []string, options ...string) []string {
	switch {
	case o.User != "":
		options = append(options, "AUTH2", o.User, o.Password)
	case o.Password != "":
		options = append(options, "AUTH", o.Password)
	}
	return slices.Concat([]string{"MIGRATE", to.Addr.IP, strconv.Itoa(to.Addr.Port), "", "0", migrateTimeoutMs}, options, []string{"KEYS"}, keys)
}
