package fleet

import (
	"strconv"

	"github.com/slotscope/slotscope/engine/internal/config"
	"github.com/slotscope/slotscope/engine/internal/event"
	"github.com/slotscope/slotscope/engine/internal/host"
	"github.com/slotscope/slotscope/engine/internal/node"
	"github.com/slotscope/slotscope/engine/internal/roster"
	"github.com/slotscope/slotscope/engine/lab/internal/record"
	"github.com/slotscope/slotscope/engine/say"
)

// nextAddr is the address of the k-th data node still to be added, counting from zero.
func (f *Fleet) nextAddr(k int) host.Addr {
	return host.Addr{IP: f.backend.ip, Port: f.backend.firstPort + len(f.Members.all) - f.Members.sentinels + k}
}

// addMember makes the next node, without starting it.
func (f *Fleet) addMember(settings *config.Settings) (*Member, error) {
	m := &Member{Name: "n" + strconv.Itoa(len(f.Members.all)-f.Members.sentinels+1), Addr: f.nextAddr(0), Settings: settings.Clone(), State: Killed}
	if m.Settings.File = configFile; m.IsSentinel() {
		// Outside cluster mode the bus ports are free.
		m.Addr.Port = f.backend.firstPort + roster.BusPortOffset + f.Members.sentinels
		f.Members.sentinels++
		m.Name, m.Settings.File = "s"+strconv.Itoa(f.Members.sentinels), sentinelFile
	}
	m.Settings.Port = m.Addr.Port
	var err error
	if m.disk, err = f.World.NewDisk(m.Name); err != nil {
		return nil, err
	}
	f.Members.add(m)
	if !settings.Cluster.Enabled {
		f.Members.byID[m.Addr.String()] = m
	}
	return m, nil
}

func (f *Fleet) start(m *Member) error {
	m.adoptRewrite()
	started, err := f.backend.launch(f, m)
	if err != nil {
		return say.Errorf("%s does not start: %w", m.Name, err)
	}
	m.instance, m.State, m.formed, m.Removed = started, Running, false, false
	f.Members.rememberID(m)
	f.save()
	// The news that the old process is gone may still be on its way to a client.
	for _, w := range f.Clients.workers {
		w.Disconnect(m.Addr)
		w.Disconnect(m.Public())
	}
	f.Ledger.CallForAudit()
	return nil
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

func (o ownNode) Kill() {
	o.Process.Kill()
	o.Release()
}

func launchNode(f *Fleet, m *Member) (instance, error) {
	process := f.World.Spawn(m.Name, m.disk, func(err error) { f.exited(m, err) })
	started, err := node.Start(gated{Process: process, fleet: f}, node.Options{
		Settings: m.Settings.Clone(), Events: event.Reporter{Sink: sink{f}, Self: m.Name}, Tap: &tap{fleet: f, member: m}, Formed: m.formed,
	})
	if err != nil {
		process.Kill()
		return nil, err
	}
	if m.formed && f.backend.mode == Simulated && len(f.Members.all) > f.warmAbove {
		started.Warm()
	}
	m.Node = started
	return ownNode{process, started}, nil
}

// exited follows a node's own decision to stop.
func (f *Fleet) exited(m *Member, err error) {
	m.stop()
	m.stoppedBy = err
	text := say.New("%s shut down", m.Name)
	if err != nil {
		text = say.New("%s stopped: %v", m.Name, err)
	}
	m.FaultID = f.Log.Add(event.Stopped, record.Event{Node: m.Name, Says: text})
}
