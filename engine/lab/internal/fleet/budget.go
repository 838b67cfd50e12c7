package fleet

import (
	"runtime"
	"strconv"
	"strings"
	"time"

	"github.com/slotscope/slotscope/engine/internal/host"
	"github.com/slotscope/slotscope/engine/internal/node"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/internal/store"
	"github.com/slotscope/slotscope/engine/say"
)

// What things take, as measured. Memory is reckoned from these and never asked
// of the runtime, so that a replay refuses what the run refused.
const (
	nodeBytes = node.EmptyBytes
	// pairBytes is one cluster node's knowledge of another, and its link there.
	pairBytes = 1100
	// replyCopies counts a reply on the node, on the wire, at the client and as text.
	replyCopies = 8
	// smallReply is never refused, so that a full lab can still be looked at.
	smallReply = 1 << 20
)

// DefaultBudget is the memory of a whole lab. A browser has 4 GiB at the very
// most, and the collector needs as much again as is in use.
func DefaultBudget() int64 {
	if runtime.GOOS == "js" {
		return 1 << 30
	}
	return 2 << 30
}

// Budget keeps all nodes together within one amount of memory. A survey goes
// through all of them, so it is only taken when the promises since the last one
// have used up the room.
type Budget struct {
	fleet *Fleet
	// Limit is in bytes.
	Limit              int64
	surveyed, promised int64
	surveyedAt         host.Time
	// refusal is the last one of a command.
	refusal error
}

var errBudget = say.Errorf("the lab's memory budget")

// RefusalIn returns the refusal that a reply tells of, or nil.
func (b *Budget) RefusalIn(reply resp.Value) error {
	if reply.Err() != nil && strings.Contains(reply.Str, errBudget.Error()) {
		return b.refusal
	}
	for _, item := range reply.Items {
		if err := b.RefusalIn(item); err != nil {
			return err
		}
	}
	return nil
}

func size(bytes int64) string {
	if bytes >= 1<<30 {
		return strconv.FormatFloat(float64(bytes*10>>30)/10, 'f', -1, 64) + " GiB"
	}
	return strconv.FormatInt((bytes+1<<20-1)>>20, 10) + " MiB"
}

func (b *Budget) fits(cost int64) bool { return b.surveyed+b.promised+cost <= b.Limit }

// check refuses a cost that does not fit. what is only called then.
func (b *Budget) check(cost int64, what func() say.Message) error {
	now := b.fleet.World.Now()
	// At the limit, a survey for each write would all but stop the lab.
	if !b.fits(cost) && (b.promised > b.Limit/64 || b.fleet.actedAt >= b.surveyedAt || now.Sub(b.surveyedAt) >= time.Second) {
		b.survey()
	}
	if b.fits(cost) {
		return nil
	}
	return say.Errorf("%s would take about %s, and %w is %s for all nodes together, with %s in use",
		what(), size(min(cost, 1<<58)), errBudget, size(b.Limit), size(b.surveyed+b.promised))
}

func (b *Budget) take(cost int64, what func() say.Message) error {
	err := b.check(cost, what)
	if err == nil {
		b.promised += cost
	}
	return err
}

func (b *Budget) survey() {
	f := b.fleet
	b.surveyed, b.promised, b.surveyedAt = costOfNodes(len(f.Members.all), f.Shape == ClusterShape), 0, f.World.Now()
	for _, m := range f.Members.all {
		m.weigh()
	}
	// A replica is counted at what it will hold once it has synced.
	for _, m := range f.Members.all {
		b.surveyed += max(m.dataBytes+m.diskBytes(), f.Members.sourceOf(m).dataBytes)
	}
	if world, ok := f.World.(interface{ Unsent() int64 }); ok {
		b.surveyed += world.Unsent()
	}
}

// weigh leaves a killed node at its last weight, which a restart would load again.
func (m *Member) weigh() {
	if m.Node != nil {
		m.dataBytes = m.Node.DataSize()
	}
}

func (m *Member) diskBytes() int64 {
	if disk, ok := m.disk.(interface{ Size() int64 }); ok {
		return disk.Size()
	}
	return 0
}

// sourceOf follows a chain of replicas to its master.
func (ms *Members) sourceOf(m *Member) *Member {
	for range ms.all {
		master := ms.MasterOf(m)
		if master == nil {
			break
		}
		m = master
	}
	return m
}

// copiesOf counts a master and all that follow it.
func (ms *Members) copiesOf(master *Member) int64 {
	return int64(max(1, len(ms.Where(func(m *Member) bool { return ms.sourceOf(m) == master }))))
}

// costOfNodes takes it that blank cluster nodes will meet.
func costOfNodes(count int, cluster bool) int64 {
	n := int64(count)
	if cluster {
		return n*nodeBytes + n*n*pairBytes
	}
	return n * nodeBytes
}

func (b *Budget) admitNodes(more int, cluster bool) error {
	count := len(b.fleet.Members.all)
	return b.take(costOfNodes(count+more, cluster)-costOfNodes(count, cluster), func() say.Message { return say.New("growing to %d nodes", count+more) })
}

// CheckReplica refuses one more copy of a master's data that would not fit.
func (b *Budget) CheckReplica(master *Member) error { return b.check(costOfCopy(master, nil)) }

func costOfCopy(master, replica *Member) (int64, func() say.Message) {
	master.weigh()
	cost := master.dataBytes + master.diskBytes()
	if replica != nil {
		replica.weigh()
		cost = max(0, cost-replica.dataBytes-replica.diskBytes())
	}
	return cost, func() say.Message { return say.New("another copy of %v's data", master.Name) }
}

// CheckFill refuses at once the keys that would be refused on the way.
func (b *Budget) CheckFill(pattern KeyPattern, count int) error {
	const aofOverhead = 28
	last := pattern.key(count)
	var copies, masters int64
	for _, m := range b.fleet.Members.all {
		if m.Digest(last) != 0 {
			// They are there already, and will only be overwritten.
			return nil
		}
		if source := b.fleet.Members.sourceOf(m); source.IsMaster() && (b.fleet.Shape != ClusterShape || len(source.Entry().Slots) > 0) {
			if copies++; source == m {
				masters++
			}
		}
	}
	masters = max(masters, 1)
	each := store.KeyOverhead + aofOverhead + 2*int64(len(last)+len("value:")+len(strconv.Itoa(count)))
	return b.check(int64(count)*each*copies/masters, func() say.Message {
		return say.New("%d keys, each on %d of the nodes,", count, (copies+masters-1)/masters)
	})
}
