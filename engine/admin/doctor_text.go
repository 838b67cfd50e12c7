package admin

import (
	"slices"

	"github.com/slotscope/slotscope/engine/internal/paste"
	"github.com/slotscope/slotscope/engine/internal/procedure"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/say"
)

// DiagnoseText examines the CLUSTER NODES of one node or several, a nodes.conf,
// or the output of redis-cli --cluster check, amid whatever else was copied with
// it. For other text, the error says what it is and what is needed. It dials nothing.
func DiagnoseText(file []byte) (Diagnosis, error) {
	p, err := paste.Read(file)
	if err != nil {
		return Diagnosis{}, err
	}
	d := &doctor{Survey: procedure.FromRosters(p.Rosters()...), tls: p.TLS, noEpochs: p.Views[0].Checked}
	for _, v := range p.Views {
		if v.Myself() == nil {
			d.views = append(d.views, view{owner: say.New("the text"), Roster: &v.Roster})
		}
	}
	d.examine()
	for _, v := range p.Views {
		if v.Replication != nil {
			d.replicaLink(d.ByID(v.Myself().ID), v.Replication)
		}
	}
	d.shardIDs(p.Views)
	if p.Check != nil {
		d.complaints(p.Check)
	}
	d.PassedOver = p.PassedOver
	for _, note := range p.Notes {
		d.note(note)
	}
	switch {
	case p.Views[0].Checked:
		d.note(say.New("--cluster check has no flags or epochs, and leaves out the nodes that it cannot reach, with their slots. CLUSTER NODES shows more."))
	case len(p.Views) == 1:
		d.note(say.New("This is one node's word. Paste other nodes' lists with it to see disagreements and their open slots. Keys show only on a live cluster."))
	default:
		d.note(say.New("These are %v, which may be from different moments. Keys show only on a live cluster.", say.Count(len(p.Views), "view")))
	}
	if p.TLS && len(d.Findings) > 0 {
		d.note(say.New("The commands use TLS. Add --cacert, --cert and --key as your cluster requires."))
	}
	return d.Diagnosis, nil
}

// complaints turns what --cluster check reported into findings.
func (d *doctor) complaints(check *paste.Check) {
	for _, addr := range check.Silent {
		if !slices.ContainsFunc(d.Survey.Nodes, func(n *procedure.Node) bool { return n.Addr == addr }) {
			d.find("unreachable", "never-joins", say.New("%s did not answer the check", resp.Printable(addr.String())),
				[]say.Message{say.New("the check could not connect to it, and so lists neither it nor its slots")},
				harmless("restart", say.New("start it again with its data and its nodes.conf, before any other repair")), d.announce(nil))
		}
	}
	if check.Disagree && !d.found("disagreement") {
		d.find("disagreement", "gossip", say.New("The nodes do not agree"), []say.Message{say.New("the check says so, and does not say which")},
			harmless("wait", say.New("give gossip a few seconds; then paste every node's CLUSTER NODES, or run the doctor on the live cluster")))
	}
	var evidence []say.Message
	for _, n := range d.Survey.Nodes {
		if keys := check.Keys[n.Addr]; keys > 0 && n.IsMaster() && len(n.Slots)+len(n.Open) == 0 {
			evidence = append(evidence, say.New("%s has %v and no slot", n.String(), say.Count(keys, "key")))
		}
	}
	d.stranded(evidence)
}

func (d *doctor) stranded(evidence []say.Message) {
	if len(evidence) > 0 {
		d.find("stranded-keys", "reshard-died", say.New("A master holds keys of slots that it does not own, and no client can read them"), evidence,
			disruptive("fix", say.New("move them to the slots' owners"),
				say.New("they can be read again, even one that was deleted since; of a key that is on both nodes, the copy that clients could read stays"), d.tool("fix", "")))
	}
}
