package lab

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/slotscope/slotscope/engine/internal/config"
	"github.com/slotscope/slotscope/engine/internal/event"
	"github.com/slotscope/slotscope/engine/internal/host"
	"github.com/slotscope/slotscope/engine/internal/node"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/internal/roster"
	"github.com/slotscope/slotscope/engine/internal/status"
)

// maxNodes is the size that Redis Cluster is designed for.
const maxNodes = 1000

// configFile is where CONFIG REWRITE writes.
const configFile = "redis.conf"

// State says whether a node's process is running.
type State string

// The states.
const (
	Running State = "running"
	Frozen  State = "frozen"
	Killed  State = "killed"
	// Silent is a node of an attached cluster that does not answer.
	Silent State = "silent"
)

// member is one node through its restarts.
type member struct {
	name    string
	addr    host.Addr
	machine string
	// settings are what it starts with, as its redis.conf would be.
	settings *config.Settings
	disk     host.Disk
	state    State
	// formed is true from the writing of its nodes.conf to its first start.
	formed bool
	// removed is true once it has been taken out of the cluster on purpose.
	removed bool

	// instance is nil while it is killed. node is also nil for a server that is not ours.
	instance instance
	node     *node.Node
	// last is its status when it stopped.
	last status.Node
	// stoppedBy is the error with which it last stopped by itself.
	stoppedBy error
	// faultID is the event of the last thing that was done to it.
	faultID int
	// hue numbers its shard, or is noHue.
	hue int
}

// instance is a running server.
type instance interface {
	Kill()
	Freeze()
	Thaw()
	Status() status.Node
	Beliefs() []roster.Entry
	Notes() []status.Note
}

type members struct {
	all    []*member
	byName map[string]*member
	byAddr map[host.Addr]*member
	// byID keeps a node's old ids too, since others may still speak of them.
	byID      map[string]*member
	sentinels int
}

func (ms *members) add(m *member) {
	if ms.byName == nil {
		ms.byName, ms.byAddr, ms.byID = map[string]*member{}, map[host.Addr]*member{}, map[string]*member{}
	}
	m.hue = noHue
	ms.all, ms.byName[m.name], ms.byAddr[m.addr] = append(ms.all, m), m, m
}

// find returns the node with this id or address, or nil.
func (ms *members) find(id string, addr host.Addr) *member {
	if m := ms.byID[id]; m != nil {
		return m
	}
	if addr.IP == "" || addr.IP == "localhost" {
		addr.IP = host.Loopback
	}
	return ms.byAddr[addr]
}

func (ms *members) where(keep func(*member) bool) []*member {
	return slices.DeleteFunc(slices.Clone(ms.all), func(m *member) bool { return !keep(m) })
}

func (ms *members) running() []*member { return ms.where((*member).running) }

func (ms *members) machines() []string {
	var names []string
	for _, m := range ms.all {
		if m.machine != "" && !slices.Contains(names, m.machine) {
			names = append(names, m.machine)
		}
	}
	return names
}

func namesOf(ms []*member) []string {
	names := make([]string, len(ms))
	for i, m := range ms {
		names[i] = m.name
	}
	return names
}

// nextAddr is the address of the k-th data node still to be added, counting from zero.
func (r *run) nextAddr(k int) host.Addr {
	return host.Addr{IP: host.Loopback, Port: r.backend.firstPort + len(r.members.all) - r.members.sentinels + k}
}

// addMember makes the next node, without starting it.
func (r *run) addMember(settings *config.Settings) (*member, error) {
	m := &member{name: "n" + strconv.Itoa(len(r.members.all)-r.members.sentinels+1), addr: r.nextAddr(0), settings: settings.Clone(), state: Killed}
	if m.settings.File = configFile; m.isSentinel() {
		// Outside cluster mode the bus ports are free.
		m.addr.Port = r.backend.firstPort + roster.BusPortOffset + r.members.sentinels
		r.members.sentinels++
		m.name, m.settings.File = "s"+strconv.Itoa(r.members.sentinels), sentinelFile
	}
	m.settings.Port = m.addr.Port
	var err error
	if m.disk, err = r.world.NewDisk(m.name); err != nil {
		return nil, err
	}
	r.members.add(m)
	if !settings.Cluster.Enabled {
		r.members.byID[m.addr.String()] = m
	}
	return m, nil
}

func (r *run) start(m *member) error {
	m.adoptRewrite()
	started, err := r.backend.launch(r, m)
	if err != nil {
		return fmt.Errorf("%s does not start: %w", m.name, err)
	}
	m.instance, m.state, m.formed, m.removed = started, Running, false, false
	r.rememberID(m)
	r.save()
	// The news that the old process is gone may still be on its way to a client.
	for _, w := range r.clients.workers {
		w.Disconnect(m.addr)
	}
	r.ledger.auditDue = true
	return nil
}

func (r *run) rememberID(m *member) {
	if id := m.entry().ID; id != "" {
		r.members.byID[id] = m
	}
}

// ownNode is an instance of our own engine.
type ownNode struct {
	host.Process
	*node.Node
}

func (o ownNode) Shutdown() (err error) {
	o.Do(func() { err = o.Node.Shutdown() })
	return err
}

func launchNode(r *run, m *member) (instance, error) {
	process := r.world.Spawn(m.name, m.disk, func(err error) { r.exited(m, err) })
	started, err := node.Start(process, node.Options{
		Settings: m.settings.Clone(), Events: event.Reporter{Sink: r, Self: m.name}, Tap: &tap{run: r, member: m}, Formed: m.formed,
	})
	if err != nil {
		process.Kill()
		return nil, err
	}
	m.node = started
	return ownNode{process, started}, nil
}

// exited follows a node's own decision to stop.
func (r *run) exited(m *member, err error) {
	m.stop()
	m.stoppedBy = err
	text := m.name + " shut down"
	if err != nil {
		text = resp.Printable(fmt.Sprintf("%s stopped: %v", m.name, err))
	}
	m.faultID = r.record(event.Stopped, Event{Node: m.name, Text: text})
}

func (m *member) stop() {
	if m.instance != nil {
		m.last = m.instance.Status()
		m.instance.Kill()
	}
	m.instance, m.node, m.state = nil, nil, Killed
}

func (m *member) isSentinel() bool { return m.settings != nil && m.settings.SentinelFile != "" }

func (m *member) running() bool { return m.state == Running }

// alive reports whether the node still has its memory, frozen or not.
func (m *member) alive() bool { return m.instance != nil }

// status is the node's own account of itself, or its last one.
func (m *member) status() status.Node {
	if m.instance == nil {
		return m.last
	}
	return m.instance.Status()
}

// entry is the node's own line of CLUSTER NODES.
func (m *member) entry() roster.Entry {
	if cluster := m.status().Cluster; cluster != nil {
		return cluster.Myself
	}
	return roster.Entry{}
}

func (m *member) beliefs() []roster.Entry {
	if m.instance == nil {
		return nil
	}
	if m.isSentinel() {
		if s := m.instance.Status().Sentinel; s != nil {
			return watchedBy(m, s)
		}
	}
	return m.instance.Beliefs()
}

func (m *member) notes() []status.Note {
	if m.instance == nil {
		return nil
	}
	return m.instance.Notes()
}

func (m *member) busPort() int {
	if m.settings != nil && (m.settings.Cluster.Port != 0 || !m.settings.Cluster.Enabled) {
		return m.settings.Cluster.Port
	}
	return m.addr.Port + roster.BusPortOffset
}
