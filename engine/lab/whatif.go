package lab

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/slotscope/slotscope/engine/internal/procedure"
	"github.com/slotscope/slotscope/engine/internal/roster"
	"github.com/slotscope/slotscope/engine/lab/internal/syntax"
	"github.com/slotscope/slotscope/engine/say"
	"github.com/slotscope/slotscope/engine/slot"
)

// WhatIf turns CLUSTER NODES output or a nodes.conf into a scenario with the
// same layout, no data, and each host as a machine. No address in it is dialled.
func WhatIf(text []byte) (*Scenario, error) {
	view, err := roster.ParsePasted(text)
	if err != nil {
		return nil, &Error{Err: syntax.Mistakef("%v", err)}
	}
	var entries []roster.Entry
	for _, n := range procedure.FromRoster(view).Nodes {
		if !n.Flags.Has(roster.Handshake) {
			entries = append(entries, n.Entry)
		}
	}
	return copyOf(entries)
}

// WhatIf is the same for the cluster as it is now. The nodes keep their names.
func (l *Lab) WhatIf() (*Scenario, error) {
	defer l.lock()()
	if err := l.run.NeedsCluster(say.Plain("what-if")); err != nil {
		return nil, l.worded(err)
	}
	var entries []roster.Entry
	for _, m := range l.run.Members.All() {
		e := m.Entry()
		if e.Addr, e.Flags = m.Addr, e.Flags&^roster.Fail; !m.Running() {
			e.Flags |= roster.Fail
		}
		entries = append(entries, e)
	}
	return copyOf(entries)
}

var notInName = regexp.MustCompile(`[^a-z0-9]+`)

func copyOf(entries []roster.Entry) (*Scenario, error) {
	if len(entries) == 0 || len(entries) > syntax.MaxNodes {
		return nil, &Error{Err: syntax.Mistakef("a cluster has from 1 to %d nodes, and this has %d", syntax.MaxNodes, len(entries))}
	}
	names, survey := map[string]string{}, new(procedure.Survey)
	for i, e := range entries {
		names[e.ID], survey.Nodes = fmt.Sprint("n", i+1), append(survey.Nodes, &procedure.Node{Entry: e})
	}
	owned := map[*procedure.Node]*slot.Set{}
	for s, owner := range survey.Owners() {
		if owned[owner] == nil {
			owned[owner] = new(slot.Set)
		}
		owned[owner].Add(s)
	}
	topology, after := "topology node-timeout=2s", ""
	var hosts, dead []string
	onHost := map[string][]string{}
	for _, n := range survey.Nodes {
		name, place := names[n.ID], "empty"
		if master := survey.ByID(n.MasterID); owned[n] != nil {
			place = strings.ReplaceAll(strings.Trim(fmt.Sprint(owned[n].Ranges()), "[]"), " ", ",")
		} else if master != nil && master.MasterID == "" {
			place = names[master.ID]
		}
		topology += " " + name + "=" + place
		if onHost[n.Addr.IP] = append(onHost[n.Addr.IP], name); n.Addr.IP != "" && !slices.Contains(hosts, n.Addr.IP) {
			hosts = append(hosts, n.Addr.IP)
		}
		for _, o := range n.Open {
			if state := map[bool]string{true: "IMPORTING", false: "MIGRATING"}[o.Importing]; names[o.PeerID] != "" {
				after += fmt.Sprintf("%s> CLUSTER SETSLOT %d %s $%s\n", name, o.Slot, state, names[o.PeerID])
			}
		}
		if n.Flags.Has(roster.Fail | roster.NoAddr) {
			dead = append(dead, name)
		}
	}
	var machines []string
	for i, ip := range hosts {
		machine := "host-" + strings.Trim(notInName.ReplaceAllString(strings.ToLower(ip), "-"), "-")
		if !syntax.PlainName.MatchString(machine) || slices.Contains(machines, machine) {
			machine = fmt.Sprint("host", i+1)
		}
		machines, after = append(machines, machine), after+"machine "+machine+" "+strings.Join(onHost[ip], ",")+"\n"
	}
	if len(dead) > 0 {
		after += "kill " + strings.Join(dead, ",") + "\n"
	}
	return Parse([]byte(topology + "\n" + after + "traffic on rate=20\n"))
}
