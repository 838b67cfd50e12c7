package chaos

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/slotscope/slotscope/engine/lab"
	"github.com/slotscope/slotscope/engine/slot"
)

// hotTag gathers one client's keys in one slot, so that moving it matters.
const hotTag = "hot"

// appKeys is how many keys the other client spreads over the slots.
const appKeys = 40

// planner derives a shape, traffic and faults from a seed. It looks at the
// cluster as it goes, to aim at masters and at elections in progress.
type planner struct {
	*rand.Rand
	upgrades  upgrades
	timeoutMs int
	// calm runs have reshards and manual failovers, and no fault.
	calm bool
	// shuffling runs are all slot moves and cuts of the bus; see shuffle.
	shuffling bool
	nodes     []lab.Node
	slots     []lab.SlotRun
	// cuts are pairs of nodes, oldest first.
	cuts []string
	// lastFrom and lastTo are the ends of the last move.
	lastFrom, lastTo string
}

func newPlanner(seed uint64) *planner {
	p := &planner{Rand: rand.New(rand.NewPCG(seed, 1))}
	p.timeoutMs, p.calm = pick(p, 500, 1000, 2000), p.IntN(5) == 0
	if p.shuffling = !p.calm && p.IntN(3) == 0; p.shuffling {
		p.timeoutMs = pick(p, 2000, 5000, 15000)
	}
	return p
}

func pick[T any](p *planner, choices ...T) T { return choices[p.IntN(len(choices))] }

func (p *planner) setup() []string {
	return slices.Insert([]string{
		fmt.Sprintf("cluster masters=%d replicas=%d node-timeout=%dms require-full-coverage=%s appendfsync=%s",
			pick(p, 3, 3, 4, 5), pick(p, 1, 1, 2), p.timeoutMs, pick(p, "yes", "no"), pick(p, "everysec", "always", "no")),
		fmt.Sprintf("traffic on client=app rate=%d keys=%d writes=60%%", pick(p, 20, 50), appKeys),
		fmt.Sprintf("traffic on client=%s rate=%d keys=12 writes=60%% pattern={%[1]s}:%%d", hotTag, pick(p, 20, 100)),
	}, 1, restingSetup()...)
}

// play carries out steps until there have been enough, and returns them.
func (p *planner) play(t *trial) (steps []string) {
	round := func(plan func() []string) {
		v := t.view()
		p.nodes, p.slots = v.Nodes, v.Slots
		for _, step := range plan() {
			if step = p.upgrades.step(step); t.do(step) {
				steps = append(steps, step)
			}
		}
	}
	if p.upgrades.dialect == mixed {
		round(func() []string { return p.upgrades.first(p.nodes) })
	}
	for range 4 + p.IntN(12) {
		round(func() []string { return p.next(t) })
	}
	if !p.calm && !p.shuffling && p.IntN(4) == 0 {
		round(p.splitBrain)
	}
	return steps
}

// splitBrain has a master and its successor both take writes. It comes last, so
// that no later write hides a difference between them.
func (p *planner) splitBrain() []string {
	return []string{
		"heal", fmt.Sprintf("partition %s,app | rest,%s", p.ownerOf(slot.Of(hotTag)), hotTag),
		fmt.Sprintf("wait for promoted within %dms", 4*p.timeoutMs+2000), fmt.Sprintf("wait %dms", 2000+p.IntN(2000)),
	}
}

func (p *planner) next(t *trial) []string {
	if p.shuffling {
		return p.shuffle(t)
	}
	if p.calm {
		// An operator lets one change spread before making the next.
		return []string{pick(p, p.reshard, p.failover)(), "wait until idle and healthy", p.pause()}
	}
	if p.IntN(8) == 0 {
		return p.ambush()
	}
	step := pick(p, p.kill, p.kill, p.restart, p.restart, p.freeze, p.thaw, p.partition, p.partition, p.cut, p.latency, p.heal, p.heal,
		p.reshard, p.failover, func() string { return "interrupt" })
	return []string{step(), p.pause()}
}

// pause is a moment, or about as long as some rule waits.
func (p *planner) pause() string {
	return fmt.Sprintf("wait %dms", 1+p.IntN(pick(p, 30, p.timeoutMs, 2*p.timeoutMs, 4*p.timeoutMs+1000)))
}

// ambush kills masters, and strikes again in the middle of what follows.
func (p *planner) ambush() []string {
	moment := pick(p, "election-planned", "election", "vote", "promoted")
	return []string{
		p.latency(), "kill " + p.master() + "," + p.master(),
		fmt.Sprintf("wait for %s within %dms", moment, 4*p.timeoutMs+2000),
		pick(p, p.restart, p.partition, func() string { return "restart " + p.master() })(), p.pause(),
	}
}

// any names a node of which want is true, or if there is none, any node.
func (p *planner) any(want func(lab.Node) bool) string {
	wanted := slices.DeleteFunc(slices.Clone(p.nodes), func(n lab.Node) bool { return !want(n) })
	if len(wanted) == 0 {
		wanted = p.nodes
	}
	return pick(p, wanted...).Name
}

func (p *planner) inState(state lab.State) string {
	return p.any(func(n lab.Node) bool { return n.State == state })
}

func (p *planner) master() string {
	return p.any(func(n lab.Node) bool { return n.State == lab.Running && n.Slots > 0 })
}

func (p *planner) victim() string { return pick(p, p.master(), p.inState(lab.Running)) }

func (p *planner) kill() string    { return "kill " + p.victim() + pick(p, "", " power-cut") }
func (p *planner) restart() string { return "restart " + p.inState(lab.Killed) }
func (p *planner) freeze() string  { return "freeze " + p.victim() }
func (p *planner) thaw() string    { return "thaw " + p.inState(lab.Frozen) }
func (p *planner) heal() string    { return "heal" }

func (p *planner) partition() string {
	side := []string{p.victim()}
	for range p.IntN(len(p.nodes) / 2) {
		side = append(side, pick(p, p.nodes...).Name)
	}
	slices.Sort(side)
	return "partition " + strings.Join(slices.Compact(side), ",") + pick(p, "", ",app", ",app,"+hotTag) + " | rest"
}

func (p *planner) cut() string {
	return "cut " + p.victim() + pick(p, " ", " -> ") + pick(p, "all", p.victim()) + pick(p, "", "", " bus", " client")
}

func (p *planner) latency() string {
	return fmt.Sprintf("latency %dms%s", 1+p.IntN(p.timeoutMs/5), pick(p, "", " "+p.victim()))
}

func (p *planner) reshard() string {
	if p.IntN(4) == 0 {
		return fmt.Sprintf("start reshard %d from %s to %s", 1+p.IntN(40), p.master(), p.master())
	}
	return fmt.Sprintf("start reshard slots %d to %s batch=1 pace=%dms", slot.Of(pick(p, hotTag, pick(p, restingTags...))), p.master(), pick(p, 5, 50))
}

func (p *planner) failover() string {
	return "start failover " + p.any(func(n lab.Node) bool { return n.State == lab.Running && n.Role == lab.Replica })
}
