package tui

import (
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/slotscope/slotscope/engine/lab"
)

type actionKey struct{ id, key, brief, help string }

var actionKeys = []actionKey{
	{"kill", "k", "kill", "kill the selected node"}, {"restart", "r", "restart", "restart it"}, {"freeze", "z", "", "freeze it"}, {"thaw", "Z", "", "thaw it"},
	{"isolate", "x", "", "partition it off"}, {"heal", "h", "", "heal the network"}, {"failover", "f", "", "fail it over"},
	{"add-replica", "a", "", "add a replica to its shard"}, {"add-master", "A", "", "add a master"}, {"remove", "D", "", "remove it"},
	{"reshard", "s", "", "move some slots to it"}, {"rebalance", "b", "", "rebalance the slots"}, {"fix", "F", "", "fix open and unowned slots"},
	{"interrupt", "i", "", "interrupt a procedure"}, {"traffic", "t", "", "start or stop the traffic"},
}

func (m *model) actionBindings() []binding {
	bindings := []binding{{"enter", "actions", "list what can be done, with the Redis commands behind it", m.listActions}}
	for _, k := range actionKeys {
		if m.view.Mode == lab.Attached {
			k.brief = ""
		}
		bindings = append(bindings, binding{k.key, k.brief, k.help, func() {
			actions := m.lab.Actions(m.selected)
			if i := slices.IndexFunc(actions, func(a lab.Action) bool { return a.ID == k.id }); i >= 0 {
				m.act(actions[i])
			}
		}})
	}
	bindings[0], bindings[1] = bindings[1], bindings[0]
	return bindings
}

func (m *model) act(a lab.Action) {
	if a.Disabled != "" {
		m.tell("warning", "Cannot "+strings.ToLower(a.Label)+": "+a.Disabled)
		return
	}
	m.tell("neutral", a.Statement+"   on Redis: "+strings.Join(a.Commands, "; "))
	m.report(m.lab.Submit(a.Statement))
}

func (m *model) listActions() {
	p, t := &popup{title: "Actions on " + m.selected}, &m.theme
	for _, a := range m.lab.Actions(m.selected) {
		key := actionKeys[slices.IndexFunc(actionKeys, func(k actionKey) bool { return k.id == a.ID })].key
		it := item{text: []span{{Style: t.accent, Text: key}, {Text: fmt.Sprintf(" %-22s", a.Label)}, {Style: t.dim, Text: a.Statement}}, pick: func() { m.act(a) }}
		if it.detail = "On Redis: " + strings.Join(a.Commands, "; "); a.Disabled != "" {
			it.text[1].Style, it.text[2].Text = t.dim, "("+a.Disabled+")"
		}
		p.items, p.keys = append(p.items, it), append(p.keys, binding{keys: key, do: func() { m.popup = nil; m.act(a) }})
	}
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
	p := &popup{title: "Presets"}
	for _, preset := range lab.Presets() {
		p.items = append(p.items, item{text: []span{{Text: preset.Title}}, detail: preset.Summary, pick: func() { m.openPreset(preset) }})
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
		m.tell("good", "This is a simulated copy with no data. Each host is a machine: try : and kill host-<tab>")
	}
}

// save never replaces a file.
func (m *model) save() {
	if m.view.Mode != lab.Simulated {
		m.tell("warning", "Only a simulated run can be replayed. W makes a simulated copy of this cluster.")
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
		m.tell("good", "Saved. Replay it with: slotscope "+name)
		m.report(err)
		return
	}
}
