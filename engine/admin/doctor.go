// Package admin works on an existing cluster, Slotscope's or real Redis: it
// creates, reshards, repairs and diagnoses one, and analyses lists of keys.
package admin

import (
	"fmt"
	"slices"
	"strings"

	"github.com/slotscope/slotscope/engine/internal/event"
	"github.com/slotscope/slotscope/engine/internal/procedure"
	"github.com/slotscope/slotscope/engine/internal/roster"
)

// Diagnosis is what the doctor found.
type Diagnosis struct {
	Nodes    int       `json:"nodes"`
	Findings []Finding `json:"findings"`
	// Notes are worth knowing, and are no faults.
	Notes []string `json:"notes"`
}

// Finding is one problem.
type Finding struct {
	// Kind is one of the names in docs/your-own-cluster.md.
	Kind     string   `json:"kind"`
	Problem  string   `json:"problem"`
	Evidence []string `json:"evidence"`
	// Repair is the steps written out: commands, and comments that start with #.
	Repair []string `json:"repair"`
	// Lesson is the id of the lesson that explains it.
	Lesson string `json:"lesson"`
	Steps  []Step `json:"steps"`
}

// DiagnoseText examines saved CLUSTER NODES output or a nodes.conf. It dials nothing.
func DiagnoseText(file []byte) (Diagnosis, error) {
	view, err := roster.ParsePasted(file)
	if err != nil {
		return Diagnosis{}, err
	}
	d := diagnose(procedure.FromRoster(view), view)
	d.Notes = append(d.Notes, "This is one node's word. Disagreements, other nodes' open slots and key counts show only on a live cluster.")
	return d.Diagnosis, nil
}

type doctor struct {
	Diagnosis
	*procedure.Survey
	// views are the lists of nodes that are known, by who wrote them.
	views []view
	// seed is a node at which to aim a repair.
	seed string
}

type view struct {
	owner string
	// writer is nil for a text that has no line of its writer's.
	writer *procedure.Node
	*roster.Roster
}

func (v view) flags(n *procedure.Node, flags roster.Flags) bool {
	return slices.ContainsFunc(v.Entries, func(e roster.Entry) bool { return e.ID == n.ID && e.Flags.Has(flags) })
}

// diagnose takes text for a list that may have no line of its writer's.
func diagnose(s *procedure.Survey, text *roster.Roster) *doctor {
	d := &doctor{Diagnosis: Diagnosis{len(s.Nodes), []Finding{}, []string{}}, Survey: s, seed: s.Nodes[0].String()}
	for i, n := range s.Heard() {
		if d.views = append(d.views, view{n.String(), n, n.View}); i == 0 {
			d.seed = n.String()
		}
	}
	if len(d.views) == 0 {
		d.views = []view{{"the text", nil, text}}
	}
	for _, examine := range []func(){d.unowned, d.open, d.failures, d.disagreements, d.handshakes, d.equalEpochs, d.unreplicated, d.placement, d.skew} {
		examine()
	}
	return d
}

func (d *doctor) find(kind, lesson, problem string, evidence []string, steps ...Step) {
	const mostEvidence = 8
	if more := len(evidence) - mostEvidence; more > 1 {
		evidence = append(evidence[:mostEvidence], fmt.Sprintf("and %d more", more))
	}
	f := Finding{Kind: kind, Problem: problem, Evidence: evidence, Lesson: lesson}
	f.Steps, f.Repair = advise(steps)
	d.Findings = append(d.Findings, f)
}

// flaggedBy names the views in which a node has any of the flags.
func (d *doctor) flaggedBy(n *procedure.Node, flags roster.Flags) (owners []string) {
	for _, v := range d.views {
		if v.flags(n, flags) {
			owners = append(owners, v.owner)
		}
	}
	return owners
}

func (d *doctor) sound(n *procedure.Node) bool {
	return !n.Flags.Has(roster.NoAddr|roster.Handshake) && len(d.flaggedBy(n, roster.Fail)) == 0
}

func (d *doctor) owners() []*procedure.Node {
	return d.Where(func(n *procedure.Node) bool { return len(n.Slots) > 0 })
}

func (d *doctor) soundReplicasOf(master *procedure.Node) []*procedure.Node {
	return slices.DeleteFunc(d.ReplicasOf(master), func(n *procedure.Node) bool { return !d.sound(n) })
}

// String writes the diagnosis for a terminal.
func (d Diagnosis) String() string {
	var text strings.Builder
	for i, f := range d.Findings {
		fmt.Fprintf(&text, "%d. %s [%s]\n   evidence: %s\n   repair:   %s\n   learn:    slotscope learn %s\n\n", i+1, f.Problem, f.Kind,
			strings.Join(f.Evidence, "\n             "), strings.Join(f.Repair, "\n             "), f.Lesson)
	}
	for _, note := range d.Notes {
		text.WriteString("Note: " + note + "\n")
	}
	if len(d.Findings) == 0 {
		return text.String() + "No problem found in " + event.Count(d.Nodes, "node") + "."
	}
	return text.String() + event.Count(len(d.Findings), "problem") + " found in " + event.Count(d.Nodes, "node") + "."
}
