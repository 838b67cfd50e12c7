package fleet

import (
	"errors"
	"slices"

	"github.com/slotscope/slotscope/engine/internal/dialect"
	"github.com/slotscope/slotscope/engine/internal/event"
	"github.com/slotscope/slotscope/engine/internal/host"
	"github.com/slotscope/slotscope/engine/internal/roster"
	"github.com/slotscope/slotscope/engine/lab/internal/record"
	"github.com/slotscope/slotscope/engine/lab/internal/syntax"
	"github.com/slotscope/slotscope/engine/say"
)

// Loss is what a restart takes from a node's disk.
type Loss string

// The losses. The zero one is nothing.
const (
	Empty Loss = "empty"
	Blank Loss = "blank"
)

// Move is where a restart puts nodes.
type Move string

// The moves. The zero one leaves them where they are.
const (
	Moved Move = "moved"
	// Swapped gives each node the address of the next, and the last that of the first.
	Swapped Move = "swapped"
)

// CheckRestart says why nodes cannot be restarted so, or returns nil.
func CheckRestart(nodes []*Member, move Move, loss Loss) error {
	if i := slices.IndexFunc(nodes, (*Member).IsSentinel); i >= 0 && loss == Blank {
		return syntax.Mistakef("%s is a sentinel, and without its file it would watch nothing", nodes[i].Name)
	}
	if i := slices.IndexFunc(nodes, func(m *Member) bool { return m.Destroyed }); i >= 0 {
		return say.Errorf("%v", Gone(nodes[i]))
	}
	if move == Swapped && len(nodes) < 2 {
		return syntax.Mistakef("a swap needs two nodes: restart n1,n2 swapped")
	}
	return nil
}

// Restart starts nodes again, killing those that run. The changes are to their config files.
func (f *Fleet) Restart(nodes []*Member, move Move, loss Loss, changes []syntax.Setting) (err error) {
	if move != "" {
		if err = f.move(nodes, move); err != nil {
			return err
		}
	}
	for _, m := range nodes {
		err = errors.Join(err, m.restart(loss, changes))
	}
	return err
}

// move stops them all before any starts, or one could hear from another at its old address.
func (f *Fleet) move(nodes []*Member, move Move) (err error) {
	var to []host.Addr
	if move == Swapped {
		for i := range nodes {
			to = append(to, nodes[(i+1)%len(nodes)].Addr)
		}
	} else if to, err = f.freshAddrs(nodes); err != nil {
		return err
	}
	for _, m := range nodes {
		m.stop()
		m.moving = true
	}
	f.Members.relocate(nodes, to)
	return nil
}

func (m *Member) restart(loss Loss, changes []syntax.Setting) error {
	m.stop()
	m.adoptRewrite()
	changed, err := syntax.Apply(m.Settings, changes)
	if err != nil {
		return err
	}
	m.Settings = changed
	how := say.New("restarted from its disk")
	if loss != "" {
		if err := m.erase(loss); err != nil {
			return err
		}
		how = say.New("restarted empty: it kept its identity and lost its data")
	}
	if loss == Blank && m.Settings.Cluster.Enabled {
		how = say.New("restarted blank: without nodes.conf it has a new id, no slots and no peers")
	}
	if m.moving {
		where := say.New("it is now at %s, and was at %s", m.Addr.String(), m.Left.String())
		if former := m.fleet.Members.WhoLeft(m.Addr); former != nil {
			where = say.New("it is now at %s, which %s had, and was at %s", m.Addr.String(), former.Name, m.Left.String())
		}
		how = say.New("%v; %v", how, where)
	}
	if was, is := m.last.Release, m.Settings.Dialect.Release(); !m.fleet.Polled() && was != (dialect.Release{}) && was != is {
		how = say.New("%v; %v", how, say.New("it now behaves as %s, in place of %s", is.String(), was.String()))
	}
	if m.fault(event.Restarted, how); m.moving {
		m.moving, m.MovedID = false, m.FaultID
	}
	return m.fleet.start(m)
}

// erase removes the node's files, but for its settings.
func (m *Member) erase(loss Loss) error {
	disk, ok := m.disk.(interface{ Names() []string })
	if !ok {
		return say.Errorf("the disk of %v cannot be listed", m.Name)
	}
	var err error
	for _, name := range disk.Names() {
		if name != m.Settings.File && (name != m.Settings.Cluster.ConfigFile || loss == Blank) {
			err = errors.Join(err, m.disk.Remove(name))
		}
	}
	if loss == Blank {
		// A server that is not ours would be taken for its old self until it answers.
		m.last.Cluster = nil
	}
	return err
}

// CheckStranger says why no stranger can have an address of m's, or returns nil.
func (f *Fleet) CheckStranger(m *Member) error {
	switch holder := f.Members.byAddr[m.Left]; {
	case len(f.Members.all) >= syntax.MaxNodes:
		return syntax.Mistakef("the most is %d nodes", syntax.MaxNodes)
	case !m.Alive():
		return nil
	case m.Left.Port == 0:
		return syntax.Mistakef(`%s is using its address; first "kill %[1]s" or "restart %[1]s moved"`, m.Name)
	case holder != nil:
		return syntax.Mistakef("%s has the address that %s left", holder.Name, m.Name)
	}
	return nil
}

// StartStranger starts the only node of another cluster at the address that m
// has left. A killed m loses its address now, and will come back at a new one.
func (f *Fleet) StartStranger(m *Member) error {
	settings, err := f.settingsWith(nil)
	if err == nil {
		err = f.Budget.admitNodes(1, false)
	}
	if err == nil && !m.Alive() && (!m.moving || f.Members.byAddr[m.Left] != nil) {
		err = f.move([]*Member{m}, Moved)
	}
	if err != nil {
		return err
	}
	stranger, err := f.addMember(settings)
	if err != nil {
		return err
	}
	f.Members.unplace(stranger)
	f.Members.handOver(m.Left, stranger)
	stranger.Foreign = true
	if settings.Cluster.Enabled {
		alone := roster.Form([]string{host.NewID(f.own.Rand())}, []host.Addr{m.Left}, 1)
		if err := stranger.disk.Replace(settings.Cluster.ConfigFile, alone.FileFor(0)); err != nil {
			return err
		}
		stranger.formed = true
	}
	stranger.FaultID = f.Log.Add(event.Started, record.Event{Node: stranger.Name, Peer: m.Name, Tone: string(event.Warning), Causes: []int{m.FaultID},
		Says: say.New("%s, a master of another cluster, started at %s, which %s had", stranger.Name, m.Left.String(), m.Name)})
	stranger.MovedID = stranger.FaultID
	return f.start(stranger)
}
