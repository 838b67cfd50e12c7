package node

import (
	"errors"

	"github.com/slotscope/slotscope/engine/internal/event"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/internal/status"
	"github.com/slotscope/slotscope/engine/say"
)

const (
	// A limit may close thousands of clients a second, and one event stands for those of limitQuietMs.
	limitQuietMs = 1000
	// limitNotedMs is how long a node goes on saying that it closed a connection.
	limitNotedMs = 10_000
)

// limitReports remembers the limits that have closed connections.
type limitReports struct {
	// atMs is when each setting was last reported, and lastMs when any was.
	atMs   map[string]int64
	lastMs int64
}

// reportLimit tells that a setting is about to end the client's connection.
func (c *client) reportLimit(setting string, reason say.Message) {
	n, limits := c.node, &c.node.limits
	if c.conn == nil || c.closed {
		return
	}
	e, who := event.Event{Kind: event.LimitReached}, say.New("the client at %s", c.conn.Remote().String())
	if r := c.replication.replica; r != nil {
		e.Peer, c.replication.overLimit = n.events.Name("", r.Addr), setting
		who = say.New("its replica %s", e.Peer)
	} else if atMs, reported := limits.atMs[setting]; reported && n.nowMs-atMs < limitQuietMs {
		return
	}
	if limits.atMs == nil {
		limits.atMs = map[string]int64{}
	}
	limits.atMs[setting], limits.lastMs = n.nowMs, n.nowMs
	n.events.Report(e, "%s closes the connection of %v (%s): %v", n.events.Self, who, setting, reason)
}

// refuseProtocol answers bytes that are no command, and ends the connection.
func (c *client) refuseProtocol(err error) {
	if length := resp.BulkTooLongError(0); errors.As(err, &length) {
		c.reportLimit("proto-max-bulk-len", say.New("it sends an argument of %s, and the limit is %d", say.Count(int64(length), "byte"), c.limits().MaxBulk))
	}
	if errors.Is(err, resp.ErrTLS) {
		c.reportLimit("TLS", say.New("it starts a TLS handshake, and Slotscope has no TLS: use redis:// in place of rediss://"))
	}
	c.push().Error(err.Error())
	c.closing = true
}

func (c *client) closeOverQueryLimit(size int64) {
	c.reportLimit("client-query-buffer-limit",
		say.New("it has sent %s that cannot be run yet, and the limit is %d", say.Count(size, "byte"), c.node.settings.ClientQueryBufferLimit))
	c.close()
}

// closeOverOutputLimit takes the limit that was passed, in words.
func (c *client) closeOverOutputLimit(size int64, limit say.Message) {
	reason := say.New("its output buffer holds %s, and %v", say.Count(size, "byte"), limit)
	if r := c.replication.replica; r != nil && r.Syncing() {
		reason = say.New("%v; they are the writes made during its full sync", reason)
	}
	class, _ := c.outputLimit()
	c.reportLimit("client-output-buffer-limit "+class, reason)
	c.close()
}

func (n *Node) limitNotes() []status.Note {
	if n.limits.atMs == nil || n.host.Now().Milli()-n.limits.lastMs > limitNotedMs {
		return nil
	}
	return []status.Note{{
		Says: say.New("%s has just closed a connection that passed a limit", n.events.Self), Because: []event.Ref{n.events.Own(event.LimitReached, "")},
	}}
}
