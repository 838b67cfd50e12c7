package chaos

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/slotscope/slotscope/engine/lab"
)

// layout is who watches whom, and by what times.
type layout struct {
	dialect string
	// groups holds the names of each group's nodes, the first master first.
	groups                         [][]string
	sentinels                      []string
	quorum                         int
	downAfterMs, failoverTimeoutMs int
}

func groupName(group int) string {
	if group == 0 {
		return "mymaster"
	}
	return "group" + strconv.Itoa(group+1)
}

// setup starts the lab's one group, and splits the others off it as an operator would.
func (l layout) setup() []string {
	lines := []string{fmt.Sprintf("sentinel replicas=%d sentinels=%d quorum=%d down-after=%dms failover-timeout=%dms repl-diskless-sync-delay=0",
		len(slices.Concat(l.groups...))-1, len(l.sentinels), l.quorum, l.downAfterMs, l.failoverTimeoutMs)}
	if len(l.groups) == 1 {
		return lines
	}
	for _, members := range l.groups[1:] {
		lines = append(lines, members[0]+"> REPLICAOF NO ONE", members[0]+"> CONFIG REWRITE")
		for _, replica := range members[1:] {
			lines = append(lines, fmt.Sprintf("%s> REPLICAOF 127.0.0.1 $%s.port", replica, members[0]), replica+"> CONFIG REWRITE")
		}
	}
	lines = append(lines, "wait 1s")
	for _, s := range l.sentinels {
		lines = append(lines, s+"> SENTINEL RESET "+groupName(0))
		for g := 1; g < len(l.groups); g++ {
			lines = append(lines,
				fmt.Sprintf("%s> SENTINEL MONITOR %s 127.0.0.1 $%s.port %d", s, groupName(g), l.groups[g][0], l.quorum),
				fmt.Sprintf("%s> SENTINEL SET %s down-after-milliseconds %d failover-timeout %d", s, groupName(g), l.downAfterMs, l.failoverTimeoutMs))
		}
	}
	// Hellos go round in every group by then.
	return append(lines, "wait 5s")
}

// sentinelPlanner has the cluster planner's faults, and aims them at Sentinel.
type sentinelPlanner struct {
	*planner
	layout
}

func newSentinelPlanner(seed uint64) *sentinelPlanner {
	p := newPlanner(seed)
	l := layout{downAfterMs: pick(p, 3000, 5000), failoverTimeoutMs: pick(p, 5000, 10_000)}
	p.timeoutMs = l.downAfterMs
	for i := range pick(p, 3, 3, 4, 5) {
		l.sentinels = append(l.sentinels, "s"+strconv.Itoa(i+1))
	}
	l.quorum = pick(p, 2, len(l.sentinels)/2+1)
	count := 0
	for range pick(p, 1, 2, 3, 4, 4) {
		var members []string
		for range pick(p, 2, 2, 3) {
			count++
			members = append(members, "n"+strconv.Itoa(count))
		}
		l.groups = append(l.groups, members)
	}
	return &sentinelPlanner{p, l}
}

func (p *sentinelPlanner) play(t *sentinelTrial) (steps []string) {
	for i := range 2 + p.IntN(10) {
		p.nodes = t.view().Nodes
		// The traffic reaches only the first group, and never a master that has been replaced.
		write := fmt.Sprintf("%s> RPUSH history %d", p.running(lab.Master), i)
		for _, step := range append([]string{write}, p.next()...) {
			if t.do(step) {
				steps = append(steps, step)
			}
		}
	}
	return steps
}

func (p *sentinelPlanner) next() []string {
	if p.calm {
		return []string{p.force(), fmt.Sprintf("wait %dms", 2*p.failoverTimeoutMs)}
	}
	if p.IntN(4) == 0 {
		return p.ambush()
	}
	step := pick(p.planner, p.killMasters, p.kill, p.restart, p.restart, p.freeze, p.thaw, p.partition, p.partition, p.cut, p.latency, p.heal, p.heal, p.force)
	return []string{step(), p.pause()}
}

// ambush kills masters, and strikes again in the middle of what follows.
func (p *sentinelPlanner) ambush() []string {
	moment := pick(p.planner, "try-failover", "vote", "elected-leader", "promoted")
	return []string{
		p.latency(), p.killMasters(), fmt.Sprintf("wait for %s within %dms", moment, 2*p.downAfterMs),
		pick(p.planner, p.restart, p.partition, func() string { return "restart " + p.running(lab.Sentinel) })(), p.pause(),
	}
}

func (p *sentinelPlanner) running(role lab.Role) string {
	return p.any(func(n lab.Node) bool { return n.State == lab.Running && n.Role == role })
}

func (p *sentinelPlanner) killMasters() string {
	var masters []string
	for range 1 + p.IntN(2*len(p.groups)) {
		masters = append(masters, p.running(lab.Master))
	}
	slices.Sort(masters)
	return "kill " + strings.Join(slices.Compact(masters), ",")
}

func (p *sentinelPlanner) partition() string {
	side := []string{p.running(lab.Master)}
	for range p.IntN(len(p.sentinels)) {
		side = append(side, p.running(lab.Sentinel), p.inState(lab.Running))
	}
	slices.Sort(side)
	return "partition " + strings.Join(slices.Compact(side), ",") + pick(p.planner, "", ",app") + " | rest"
}

func (p *sentinelPlanner) cut() string {
	return "cut " + p.running(lab.Sentinel) + pick(p.planner, " ", " -> ") + pick(p.planner, "all", p.running(lab.Master), p.running(lab.Sentinel))
}

func (p *sentinelPlanner) force() string {
	return p.running(lab.Sentinel) + "> SENTINEL FAILOVER " + groupName(p.IntN(len(p.groups)))
}
