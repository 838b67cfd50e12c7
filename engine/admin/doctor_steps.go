package admin

import (
	"fmt"
	"slices"
	"strings"

	"github.com/slotscope/slotscope/engine/internal/procedure"
	"github.com/slotscope/slotscope/engine/internal/roster"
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
}

var risks = []string{"harmless", "disruptive", "destructive"}

func harmless(name, action string, commands ...string) Step {
	return Step{name, risks[0], action, "nothing", append([]string{}, commands...)}
}

func disruptive(name, action, cost string, commands ...string) Step {
	return Step{name, risks[1], action, cost, commands}
}

func destructive(name, action, cost string, commands ...string) Step {
	return Step{name, risks[2], action, cost, commands}
}

// advise puts steps in order of their risk, and writes them out as lines. A
// destructive command is commented out, so that pasting the lines cannot run it.
func advise(steps []Step) (ordered []Step, lines []string) {
	slices.SortStableFunc(steps, func(a, b Step) int { return slices.Index(risks, a.Risk) - slices.Index(risks, b.Risk) })
	for i, step := range steps {
		number, prefix := "", ""
		if len(steps) > 1 {
			number = fmt.Sprintf("%d. ", i+1)
		}
		if step.Risk == risks[0] {
			lines = append(lines, fmt.Sprintf("# %s%s (harmless)", number, step.Action))
		} else {
			lines = append(lines, "# "+number+step.Action, fmt.Sprintf("# %s%s: %s", strings.Repeat(" ", len(number)), step.Risk, step.Cost))
		}
		if step.Risk == risks[2] {
			prefix = "#    "
		}
		for _, command := range step.Commands {
			lines = append(lines, prefix+command)
		}
	}
	return steps, lines
}

// anyNode stands in for a node whose address is not known.
const anyNode = "redis-cli -h NODE_HOST -p NODE_PORT "

// redisCLI is a command for one node. Addresses may come from a stranger's
// text, so whatever a shell would act on is left out.
func redisCLI(n *procedure.Node, command string) string {
	if n == nil || n.Addr.IP == "" || n.Addr.Port == 0 {
		return anyNode + command
	}
	return fmt.Sprintf("redis-cli -h %s -p %d %s", shellWord(n.Addr.IP), n.Addr.Port, command)
}

// meet introduces a node by its address, or by capitals if that is nil.
func meet(n *procedure.Node) string {
	if n == nil {
		return "CLUSTER MEET PRESENT_IP PRESENT_PORT"
	}
	command := fmt.Sprintf("CLUSTER MEET %s %d", shellWord(n.Addr.IP), n.Addr.Port)
	if n.BusPort != 0 && n.BusPort != n.Addr.Port+roster.BusPortOffset {
		command += fmt.Sprint(" ", n.BusPort)
	}
	return command
}

func shellWord(text string) string {
	return strings.Map(func(r rune) rune {
		if r < 128 && (strings.ContainsRune(".:-_", r) || r >= '0' && r <= '9' || r|0x20 >= 'a' && r|0x20 <= 'z') {
			return r
		}
		return '_'
	}, text)
}

func (d *doctor) tool(procedure, rest string) string {
	return strings.TrimSpace("slotscope cluster " + procedure + " " + shellWord(d.seed) + " " + rest)
}
