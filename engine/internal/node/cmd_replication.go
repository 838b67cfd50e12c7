package node

import (
	"cmp"
	"math"
	"strings"

	"github.com/slotscope/slotscope/engine/internal/command/argv"
	"github.com/slotscope/slotscope/engine/internal/command/spec"
	"github.com/slotscope/slotscope/engine/internal/dialect"
	"github.com/slotscope/slotscope/engine/internal/event"
	"github.com/slotscope/slotscope/engine/internal/host"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/say"
)

func replicationFamilies() []family {
	const (
		changesRole = spec.Admin | spec.NoScript | spec.Stale | spec.NoAsyncLoading
		startsSync  = spec.Admin | spec.NoScript | spec.NoAsyncLoading | spec.NoMulti
	)
	return []family{{Group: "server", Commands: []*command{
		{Name: "replicaof", Arity: 3, Flags: changesRole, Run: replicaOf,
			Summary: say.New("Follow a master, or become one.")},
		{Name: "slaveof", Arity: 3, Flags: changesRole, Run: replicaOf,
			Summary: say.New("The old name of REPLICAOF.")},
		{Name: "failover", Arity: -1, Flags: spec.Admin | spec.NoScript | spec.Stale, Run: failOver,
			Summary: say.New("Swap roles with a replica, and lose no write. Not for a cluster.")},
		{Name: "role", Arity: 1, Flags: spec.NoScript | spec.Loading | spec.Stale | spec.Fast, Run: role,
			Summary: say.New("Show whether this is a master or a replica, and how far its stream has got.")},
		{Name: "replconf", Arity: -1, Flags: spec.Admin | spec.NoScript | spec.Loading | spec.Stale | spec.AllowBusy, Run: replConf,
			Summary: say.New("Used by a replica to introduce itself and to acknowledge the stream.")},
		{Name: "psync", Arity: -3, Flags: startsSync, Run: psync,
			Summary: say.New("Used by a replica to ask for the stream from an offset on.")},
		{Name: "sync", Arity: 1, Flags: startsSync, Run: psync,
			Summary: say.New("Ask for a snapshot, and then for every write.")},
	}}, {Group: "generic", Commands: []*command{
		{Name: "wait", Arity: 3, Flags: spec.NoScript, Run: waitForReplicas,
			Summary: say.New("Wait until that many replicas have this connection's writes.")},
		{Name: "waitaof", Arity: 4, Flags: spec.Blocking, Needs: dialect.WaitAOF, Run: waitForDisks,
			Summary: say.New("Wait until this connection's writes are on this node's disk, and on those of that many replicas.")},
	}}}
}

func role(c *call) error {
	c.node.replication.WriteRole(c.reply)
	return nil
}

func replicaOf(c *call) error {
	n := c.node
	if n.settings.Cluster.Enabled {
		return resp.Error("ERR REPLICAOF not allowed in cluster mode.")
	}
	if n.replication.succession != nil {
		return resp.Error("ERR REPLICAOF not allowed while failing over.")
	}
	if c.argIs(1, "no") && c.argIs(2, "one") {
		n.changeMaster("REPLICAOF NO ONE", host.Addr{})
		return c.ok()
	}
	if c.client.origin == fromReplica {
		return resp.Error("ERR Command is not valid when client is a replica.")
	}
	port, ok := resp.ParseInt(c.args[2])
	if !ok || port < 0 || port > math.MaxUint16 {
		return resp.Error("ERR Invalid master port")
	}
	master, current := host.Addr{IP: string(c.args[1]), Port: int(port)}, n.replication.Master()
	if n.isReplica() && strings.EqualFold(master.IP, current.IP) && master.Port == current.Port {
		c.reply.Status("OK Already connected to specified master")
		return nil
	}
	n.changeMaster("REPLICAOF", master)
	return c.ok()
}

// changeMaster obeys the command that is named. The zero Addr makes the node a master.
func (n *Node) changeMaster(command string, master host.Addr) {
	// CONFIG REWRITE is how Sentinel makes the change outlast a restart.
	n.settings.Replication.MasterHost, n.settings.Replication.MasterPort = master.IP, master.Port
	self, e := n.events.Self, event.Event{Kind: event.ReplicaOf}
	if master == (host.Addr{}) {
		if n.isReplica() {
			e.Kind, e.Peer = event.Promoted, n.events.Name("", n.replication.Master())
			e.Because = append(e.Because, event.Ref{Kind: event.ReplicaSelected, Peer: self})
			n.events.Report(e, "%s is now a master: told %s, it stops following %s at offset %d and keeps its %s",
				self, command, e.Peer, n.replicationOffset(), say.Count(n.keyCount(), "key"))
			n.lead()
		}
		return
	}
	e.Peer = n.events.Name("", master)
	if n.replication.Feeds() {
		e.Kind = event.Demoted
		n.events.Report(e, "%s is no longer a master: %s tells it to follow %s", self, command, e.Peer)
	} else {
		n.events.Report(e, "%s is told by REPLICAOF to follow %s", self, e.Peer)
	}
	n.follow(master)
}

func replConf(c *call) error {
	if len(c.args)%2 == 0 {
		return argv.ErrSyntax
	}
	state := c.node.replication.State
	for i := 1; i < len(c.args); i += 2 {
		// The two that travel on a live link get no reply, which would land in the stream.
		switch c.word(i) {
		case "ack":
			if offset, ok := resp.ParseInt(c.args[i+1]); ok && c.client.replication.replica != nil {
				state.Acknowledged(c.client.replication.replica, offset)
				if len(c.args) > i+3 && c.argIs(i+2, "fack") {
					synced, _ := resp.ParseInt(c.args[i+3])
					c.client.replication.replica.Synced(synced)
				}
			}
			return nil
		case "getack":
			state.Acknowledge()
			return nil
		}
		if err := greet(c, i); err != nil {
			return err
		}
	}
	return c.ok()
}

// greet records the option of REPLCONF at argument i.
func greet(c *call, i int) error {
	const maxHostBytes = 255
	greeting, value := &c.client.replication.greeting, c.args[i+1]
	unknownOption := resp.Errorf("ERR Unrecognized REPLCONF option: %s", argv.Clip(c.args[i], len(c.args[i])))
	switch c.word(i) {
	case "listening-port":
		port, err := c.intArg(i + 1)
		greeting.Addr.Port = int(port)
		return err
	case "ip-address":
		if len(value) > maxHostBytes {
			return resp.Errorf("ERR REPLCONF ip-address provided by replica instance is too long: %d bytes", len(value))
		}
		greeting.Addr.IP = string(value)
	case "capa":
		c.replayHolds(value)
		greeting.TakesEndMark = greeting.TakesEndMark || c.argIs(i+1, "eof")
		greeting.TakesNewID = greeting.TakesNewID || c.argIs(i+1, "psync2")
	case "version":
		if !c.node.settings.Has(dialect.ReplicatedSetSlot) {
			return unknownOption
		}
		return greeting.TakeVersion(string(value))
	case "rdb-only":
		only, err := c.intArg(i + 1)
		if err == nil && only != 0 && only != 1 {
			return resp.Error("ERR value is out of range, value must between 0 and 1")
		}
		greeting.SnapshotOnly = only == 1
		return err
	default:
		return unknownOption
	}
	return nil
}

// psync also runs SYNC, which asks for no particular stream.
func psync(c *call) error {
	n, client := c.node, c.client
	if client.origin != fromUser || client.conn == nil {
		return nil
	}
	if len(c.args) > 3 && c.argIs(3, "failover") {
		if n.settings.Cluster.Enabled {
			return resp.Error("ERR PSYNC FAILOVER not allowed in cluster mode.")
		}
		if err := n.replication.CheckTakeover(string(c.args[1])); err != nil {
			return err
		}
		n.changeMaster("PSYNC FAILOVER", host.Addr{})
	}
	if n.replication.succession != nil {
		return resp.Error("NOMASTERLINK Can't SYNC while failing over")
	}
	if n.isReplica() && !n.replication.LinkUp() {
		return resp.Error("NOMASTERLINK Can't SYNC while not connected with my master")
	}
	greeting, id, next := client.replication.greeting, "?", int64(-1)
	greeting.Addr.IP = cmp.Or(greeting.Addr.IP, client.conn.Remote().IP)
	if greeting.Legacy = len(c.args) == 1; !greeting.Legacy {
		var err error
		if next, err = c.intArg(2); err != nil {
			return err
		}
		id = string(c.args[1])
	}
	client.origin = fromReplica
	client.replication.replica = n.replication.Serve(replicaOutlet{client}, greeting, id, next)
	return nil
}
