package node

import (
	"strconv"
	"time"

	"github.com/slotscope/slotscope/engine/internal/command/argv"
	"github.com/slotscope/slotscope/engine/internal/command/numeric"
	"github.com/slotscope/slotscope/engine/internal/host"
	"github.com/slotscope/slotscope/engine/internal/keyspace"
	"github.com/slotscope/slotscope/engine/internal/rdb"
	"github.com/slotscope/slotscope/engine/internal/resp"
)

// migrateOptions are the arguments of MIGRATE after its timeout.
type migrateOptions struct {
	copy, replace bool
	// credentials are the arguments for AUTH.
	credentials [][]byte
	keys        [][]byte
}

func parseMigrateOptions(args [][]byte) (migrateOptions, error) {
	o := migrateOptions{keys: args[3:4]}
	for i := 6; i < len(args); i++ {
		switch word, left := string(argv.AppendLower(nil, args[i])), len(args)-i-1; {
		case word == "copy":
			o.copy = true
		case word == "replace":
			o.replace = true
		case word == "auth" && left >= 1:
			o.credentials, i = args[i+1:i+2], i+1
		case word == "auth2" && left >= 2:
			o.credentials, i = args[i+1:i+3], i+2
		case word == "keys" && len(args[3]) > 0:
			return o, resp.Error("ERR When using MIGRATE KEYS option, the key argument must be set to the empty string")
		case word == "keys":
			o.keys = args[i+1:]
			return o, nil
		default:
			return o, argv.ErrSyntax
		}
	}
	return o, nil
}

func migrateKeys(keys, args [][]byte) [][]byte {
	o, _ := parseMigrateOptions(args)
	return append(keys, o.keys...)
}

// migration is a MIGRATE that waits for its target, with the whole node stalled.
type migration struct {
	migrateOptions
	client  *client
	command *command
	args    [][]byte
	began   time.Duration
	// ended is called once, with what went wrong on the connection.
	ended func(err error)

	to host.Addr
	db int64
	// restores holds one RESTORE for each of keys.
	restores []byte
	timeout  time.Duration
	timer    host.Timer
	target   *migrateTarget
	// unsent is what the connection had yet to deliver when the timer was set.
	unsent int
	// mayRetry is true on a kept connection, which may have died while idle.
	mayRetry bool
	// preamble counts the AUTH and SELECT whose replies come before the keys'.
	preamble int
	replies  []resp.Value
}

func migrate(c *call) error {
	n, args := c.node, argv.Clone(c.args)
	o, err := parseMigrateOptions(args)
	if err != nil {
		return err
	}
	db, timeoutMs, err := c.args.IntPair(4)
	if err != nil {
		return err
	}
	if timeoutMs <= 0 {
		timeoutMs = 1000
	}
	m := &migration{
		began: n.elapsed(), migrateOptions: o, client: c.client, command: c.command, args: args, db: db,
		timeout: time.Duration(min(timeoutMs, maxWaitMs)) * time.Millisecond,
	}
	if m.encodeKeys(c); len(m.keys) == 0 {
		c.reply.Status("NOKEY")
		return nil
	}
	port, err := strconv.ParseUint(string(args[2]), 10, 16)
	if err != nil {
		return errMigrateConnect
	}
	m.to = host.Addr{IP: string(args[1]), Port: int(port)}
	m.timer = n.loop.urgent().NewTimer(m.timedOut)
	if c.nested {
		c.suspend("MIGRATE", func(done func()) {
			m.ended = func(failure error) { err = failure; done() }
			m.send()
		})
		return m.conclude(c, err)
	}
	resume := c.stall("MIGRATE")
	c.answersLater = true
	m.ended = func(err error) { m.answer(err); resume() }
	m.send()
	return nil
}

// encodeKeys narrows keys to those that exist, and writes their RESTOREs.
func (m *migration) encodeKeys(c *call) {
	name := "RESTORE"
	if c.node.settings.Cluster.Enabled {
		name = "RESTORE-ASKING"
	}
	asked := m.keys
	m.keys = nil
	for _, key := range asked {
		item := c.onData().Lookup(key, keyspace.ToRead)
		if item == nil {
			continue
		}
		var leftMs int64
		if expiresMs, expires := c.onData().DB().ExpiresMs(item); expires {
			leftMs = max(1, expiresMs-c.node.nowMs)
		}
		restore := [][]byte{[]byte(name), key, numeric.Decimal(leftMs), rdb.Dump(c.node.settings.Dialect, item.Value)}
		if m.replace {
			restore = append(restore, []byte("REPLACE"))
		}
		m.keys, m.restores = append(m.keys, key), resp.AppendCommand(m.restores, restore...)
	}
}

func (m *migration) send() {
	t := m.client.node.migrateTarget(m.to)
	m.target, t.migration, m.mayRetry, m.preamble = t, m, t.opened, 0
	var out []byte
	if m.credentials != nil {
		out = resp.AppendCommand(out, append([][]byte{[]byte("AUTH")}, m.credentials...)...)
		m.preamble++
	}
	if !t.selected || t.db != m.db {
		out = resp.AppendCommand(out, []byte("SELECT"), numeric.Decimal(m.db))
		m.preamble++
	}
	t.conn.Send(append(out, m.restores...))
	m.startTimer()
}

func (m *migration) heard(reply resp.Value) {
	m.startTimer()
	if m.replies = append(m.replies, reply); len(m.replies) == m.preamble+len(m.keys) {
		m.finish(nil)
	}
}

// broken follows the loss of the connection.
func (m *migration) broken() {
	if !m.mayRetry || len(m.replies) > 0 {
		m.fail()
		return
	}
	m.target.close()
	m.send()
}

const errMigrateConnect = resp.Error("IOERR error or timeout connecting to the client")

func (m *migration) fail() {
	writing := m.target.conn.Unsent() > host.SocketBufferBytes
	m.target.close()
	switch {
	case m.target.opened && !writing:
		m.finish(resp.Error("IOERR error or timeout reading to target instance"))
	case m.target.opened, m.target.refused:
		m.finish(resp.Error("IOERR error or timeout writing to target instance"))
	default:
		m.finish(errMigrateConnect)
	}
}

func (m *migration) finish(err error) {
	m.timer.Stop()
	m.target.migration, m.target.usedMs = nil, m.client.node.nowMs
	m.ended(err)
}

// answer ends a MIGRATE whose own call has returned.
func (m *migration) answer(err error) {
	n := m.client.node
	c := n.beginCall(m.client, m.command, m.args)
	defer n.endCall()
	n.tapStarting(c)
	if err = m.conclude(c, err); err != nil {
		n.stats.of(m.command).failed++
		n.writeError(c.reply, err)
	}
	n.took(c, n.elapsed()-m.began)
	n.executed(c, err)
}

// conclude deletes the keys that the target has taken, and replies or returns an error.
func (m *migration) conclude(c *call, err error) error {
	if refusal := m.deleteTaken(c); refusal != nil {
		err = resp.Errorf("ERR Target instance replied with error: %v", refusal)
	}
	if m.target.db, m.target.selected = m.db, err == nil; err != nil {
		return err
	}
	return c.ok()
}

// deleteTaken returns the target's first refusal, if there was one.
func (m *migration) deleteTaken(c *call) (refusal error) {
	deletion := [][]byte{[]byte("DEL")}
	for i, reply := range m.replies {
		err := reply.Err()
		if err != nil && i < m.preamble {
			return err
		}
		if refusal == nil {
			refusal = err
		}
		if err == nil && i >= m.preamble && !m.copy {
			c.onData().Delete(m.keys[i-m.preamble])
			deletion = append(deletion, m.keys[i-m.preamble])
		}
	}
	if len(deletion) > 1 {
		c.propagateAs(deletion...)
	}
	return refusal
}
