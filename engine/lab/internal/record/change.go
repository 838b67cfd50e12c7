package record

import (
	"slices"

	"github.com/slotscope/slotscope/engine/internal/host"
)

// maxCommands is how many commands of one change are told apart. A script may
// run a million; the last stands for the rest.
const maxCommands = 100

// Change is what one command, transaction or script does to keys. No node ever
// holds a state from its middle, so only its two ends are looked at.
type Change struct {
	Node     Holder
	Replicas []Holder
	// Hindrance is the event of a fault between them, and Cut is true if the network has any.
	Hindrance int
	Cut       bool
	// Conn sent it. Only one that is the lab's Own can bring a key into the ledger.
	Conn host.Addr
	Own  bool

	keys     map[string]*touched
	commands []command
}

type touched struct {
	before uint64
	// by counts the commands up to the last one that wrote it.
	by int
	// last is the newest version that this change has entered.
	last *version
}

type command struct {
	text string
	keys []string
}

// Reset readies it for the next change.
func (c *Change) Reset() {
	if clear(c.keys); len(c.commands) == maxCommands {
		c.keys = nil
	}
	c.commands, c.Replicas, c.Hindrance = c.commands[:0], nil, 0
}

// Empty is true until a command has written.
func (c *Change) Empty() bool { return len(c.commands) == 0 }

// Touch comes before a command that may write these keys.
func (l *Ledger) Touch(c *Change, keys [][]byte) {
	if c.keys == nil {
		c.keys = map[string]*touched{}
	}
	for _, key := range keys {
		if c.keys[string(key)] != nil {
			continue
		}
		t := new(touched)
		if l.keys[string(key)] != nil {
			t.before, _, _ = c.Node.Holding(string(key))
		}
		c.keys[string(key)] = t
	}
}

// Wrote follows a command that has changed some of the keys that it touched.
func (c *Change) Wrote(args, keys [][]byte) {
	if len(c.commands) < maxCommands {
		c.commands = append(c.commands, command{text: commandText(args)})
	}
	last := &c.commands[len(c.commands)-1]
	for _, key := range keys {
		// A command may name a key twice.
		if t := c.keys[string(key)]; t != nil && t.by < len(c.commands) {
			t.by, last.keys = len(c.commands), append(last.keys, string(key))
		}
	}
}

// Enter records a change that has ended.
func (l *Ledger) Enter(c *Change) {
	for _, command := range c.commands {
		l.writes++
		w := &write{order: l.writes, command: command.text, node: c.Node, at: l.log.now(), hindrance: c.Hindrance}
		for _, key := range command.keys {
			l.enterKey(c, w, key)
		}
		l.noteIfHindered(c, command.keys)
		if c.Own {
			l.unanswered[c.Conn] = append(l.unanswered[c.Conn], w)
		}
	}
}

func (l *Ledger) enterKey(c *Change, w *write, key string) {
	versions, t := l.keys[key], c.keys[key]
	if versions == nil && (!c.Own || len(l.keys) >= maxLedgerKeys) {
		return
	}
	v := &version{write: w, key: key, parent: t.last}
	if t.last != nil {
		v.digest, v.expiresMs = t.last.digest, t.last.expiresMs
	} else {
		v.parent = l.current(c.Node, versions, t.before)
		v.digest, v.expiresMs, _ = c.Node.Holding(key)
		versions = l.prune(versions, v.parent, c.Replicas, c.Cut)
	}
	if len(versions) >= maxVersions {
		versions[1].parent = nil
		versions = slices.Delete(versions, 0, 1)
	}
	t.last, l.keys[key] = v, append(versions, v)
}

// ForgetChanges is for a command that changes keys on purpose without naming
// them. Call the result when it has run.
func (l *Ledger) ForgetChanges(m Holder) (ran func()) {
	before := make(map[string]uint64, len(l.keys))
	for key := range l.keys {
		before[key], _, _ = m.Holding(key)
	}
	return func() {
		for key, digest := range before {
			if now, _, _ := m.Holding(key); now != digest {
				delete(l.keys, key)
			}
		}
	}
}

// Forget is for keys that are sent where the ledger does not look.
func (l *Ledger) Forget(keys [][]byte) {
	for _, key := range keys {
		delete(l.keys, string(key))
	}
}
