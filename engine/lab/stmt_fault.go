package lab

import (
	"errors"

	"github.com/slotscope/slotscope/engine/internal/event"
	"github.com/slotscope/slotscope/engine/internal/memdisk"
)

func faultVerbs() []*verb {
	return []*verb{
		{name: "kill", parse: parseKill, forms: []form{
			{"kill NODES", "Stop nodes as kill -9 does. Their connections close and their disks stay."},
			{"kill NODES power-cut", "The same, and what they had not synced to disk is lost."},
		}},
		{name: "restart", parse: parseRestart, forms: []form{
			{"restart NODES", "Start nodes again from their disks, killing them first if they run."},
			{"restart NODES empty", "The same, but only nodes.conf is kept: they come back without data."},
		}},
		{name: "freeze", parse: parseFreeze, forms: []form{
			{"freeze NODES", "Pause nodes as SIGSTOP does. Their connections stay open, and go silent."},
		}},
		{name: "thaw", parse: parseThaw, forms: []form{{"thaw NODES", "Let frozen nodes go on."}}},
		{name: "disk", parse: parseDisk, forms: []form{{"disk NODES full|ok", "Make writes to the nodes' disks fail, or work again."}}},
	}
}

// onEach applies a fault to those of the named nodes that it applies to. It is
// a mistake if there is none.
func onEach(names []string, applies func(*member) bool, apply func(*job, *member) error) action {
	return func(j *job) error {
		nodes, err := j.membersNamed(names)
		if err != nil {
			return err
		}
		applied := false
		for _, m := range nodes {
			if applies(m) {
				applied, err = true, errors.Join(err, apply(j, m))
			}
		}
		if !applied {
			return mistakef("cannot %s %s: it is %s", j.statement.verb.name, nodes[0].name, nodes[0].state)
		}
		if err != nil {
			j.finish(err)
		}
		return nil
	}
}

func anyState(*member) bool { return true }

func (j *job) fault(kind *event.Kind, m *member, what string) {
	m.faultID = j.record(kind, Event{Node: m.name, Text: m.name + " " + what})
}

func parseKill(p *parser) action {
	names, powerCut := p.names(), p.optional("way to kill", "power-cut") != ""
	return onEach(names, (*member).alive, func(j *job, m *member) error {
		if !powerCut {
			m.stop()
			j.fault(event.Killed, m, "killed")
			return nil
		}
		disk, err := memoryDisk(m)
		if err == nil {
			m.stop()
			disk.LosePower(func(unsynced int) int { return j.own.Rand().IntN(unsynced + 1) })
			j.fault(event.Killed, m, "killed by a power cut: what it had not synced to disk may be gone")
		}
		return err
	})
}

func memoryDisk(m *member) (*memdisk.Disk, error) {
	disk, ok := m.disk.(*memdisk.Disk)
	if !ok {
		return nil, unsupportedf("%s has a real disk, which cannot be made to fail", m.name)
	}
	return disk, nil
}

func parseRestart(p *parser) action {
	names, empty := p.names(), p.optional("way to restart", "empty") != ""
	return onEach(names, anyState, func(j *job, m *member) error {
		m.stop()
		how := "restarted from its disk"
		if empty {
			how = "restarted empty: it kept its identity and lost its data"
			if err := eraseData(m); err != nil {
				return err
			}
		}
		j.fault(event.Restarted, m, how)
		return j.start(m)
	})
}

// eraseData removes every file but those that hold the node's identity.
func eraseData(m *member) error {
	disk, ok := m.disk.(interface{ Names() []string })
	if !ok {
		return errors.New("the disk of " + m.name + " cannot be listed")
	}
	var err error
	for _, name := range disk.Names() {
		if name != m.settings.Cluster.ConfigFile && name != m.settings.File {
			err = errors.Join(err, m.disk.Remove(name))
		}
	}
	return err
}

func parseFreeze(p *parser) action {
	return onEach(p.names(), (*member).running, func(j *job, m *member) error {
		m.instance.Freeze()
		m.state = Frozen
		j.fault(event.Frozen, m, "frozen: its connections stay open, but it answers nothing")
		return nil
	})
}

func parseThaw(p *parser) action {
	return onEach(p.names(), func(m *member) bool { return m.state == Frozen }, func(j *job, m *member) error {
		m.instance.Thaw()
		m.state = Running
		j.record(event.Thawed, Event{Node: m.name, Text: m.name + " thawed: it catches up on what it was sent"})
		return nil
	})
}

func parseDisk(p *parser) action {
	names, full := p.names(), p.choose("state of a disk", "full", "ok") == "full"
	return onEach(names, anyState, func(j *job, m *member) error {
		disk, err := memoryDisk(m)
		if err != nil {
			return err
		}
		what := "has room on its disk again"
		if disk.Full = full; full {
			what = "has a full disk"
		}
		j.fault(event.DiskChanged, m, what)
		return nil
	})
}
