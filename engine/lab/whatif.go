package lab

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/slotscope/slotscope/engine/internal/dialect"
	"github.com/slotscope/slotscope/engine/internal/paste"
	"github.com/slotscope/slotscope/engine/internal/procedure"
	"github.com/slotscope/slotscope/engine/internal/roster"
	"github.com/slotscope/slotscope/engine/lab/internal/syntax"
	"github.com/slotscope/slotscope/engine/say"
	"github.com/slotscope/slotscope/engine/slot"
)

// WhatIf turns what the doctor reads into a scenario with the same layout and
// faults, no data, and each host as a machine. When it is played, it says what
// could not be copied. No address in the text is dialled.
func WhatIf(text []byte) (*Scenario, error) {
	p, err := paste.Read(text)
	if err != nil {
		return nil, &Error{Err: syntax.Mistakef("%v", err)}
	}
	c := &copier{Survey: procedure.FromRosters(p.Rosters()...), views: p.Rosters()}
	c.Nodes = c.Where(func(n *procedure.Node) bool { return !n.Flags.Has(roster.Handshake) })
	c.dialectOf = func(*procedure.Node) dialect.Dialect { return p.Dialect }
	c.dead = c.Where(func(n *procedure.Node) bool {
		return n.View == nil && slices.ContainsFunc(c.views, func(v *roster.Roster) bool {
			return v.Flagged(n.ID, roster.Fail|roster.NoAddr) && !v.ReachesNobody()
		})
	})
	c.leaveOutIf(p.Check != nil && p.Check.Disagree, "disputes")
	c.leaveOutIf(p.Views[0].Checked, "flags")
	c.leaveOutIf(slices.ContainsFunc(p.Views, func(v *paste.View) bool { return v.Replication["master_link_status"] == "down" }), "links")
	c.leaveOutIf(!p.Views[0].Checked && c.sharesEpochs(), "epochs")
	return c.scenario()
}

// WhatIf is the same for the cluster as it is now. The nodes keep their names.
func (l *Lab) WhatIf() (*Scenario, error) {
	defer l.lock()()
	if l.blind() {
		return nil, l.worded(errBlind)
	}
	if err := l.run.NeedsCluster(say.Plain("what-if")); err != nil {
		return nil, l.worded(err)
	}
	releases := map[*procedure.Node]dialect.Release{}
	c := &copier{Survey: new(procedure.Survey)}
	for _, m := range l.run.Members.All() {
		n := &procedure.Node{Entry: m.Entry()}
		n.Addr, c.Nodes = m.Addr, append(c.Nodes, n)
		if releases[n] = m.Status().Release; !m.Running() {
			c.dead = append(c.dead, n)
			continue
		}
		n.View = &roster.Roster{Entries: m.Beliefs()}
		c.views = append(c.views, n.View)
		c.leaveOutIf(n.MasterID != "" && !m.Status().Replication.LinkUp, "links")
	}
	// A node that has never answered is taken to be like the first that has.
	var usual dialect.Release
	for _, n := range c.Nodes {
		usual = cmp.Or(usual, releases[n])
	}
	c.dialectOf = func(n *procedure.Node) dialect.Dialect { return cmp.Or(releases[n], usual).Dialect() }
	c.leaveOutIf(c.sharesEpochs(), "epochs")
	return c.scenario()
}

// copier writes the statements that make a survey's cluster again.
type copier struct {
	*procedure.Survey
	views     []*roster.Roster
	dead      []*procedure.Node
	names     map[*procedure.Node]string
	dialectOf func(*procedure.Node) dialect.Dialect
	// uncopied are words of the topology statement.
	uncopied []string
	lines    []string
}

func (c *copier) leaveOutIf(found bool, word string) {
	if found && !slices.Contains(c.uncopied, word) {
		c.uncopied = append(c.uncopied, word)
	}
}

func (c *copier) write(format string, args ...any) {
	c.lines = append(c.lines, fmt.Sprintf(format, args...))
}

func (c *copier) list(nodes []*procedure.Node) string {
	names := make([]string, len(nodes))
	for i, n := range nodes {
		names[i] = c.names[n]
	}
	return strings.Join(names, ",")
}

func (c *copier) scenario() (*Scenario, error) {
	if len(c.Nodes) == 0 || len(c.Nodes) > syntax.MaxNodes {
		return nil, &Error{Err: syntax.Mistakef("a cluster has from 1 to %d nodes, and this has %d", syntax.MaxNodes, len(c.Nodes))}
	}
	c.names = map[*procedure.Node]string{}
	for i, n := range c.Nodes {
		c.names[n] = fmt.Sprint("n", i+1)
	}
	places := append(c.places(), c.dialects()...)
	c.openSlots()
	c.machines()
	c.faults()
	topology := "topology node-timeout=2s " + strings.Join(places, " ") + " uncopied=" + strings.Join(append([]string{"data"}, c.uncopied...), ",")
	return Parse([]byte(strings.Join(slices.Concat([]string{topology}, c.lines, []string{"traffic on rate=20\n"}), "\n")))
}

// dialects gives the options of the topology statement for nodes that are not of the default one.
func (c *copier) dialects() (options []string) {
	for _, d := range dialect.All()[1:] {
		switch nodes := c.Where(func(n *procedure.Node) bool { return c.dialectOf(n) == d }); len(nodes) {
		case 0:
		case len(c.Nodes):
			options = append(options, "dialect="+d.String())
		default:
			options = append(options, d.String()+"="+c.list(nodes))
		}
	}
	return options
}

func (c *copier) places() (places []string) {
	owned := map[*procedure.Node]*slot.Set{}
	for s, owner := range c.Owners() {
		if owned[owner] == nil {
			owned[owner] = new(slot.Set)
		}
		owned[owner].Add(s)
	}
	for _, n := range c.Nodes {
		place := "empty"
		if master := c.ByID(n.MasterID); owned[n] != nil {
			place = strings.ReplaceAll(strings.Trim(fmt.Sprint(owned[n].Ranges()), "[]"), " ", ",")
		} else if n.MasterID != "" && master != nil && master.MasterID == "" {
			place = c.names[master]
		} else {
			c.leaveOutIf(n.Flags.Has(roster.Replica), "chains")
		}
		places = append(places, c.names[n]+"="+place)
	}
	return places
}

// openSlots marks the slots whose mark a node would accept from a command.
func (c *copier) openSlots() {
	owners := c.Owners()
	for _, n := range c.Nodes {
		for _, o := range n.Moves() {
			peer := c.ByID(o.PeerID)
			if peer == nil || peer.MasterID != "" || n.MasterID != "" || o.Importing == (owners[o.Slot] == n) {
				c.leaveOutIf(true, "open-slots")
				continue
			}
			c.write("%s> CLUSTER SETSLOT %d %s $%s", c.names[n], o.Slot, map[bool]string{true: "IMPORTING", false: "MIGRATING"}[o.Importing], c.names[peer])
		}
	}
}

var notInName = regexp.MustCompile(`[^a-z0-9]+`)

func (c *copier) machines() {
	var hosts, machines []string
	for _, n := range c.Nodes {
		if n.Addr.IP != "" && !slices.Contains(hosts, n.Addr.IP) {
			hosts = append(hosts, n.Addr.IP)
		}
	}
	for i, ip := range hosts {
		machine := "host-" + strings.Trim(notInName.ReplaceAllString(strings.ToLower(ip), "-"), "-")
		if !syntax.PlainName.MatchString(machine) || slices.Contains(machines, machine) {
			machine = fmt.Sprint("host", i+1)
		}
		machines = append(machines, machine)
		c.write("machine %s %s", machine, c.list(c.Where(func(n *procedure.Node) bool { return n.Addr.IP == ip })))
	}
}
