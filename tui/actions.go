package tui

import (
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/slotscope/slotscope/engine/lab"
	"github.com/slotscope/slotscope/engine/scene"
	"github.com/slotscope/slotscope/tui/internal/paint"
)

type actionKey struct{ id, key, help string }

func (m *model) actionKeys() []actionKey {
	return []actionKey{
		{"kill", "k", m.tr("kill the selected node")}, {"restart", "r", m.tr("restart it")}, {"freeze", "z", m.tr("freeze it")}, {"thaw", "Z", m.tr("thaw it")},
		{"isolate", "x", m.tr("partition it off")}, {"heal", "h", m.tr("heal the network")}, {"failover", "f", m.tr("fail it over")},
		{"add-replica", "a", m.tr("add a replica to its shard")}, {"add-master", "A", m.tr("add a master with no slots")}, {"remove", "D", m.tr("remove it")},
		{"add-shard", "N", m.tr("add a shard: a master, its replica and a share of the slots")},
		{"reshard", "s", m.tr("move some slots to it")}, {"rebalance", "b", m.tr("rebalance the slots")}, {"fix", "F", m.tr("fix open and unowned slots")},
		{"interrupt", "i", m.tr("interrupt a procedure")}, {"traffic", "t", m.tr("start or stop the traffic")},
	}
}

func (m *model) actionBindings() []binding {
	// The footer offers the way out of what is wrong.
	n, acts := m.node(m.selected), m.view.Mode != lab.Attached && !m.welcoming
	briefs := map[string]string{"heal": when(len(m.scene.Sides)+len(m.scene.Cuts) > 0, m.tr("heal"))}
	if n != nil {
		briefs[map[lab.State]string{lab.Running: "kill", lab.Killed: "restart", lab.Frozen: "thaw"}[n.State]] = map[lab.State]string{
			lab.Running: m.tr("kill %s", n.Name), lab.Killed: m.tr("restart %s", n.Name), lab.Frozen: m.tr("thaw %s", n.Name),
		}[n.State]
	}
	calm := acts && m.scene.Status.Tone == scene.Good
	briefs["add-shard"] = when(calm && m.view.Shape == "cluster", m.tr("+shard"))
	bindings := []binding{
		bind(":", m.tr("type##verb"), m.tr("type a Redis command or a statement"), func() { m.openInput(typing, "") }),
		bind("enter", "", m.tr("list what can be done, with the Redis commands behind it"), m.listActions),
		bind("S", when(calm, m.tr("store##footer")), m.tr("store a key"), m.storeKey),
	}
	for _, k := range m.actionKeys() {
		bindings = append(bindings, bind(k.key, when(acts, briefs[k.id]), k.help, func() { m.actOn(k.id) }))
	}
	return bindings
}

func (m *model) actOn(id string) {
	actions := m.lab.Actions(m.selected)
	if i := slices.IndexFunc(actions, func(a lab.Action) bool { return a.ID == id }); i >= 0 {
		m.act(actions[i])
	}
}

func (m *model) onRedis(statement string, commands []string) string {
	return "▸ " + statement + "   " + m.tr("on Redis: %s", strings.Join(commands, "; "))
}

func (m *model) act(a lab.Action) {
	if m.welcoming = false; a.Disabled != "" {
		m.tell("warning", m.tr("%s is not possible: %s", a.Label, a.Disabled))
		return
	}
	m.tell("neutral", m.onRedis(a.Statement, a.Commands))
	m.report(m.lab.Submit(a.Statement))
}

func (m *model) listActions() {
	p, t, keys := &popup{title: m.tr("Actions on %s", m.selected), beside: true}, &m.theme, m.actionKeys()
	for _, a := range m.lab.Actions(m.selected) {
		it := item{lead: "  ", text: paint.Pad(t.Plain.Of(a.Label), 20) + " " + t.Dim.Of(a.Statement), pick: func() { m.act(a) }}
		if it.detail = m.tr("on Redis: %s", strings.Join(a.Commands, "; ")); a.Disabled != "" {
			it.text, it.detail = t.Dim.Of(paint.Pad(a.Label, 20)+" ✕ "+a.Disabled), m.tr("%s is not possible: %s", a.Label, a.Disabled)
		}
		if i := slices.IndexFunc(keys, func(k actionKey) bool { return k.id == a.ID }); i >= 0 {
			it.lead, p.keys = t.Accent.Of(keys[i].key+" "), append(p.keys, bind(keys[i].key, "", "", func() { m.pick(it) }))
		}
		p.items = append(p.items, it)
	}
	// It goes above the cursor, which starts on the first action on the node.
	store := item{lead: t.Accent.Of("S "), text: t.Plain.Of(m.tr("Store a key##menu")), pick: m.storeKey}
	p.items, p.keys, p.cursor = slices.Insert(p.items, 0, store), append(p.keys, bind("S", "", "", func() { m.pick(store) })), 1
	m.open(p)
}

func (m *model) openPreset(preset lab.Preset) {
	scenario, err := lab.Parse([]byte(preset.Text))
	if m.report(err); err == nil {
		m.simulate(scenario, 0)
		m.tell("neutral", preset.Summary)
	}
}

func (m *model) listPresets() {
	p := &popup{title: m.tr("Presets")}
	for _, preset := range lab.Presets() {
		p.items = append(p.items, item{text: preset.Title, detail: preset.Summary, pick: func() { m.openPreset(preset) }})
	}
	m.open(p)
}

func (m *model) whatIf() {
	if cluster := m.options.Lab; cluster != nil && m.lab != cluster {
		m.closeSimulation()
		m.show(cluster)
		return
	}
	scenario, err := m.lab.WhatIf()
	if m.report(err); err == nil {
		m.simulate(scenario, 0)
		m.tell("good", m.tr("This is a simulated copy with no data. Each host is a machine: try : and kill host-<tab>"))
	}
}

// save never replaces a file.
func (m *model) save() {
	if m.view.Blind {
		m.tell("warning", m.tr("The run holds the answer, so it can be saved once the incident is over."))
		return
	}
	if m.view.Mode != lab.Simulated {
		m.tell("warning", m.tr("Only a simulated run can be replayed. W makes a simulated copy of this cluster."))
		return
	}
	for n := 1; ; n++ {
		name := fmt.Sprintf("run-%d.lab", n)
		file, err := os.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o644)
		if errors.Is(err, os.ErrExist) {
			continue
		}
		if err == nil {
			_, err = file.WriteString(m.lab.Save().String())
			err = errors.Join(err, file.Close())
		}
		m.tell("good", m.tr("Saved. Replay it with: slotscope %s", name))
		m.report(err)
		return
	}
}
