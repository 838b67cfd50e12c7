// Package admin works on an existing cluster, Slotscope's or real Redis: it
// creates, reshards, repairs and diagnoses one, and analyses lists of keys.
package admin

import (
	"slices"

	"github.com/slotscope/slotscope/engine/internal/procedure"
	"github.com/slotscope/slotscope/engine/internal/roster"
	"github.com/slotscope/slotscope/engine/say"
)

type doctor struct {
	Diagnosis
	*procedure.Survey
	// views are the lists of nodes that are known, by who wrote them.
	views []view
	// seed is a node at which to aim a repair.
	seed *procedure.Node
	// live is false for a text, which has no keys and may have no epochs.
	live, noEpochs bool
	// askedRemotely is true if the cluster was reached at an address of the network.
	askedRemotely bool
	// tls and tlsFiles go into the commands.
	tls      bool
	tlsFiles string
}

type view struct {
	owner say.Message
	// writer is nil for a text that has no line of its writer's.
	writer *procedure.Node
	*roster.Roster
	// alone is true if its writer reaches nobody.
	alone bool
}

func (v view) lineFor(n *procedure.Node) *roster.Entry {
	for i := range v.Entries {
		if v.Entries[i].ID == n.ID {
			return &v.Entries[i]
		}
	}
	return nil
}

func (d *doctor) examine() {
	d.Diagnosis = Diagnosis{Findings: []Finding{}, Notes: []string{}}
	d.Diagnosis.Nodes = len(d.Where(func(n *procedure.Node) bool { return !n.Flags.Has(roster.Handshake) }))
	for _, n := range d.Heard() {
		v := view{owner: say.Plain(n.String()), writer: n, Roster: n.View}
		v.alone = v.ReachesNobody()
		d.views = append(d.views, v)
	}
	for _, n := range slices.Concat(d.Heard(), d.Survey.Nodes) {
		if d.seed == nil && dialable(n) && n.Err == nil {
			d.seed = n
		}
	}
	for _, examine := range []func(){d.cutOff, d.impossibleAddresses, d.loopback, d.staleAddresses, d.unowned, d.open, d.failures, d.disagreements, d.handshakes, d.equalEpochs, d.chains} {
		examine()
	}
	// How well a cluster is laid out cannot be told from a node that sees none of it.
	if len(d.trusted()) > 0 {
		for _, examine := range []func(){d.voters, d.unreplicated, d.placement, d.skew} {
			examine()
		}
	}
}

func (d *doctor) find(kind, lesson string, problem say.Message, evidence []say.Message, steps ...Step) {
	const mostEvidence = 8
	if more := len(evidence) - mostEvidence; more > 1 {
		evidence = append(evidence[:mostEvidence], say.New("and %d more", more))
	}
	f := Finding{Kind: kind, Lesson: lesson, Steps: byRisk(steps), problem: problem, evidence: evidence}
	d.Findings = append(d.Findings, f.translated(say.English))
}

func (d *doctor) found(kind string) bool {
	return slices.ContainsFunc(d.Findings, func(f Finding) bool { return f.Kind == kind })
}

func (d *doctor) note(m say.Message) {
	d.notes, d.Notes = append(d.notes, m), append(d.Notes, m.String())
}

// trusted is the views whose flags are about the nodes that they flag.
func (d *doctor) trusted() []view {
	return slices.DeleteFunc(slices.Clone(d.views), func(v view) bool { return v.alone })
}

// flaggedBy names the trusted views in which a node has any of the flags.
func (d *doctor) flaggedBy(n *procedure.Node, flags roster.Flags) (owners []say.Message) {
	for _, v := range d.views {
		if !v.alone && v.Flagged(n.ID, flags) {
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
