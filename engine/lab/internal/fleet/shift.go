package fleet

import (
	"slices"
	"time"

	"github.com/slotscope/slotscope/engine/internal/event"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/lab/internal/record"
	"github.com/slotscope/slotscope/engine/lab/internal/syntax"
	"github.com/slotscope/slotscope/engine/say"
)

// Shift is a spell on call, in which the user is shown only what an operator could see.
type Shift struct {
	Began time.Duration
	// after is the last event before it, and lost the writes that were lost by then.
	after, lost int
	// Statements counts what was typed, waits and help aside.
	Statements int
	// Diagnoses are the causes that were named, each as "CAUSE NODE".
	Diagnoses []string
	// Drastic are the statements that stopped a process or moved slots.
	Drastic []string
}

// BeginShift hides the truth, and the commands that set the scene.
func (f *Fleet) BeginShift() {
	f.Shift = &Shift{Began: f.Now(), after: f.Log.LastID(), lost: f.Meter.Totals().Lost}
	f.options.Witness.Curtain()
	f.Requests.Typed, f.Requests.Asked = nil, ""
}

// LostOnShift counts the acknowledged writes that were lost since it began.
func (f *Fleet) LostOnShift() int { return f.Meter.Totals().Lost - f.Shift.lost }

// hangAfter is how long a command may go unanswered before someone on call is told so.
const hangAfter = time.Second

// Hanging is a typed command that hangs on call: one of this client's, or with no name, anyone's.
func (f *Fleet) Hanging(client string) *record.Request {
	if f.Shift == nil {
		return nil
	}
	for _, q := range slices.Backward(f.Requests.Typed) {
		if !q.Done && (client == "" || q.Client == client) && f.World.Now().Sub(q.Began) >= hangAfter {
			return q
		}
	}
	return nil
}

// NameIfLate is what an event says. A late reply begins with its statement, since by now it may stand under another.
func (f *Fleet) NameIfLate(e *record.Event) say.Message {
	if e.Kind != event.Reply.Name || len(e.Causes) == 0 {
		return e.Says
	}
	asked := f.Log.ByID(e.Causes[len(e.Causes)-1])
	if asked == nil || asked.Kind != event.Statement.Name || e.At-asked.At < hangAfter {
		return e.Says
	}
	return say.New("%s, after %s: %v", `"`+syntax.Shorten(asked.Says.String(), 40)+`"`, (e.At - asked.At).Round(time.Second).String(), e.Says)
}

// Quoted names a request as it was typed.
func Quoted(q *record.Request) string {
	prompt := q.Client
	if prompt == syntax.DefaultClient {
		prompt = ""
	}
	return `"` + prompt + "> " + syntax.Shorten(resp.JoinWords(q.Command), 40) + `"`
}

// witnessed are the kinds of event that an operator's own tools, hands or application report.
var witnessed = []*event.Kind{
	event.Procedure, event.Progress, event.RequestFailed, event.TrafficRecovered,
	event.Killed, event.Restarted, event.Thawed, event.DiskChanged, event.Healed,
}

// Shows reports whether the user may see an event. With no shift, that is all of them.
func (s *Shift) Shows(e *record.Event) bool {
	return s == nil || e.ID > s.after && !e.Own && (e.Console || slices.ContainsFunc(witnessed, func(k *event.Kind) bool { return k.Name == e.Kind }))
}

// Destroy stops the node for good, as a fire would.
func (m *Member) Destroy() {
	m.stop()
	m.Destroyed = true
	m.fault(event.Killed, say.New("is gone for good, with its machine"))
}

// Gone says of a destroyed node what trying to reach it shows.
func Gone(m *Member) say.Message {
	return say.New("the machine of %s does not answer, and its host says that it will not come back", m.Name)
}

// DiskFull reports whether writes to the node's disk fail.
func (m *Member) DiskFull() bool {
	disk, err := memoryDisk(m)
	return err == nil && disk.Full
}

// Rule is a cut as the firewall in front of one node has it.
type Rule struct {
	// From is empty for everyone, and Port is zero for both of the node's.
	From string
	Port int
}

func (m *Member) ruleOf(l Link) (rule Rule, applies bool) {
	return Rule{l.From, map[string]int{"client": m.Addr.Port, "bus": m.busPort()}[l.Port]}, l.To == m.Name && l.IsCut()
}

// Firewall lists the cuts that end at the node.
func (m *Member) Firewall() (rules []Rule) {
	for _, l := range m.fleet.Network.links {
		if rule, applies := m.ruleOf(l); applies {
			rules = append(rules, rule)
		}
	}
	return rules
}

// Allow lifts the rules that close one of the node's ports, and reports whether there were any.
func (m *Member) Allow(port int) bool {
	n := &m.fleet.Network
	before := len(n.links)
	n.links = slices.DeleteFunc(n.links, func(l Link) bool {
		rule, applies := m.ruleOf(l)
		return applies && (rule.Port == port || rule.Port == 0 && (port == m.Addr.Port || port == m.busPort()))
	})
	if len(n.links) == before {
		return false
	}
	m.fleet.Log.Add(event.Healed, record.Event{Node: m.Name, Says: say.New("the firewall of %s now lets port %d through", m.Name, port)})
	n.apply()
	return true
}
