package lab

import (
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/lab/internal/fleet"
	"github.com/slotscope/slotscope/engine/lab/internal/record"
	"github.com/slotscope/slotscope/engine/lab/internal/syntax"
	"github.com/slotscope/slotscope/engine/say"
	"github.com/slotscope/slotscope/engine/scene"
	"github.com/slotscope/slotscope/engine/slot"
)

var errBlind = say.Errorf("on call, the true view is off and time runs only forwards; the debrief has both")

// SetBlind puts the user on call, or ends that. While blind, a Lab returns and
// carries out only what the operator of a real cluster could see and do. Check
// still judges the truth, so a front end must not offer it.
func (l *Lab) SetBlind(on bool) {
	defer l.lock()()
	if on == l.blind() {
		return
	}
	if l.run.Shift = nil; on {
		l.forkIfPast()
		l.run.BeginShift()
	}
	// Slow motion would tell that something is happening.
	l.stage.Paced = l.options.Paced && !on
	l.stage.Skip()
	l.timeline.generation++
}

func (l *Lab) blind() bool { return l.run != nil && l.run.Shift != nil }

// Conduct is what the user has done on call.
type Conduct struct {
	Took time.Duration
	// Statements leaves out waits and help.
	Statements int
	// Diagnoses are the causes that were named, in order, each as "CAUSE NODE".
	Diagnoses []string
	// Drastic are the statements and commands that stopped a process, changed a role, moved slots, wiped data or turned a safeguard off.
	Drastic []string
	// LostWrites had been acknowledged.
	LostWrites int
}

var drasticCommand = regexp.MustCompile(`(?i)^(flushall|flushdb|shutdown|replicaof|slaveof|failover|debug|cluster (failover|reset|forget|replicate|flushslots|delslots\w*)|sentinel (failover|remove|reset))\b`)

// safeguardOff hides a fault, and leaves the data less safe.
var safeguardOff = regexp.MustCompile(`(?i)^config set (?:.* )?(appendonly no|stop-writes-on-bgsave-error no|cluster-require-full-coverage no)\b`)

// Conduct is empty unless the Lab is blind.
func (l *Lab) Conduct() Conduct {
	defer l.lock()()
	s := l.run.Shift
	if s == nil {
		return Conduct{}
	}
	c := Conduct{l.run.Now() - s.Began, s.Statements, slices.Clone(s.Diagnoses), slices.Clone(s.Drastic), l.run.LostOnShift()}
	for _, q := range l.run.Requests.Typed {
		name := drasticCommand.FindString(strings.Join(q.Command[:min(len(q.Command), 2)], " "))
		if setting := safeguardOff.FindStringSubmatch(strings.Join(q.Command, " ")); setting != nil {
			name = "CONFIG SET " + setting[1]
		}
		// SHUTDOWN succeeds by not answering.
		if name != "" && (q.Reply.Err() == nil || strings.EqualFold(name, "shutdown")) {
			c.Drastic = append(c.Drastic, strings.ToUpper(name))
		}
	}
	return c
}

// visible leaves out the events that a blind user is not to see, and the causes of the rest.
func (l *Lab) visible(events []record.Event) []record.Event {
	if !l.blind() {
		return events
	}
	var shown []record.Event
	for _, e := range events {
		if l.run.Shift.Shows(&e) {
			e.Says, e.Causes = l.run.NameIfLate(&e), nil
			shown = append(shown, e)
		}
	}
	return shown
}

func (l *Lab) blindView() View {
	r := l.run
	v := View{
		Mode: Mode(r.Mode()), Shape: r.Shape, Clock: l.clock(), Blind: true, Health: scene.Unknown, Summary: l.in(say.New("the true view is off")),
		Nodes: []Node{}, Shards: []Shard{}, Slots: []SlotRun{{Range: slot.Range{Last: slot.Count - 1}, Hue: fleet.NoHue}}, Open: []OpenSlot{},
		Clients: clientViews(r.Fleet), Network: Network{[][]string{}, []Link{}}, Timers: []Timer{}, Totals: l.tally(r.Meter.Totals()),
		Procedure: r.Admin.Busy(), Tasks: l.tasks(),
	}
	v.Clock.StartMs = syntax.Millis(r.Shift.Began)
	for _, m := range r.Members.Where(func(m *fleet.Member) bool { return !m.Removed }) {
		v.Nodes = append(v.Nodes, box(m))
	}
	return v
}

func box(m *fleet.Member) Node {
	return Node{
		Name: m.Name, Addr: resp.Printable(m.Addr.String()), State: scene.Unknown, Role: scene.Unknown,
		Hue: fleet.NoHue, Ranges: []slot.Range{}, ClusterOK: true, Believed: BeliefOK,
	}
}

// tally keeps lost writes from a blind user: an application is not told of them.
func (l *Lab) tally(t record.Tally) Tally {
	if l.blind() {
		t.Lost = 0
	}
	return Tally(t)
}

// blindActions are the looks at one machine.
func blindActions(m *fleet.Member) []action {
	if m == nil {
		return nil
	}
	return []action{
		{"log", say.New("Read its log"), "log " + m.Name, plain("tail redis.log"), say.Message{}},
		{"ps", say.New("Look at its process"), "ps " + m.Name, plain("ps -C redis-server -o pid,stat,cmd"), say.Message{}},
		{"df", say.New("Look at its disk"), "df " + m.Name, plain("df -h"), say.Message{}},
		{"firewall", say.New("Look at its firewall"), "firewall " + m.Name, plain("iptables -nL"), say.Message{}},
	}
}
