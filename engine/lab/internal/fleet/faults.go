package fleet

import (
	"slices"

	"github.com/slotscope/slotscope/engine/internal/event"
	"github.com/slotscope/slotscope/engine/internal/memdisk"
	"github.com/slotscope/slotscope/engine/lab/internal/record"
	"github.com/slotscope/slotscope/engine/lab/internal/syntax"
	"github.com/slotscope/slotscope/engine/say"
)

// fault records what was done to the node, as the cause of what follows.
func (m *Member) fault(kind *event.Kind, what say.Message) {
	m.FaultID = m.fleet.Log.Add(kind, record.Event{Node: m.Name, Says: say.New("%s %v", m.Name, what)})
}

// Kill stops the node as kill -9 does.
func (m *Member) Kill() {
	m.stop()
	m.fault(event.Killed, say.New("killed##event"))
}

// CutPower is Kill, and loses some of what was not synced to disk.
func (m *Member) CutPower() error {
	disk, err := memoryDisk(m)
	if err == nil {
		m.stop()
		disk.LosePower(func(unsynced int) int { return m.fleet.own.Rand().IntN(unsynced + 1) })
		m.fault(event.Killed, say.New("killed by a power cut: what it had not synced to disk may be gone"))
	}
	return err
}

// Freeze pauses a running node as SIGSTOP does.
func (m *Member) Freeze() {
	m.instance.Freeze()
	m.State = Frozen
	m.fault(event.Frozen, say.New("frozen: its connections stay open, but it answers nothing"))
}

// Thaw lets a frozen node go on.
func (m *Member) Thaw() {
	m.instance.Thaw()
	m.State = Running
	m.fleet.Log.Add(event.Thawed, record.Event{Node: m.Name, Says: say.New("%v thawed: it catches up on what it was sent", m.Name)})
}

// SetDiskFull makes writes to the node's disk fail, or work again.
func (m *Member) SetDiskFull(full bool) error {
	disk, err := memoryDisk(m)
	if err != nil {
		return err
	}
	what := say.New("has room on its disk again")
	if disk.Full = full; full {
		what = say.New("has a full disk")
	}
	m.fault(event.DiskChanged, what)
	return nil
}

// Retire stops a node that the cluster has forgotten, and ends its links' faults.
func (m *Member) Retire() {
	m.stop()
	m.Removed = true
	n := &m.fleet.Network
	n.links = slices.DeleteFunc(n.links, func(l Link) bool { return l.From == m.Name || l.To == m.Name })
	n.apply()
}

func memoryDisk(m *Member) (*memdisk.Disk, error) {
	disk, ok := m.disk.(*memdisk.Disk)
	if !ok {
		return nil, syntax.Unsupportedf("%s has a real disk, which cannot be made to fail", m.Name)
	}
	return disk, nil
}
