package node

import (
	"cmp"
	"strings"

	"github.com/slotscope/slotscope/engine/internal/command/spec"
	"github.com/slotscope/slotscope/engine/internal/event"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/internal/script"
)

// maxLoggedBytes is how much of a redis.log message is kept.
const maxLoggedBytes = 1024

// scripts is the node's Lua. Most nodes never run any, so it is made on first use.
type scripts struct {
	bySHA                    map[string]*script.Script
	libraries                script.Libraries
	forScripts, forFunctions *script.Machine
	// busy is the run that has passed busy-reply-threshold, if one has.
	busy *scriptRun
}

func (n *Node) machine(functions bool) *script.Machine {
	m, build := &n.services.scripts.forScripts, script.NewMachine
	if functions {
		m, build = &n.services.scripts.forFunctions, script.NewFunctionMachine
	}
	if *m == nil {
		*m = build(n.settings.Dialect)
		(*m).Log = n.logFromScript
	}
	return *m
}

func (s *scripts) load(source []byte) (*script.Script, error) {
	if known := s.bySHA[script.SHA(source)]; known != nil {
		return known, nil
	}
	compiled, err := script.Compile(source)
	if err != nil {
		return nil, err
	}
	if s.bySHA == nil {
		s.bySHA = map[string]*script.Script{}
	}
	s.bySHA[compiled.Name] = compiled
	return compiled, nil
}

// scriptRun is the node as one run of a script sees it. Its commands are
// executed and propagated one by one, like those of a transaction.
type scriptRun struct {
	eval   *call
	script *script.Script
	// client sends the commands, so that SELECT does not affect the caller.
	client client
	// slot is the one that the script's keys have been in so far.
	slot  int
	wrote bool
	longRun
}

func (c *call) runScript(s *script.Script, keys, args [][]byte) error {
	if !c.client.replaying() {
		if err := c.checkScript(s.Flags); err != nil {
			return err
		}
	}
	n := c.node
	run := &scriptRun{eval: c, script: s, slot: c.slot}
	run.client = client{node: n, origin: c.client.origin, db: c.client.db, cluster: c.client.cluster}
	run.client.services.user, run.client.reply.ShortDoubles = c.client.services.user, c.reply.ShortDoubles
	request := script.Run{Script: s, Keys: keys, Args: args, Server: run, LimitMs: instantMs, More: run.pause}
	if limit := n.settings.BusyReplyThresholdMs; c.client.origin == fromFile {
		// The node is still starting, so nobody could kill it.
		request.LimitMs, request.More = max(limit, endlessMs), nil
	} else if limit > 0 {
		request.LimitMs = min(limit, instantMs)
	}
	run.beginSlice(request.LimitMs)
	err := n.machine(s.IsFunction()).Run(request, c.reply)
	run.finish()
	return err
}

func (c *call) checkScript(flags script.Flags) error {
	n := c.node
	stale := n.isReplica() && !n.replication.LinkUp() && !n.settings.Replication.ServeStaleData
	switch {
	case flags.NoCluster && n.settings.Cluster.Enabled:
		return resp.Error("ERR Can not run script on cluster, 'no-cluster' flag is set.")
	case stale && !flags.AllowStale:
		return errMasterDown
	case !flags.Declared || flags.NoWrites:
		return nil
	case c.command.Is(spec.ReadOnly):
		return resp.Error("ERR Can not execute a script with write flag using *_ro command.")
	case n.keys.memory.full && !flags.AllowOOM:
		return resp.Error("OOM allow-oom flag is not set on the script, can not run it when used memory > 'maxmemory'")
	default:
		return n.checkWrite()
	}
}

// Call runs one of the script's commands.
func (r *scriptRun) Call(args [][]byte, resp3 bool) []byte {
	n, out := r.eval.node, &r.client.reply
	out.Buf, out.RESP3 = out.Buf[:0], resp3
	command, err := n.commands.Find(args)
	switch {
	case command == nil:
		n.refuse(&r.client, nil, cmp.Or(spec.Omitted(args[0]), error(resp.Error("ERR Unknown Redis command called from script"))))
	case err != nil:
		n.refuse(&r.client, command, resp.Error("ERR Wrong number of args calling Redis command from script"))
	default:
		c := n.beginCall(&r.client, command, args)
		defer n.endCall()
		if err := r.check(c); err != nil {
			n.refuse(&r.client, command, err)
		} else {
			r.wrote = r.wrote || command.Is(spec.Write)
			n.execute(c)
		}
	}
	return out.Buf
}

func (r *scriptRun) check(c *call) error {
	n := c.node
	switch {
	case c.command.Is(spec.NoScript):
		return resp.Error("ERR This Redis command is not allowed from script")
	case c.client.replaying():
		return nil
	case n.checkStale(c) != nil:
		return resp.Error("ERR Can not execute the command on a stale replica")
	}
	if err := c.checkRules("lua"); err != nil {
		return err
	}
	switch {
	case c.command.Is(spec.Write|spec.MayReplicate) && (r.script.Flags.NoWrites || r.eval.command.Is(spec.ReadOnly)):
		return resp.Error("ERR Write commands are not allowed from read-only scripts.")
	case c.command.Is(spec.Write) && !r.wrote:
		// Once it has written, a script is not stopped half way.
		if err := n.checkWrite(); err != nil {
			return err
		}
		if err := n.checkMemory(c); err != nil && !r.script.Flags.AllowOOM {
			return err
		}
	}
	return r.checkSlot(c)
}

// checkSlot applies the cluster's rules. A script cannot be redirected once it has begun.
func (r *scriptRun) checkSlot(c *call) error {
	switch err := c.node.route(c); {
	case err == nil:
	case strings.HasPrefix(err.Error(), "CLUSTERDOWN The cluster is down and"):
		return resp.Error("ERR Script attempted to execute a write command while the cluster is down and readonly")
	case strings.HasPrefix(err.Error(), "CLUSTERDOWN The cluster is down"):
		return resp.Error("ERR Script attempted to execute a command while the cluster is down")
	default:
		return resp.Error("ERR Script attempted to access a non local key in a cluster node")
	}
	if c.slot == noSlot || r.script.Flags.AllowCrossSlot {
		return nil
	}
	if r.slot != noSlot && r.slot != c.slot {
		return resp.Error("ERR Script attempted to access keys that do not hash to the same slot")
	}
	r.slot = c.slot
	return nil
}

// Allows answers redis.acl_check_cmd.
func (r *scriptRun) Allows(args [][]byte) (allowed, known bool) {
	command, _ := r.eval.node.commands.Find(args)
	if command == nil {
		return false, false
	}
	return !r.client.limited() || wouldRefuse(r.client.services.user, command, args).Reason == 0, true
}

func (n *Node) logFromScript(message string) {
	events := n.events
	events.Report(event.Event{Kind: event.ScriptLog}, "a script on %s logged %s", events.Self, resp.Quote(message[:min(len(message), maxLoggedBytes)]))
}
