package admin

import (
	"fmt"
	"net/netip"
	"slices"
	"strconv"
	"strings"

	"github.com/slotscope/slotscope/engine/internal/paste"
	"github.com/slotscope/slotscope/engine/internal/procedure"
	"github.com/slotscope/slotscope/engine/internal/roster"
	"github.com/slotscope/slotscope/engine/say"
)

// Step is one way to repair a finding. A finding's steps are alternatives, from
// harmless to destructive: the next is for when the one before has not helped.
type Step struct {
	// Name tells the steps of one kind of finding apart.
	Name string `json:"name"`
	// Risk is "harmless", "disruptive" (clients may notice, and every key stays)
	// or "destructive" (data may be lost).
	Risk string `json:"risk"`
	// Action says what to do and when, and Cost what is paid for it.
	Action string `json:"action"`
	Cost   string `json:"cost"`
	// Commands are for a shell, in order. Capitals such as NEW_ADDRESS stand for
	// what the doctor cannot know. There is none if the step is not for a shell.
	Commands []string `json:"commands"`

	action, cost say.Message
}

var risks = []string{"harmless", "disruptive", "destructive"}

func newStep(risk, name string, action, cost say.Message, commands []string) Step {
	return Step{Name: name, Risk: risk, Commands: append([]string{}, commands...), action: action, cost: cost}
}

func harmless(name string, action say.Message, commands ...string) Step {
	return newStep(risks[0], name, action, say.New("nothing##cost"), commands)
}

func disruptive(name string, action, cost say.Message, commands ...string) Step {
	return newStep(risks[1], name, action, cost, commands)
}

func destructive(name string, action, cost say.Message, commands ...string) Step {
	return newStep(risks[2], name, action, cost, commands)
}

func byRisk(steps []Step) []Step {
	slices.SortStableFunc(steps, func(a, b Step) int { return slices.Index(risks, a.Risk) - slices.Index(risks, b.Risk) })
	return steps
}

// writeOut gives steps as lines. A destructive command is commented out, so
// that pasting the lines cannot run it.
func writeOut(steps []Step, lang say.Language) (lines []string) {
	for i, step := range steps {
		number, prefix := "", ""
		if len(steps) > 1 {
			number = fmt.Sprintf("%d. ", i+1)
		}
		cost := say.New("disruptive: %v", step.cost)
		if step.Risk == risks[2] {
			cost, prefix = say.New("destructive: %v", step.cost), "#    "
		}
		if step.Risk == risks[0] {
			lines = append(lines, "# "+number+say.New("%v (harmless)", step.action).In(lang))
		} else {
			lines = append(lines, "# "+number+step.Action, "# "+strings.Repeat(" ", len(number))+cost.In(lang))
		}
		for _, command := range step.Commands {
			lines = append(lines, prefix+command)
		}
	}
	return lines
}

// dialable reports whether a node's address can go into a command.
func dialable(n *procedure.Node) bool {
	return n != nil && n.Addr.IP != "" && n.Addr.Port != 0 && !paste.Masked(n.Addr.IP) && impossible(n).IsZero()
}

// redisCLI is a command for one node. Addresses may come from a stranger's
// text, so whatever a shell would act on is left out.
func (d *doctor) redisCLI(n *procedure.Node, command string) string {
	program := "redis-cli"
	if d.tls {
		program += " --tls" + d.tlsFiles
	}
	if !dialable(n) {
		return program + " -h NODE_HOST -p NODE_PORT " + command
	}
	return fmt.Sprintf("%s -h %s -p %d %s", program, shellWord(n.Addr.IP), n.Addr.Port, command)
}

// meet introduces a node by its address, or by capitals if that is nil.
func meet(n *procedure.Node) string {
	if !dialable(n) {
		return "CLUSTER MEET PRESENT_IP PRESENT_PORT"
	}
	ip := shellWord(n.Addr.IP)
	if _, err := netip.ParseAddr(n.Addr.IP); err != nil {
		// MEET takes no host name.
		ip = "IP_OF_" + ip
	}
	command := fmt.Sprintf("CLUSTER MEET %s %d", ip, n.Addr.Port)
	if n.BusPort != 0 && n.BusPort != n.Addr.Port+roster.BusPortOffset {
		command += fmt.Sprint(" ", n.BusPort)
	}
	return command
}

// idWord is a node's id for a command, or capitals if the whole of it is not known.
func idWord(n *procedure.Node) string {
	switch {
	case n == nil:
		return "MASTER_ID"
	case !roster.ValidID(n.ID):
		return "ID_OF_" + shellWord(n.String())
	}
	return n.ID
}

func shellWord(text string) string {
	return strings.Map(func(r rune) rune {
		if r < 128 && (strings.ContainsRune(".:-_", r) || r >= '0' && r <= '9' || r|0x20 >= 'a' && r|0x20 <= 'z') {
			return r
		}
		return '_'
	}, text)
}

// seedWord is the address at which slotscope is to start.
func (d *doctor) seedWord() string {
	address := "NODE_ADDRESS"
	if d.seed != nil {
		address = shellWord(d.seed.String())
	}
	switch {
	case !d.tls:
		return address
	case d.seed != nil && strings.Contains(d.seed.Addr.IP, ":"):
		return "'rediss://[" + shellWord(d.seed.Addr.IP) + "]:" + strconv.Itoa(d.seed.Addr.Port) + "'" + d.tlsFiles
	}
	return "rediss://" + address + d.tlsFiles
}

func (d *doctor) tool(procedure, rest string) string {
	return strings.TrimSpace("slotscope cluster " + procedure + " " + d.seedWord() + " " + rest)
}
