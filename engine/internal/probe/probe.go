// Package probe learns a server's status from outside, with a few cheap reads.
package probe

import (
	"strconv"
	"strings"

	"github.com/slotscope/slotscope/engine/internal/client"
	"github.com/slotscope/slotscope/engine/internal/dialect"
	"github.com/slotscope/slotscope/engine/internal/host"
	"github.com/slotscope/slotscope/engine/internal/procedure"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/internal/roster"
	"github.com/slotscope/slotscope/engine/internal/status"
	"github.com/slotscope/slotscope/engine/say"
)

// Reading is what a server said at one time.
type Reading struct {
	Status  status.Node
	Beliefs []roster.Entry
}

type fields map[string]string

func (f fields) number(name string) int64 {
	n, _ := strconv.ParseInt(f[name], 10, 64)
	return n
}

func ask(c client.Caller, addr host.Addr, commands ...[]string) ([]resp.Value, error) {
	replies, err := c.Pipeline(addr, commands...)
	for _, reply := range replies {
		if err == nil {
			err = reply.Err()
		}
	}
	return replies, procedure.Explain(err)
}

// Read asks a data node or a sentinel. Its release is asked for only if it is not known.
func Read(c client.Caller, addr host.Addr, clustered, sentinel bool, known dialect.Release) (r Reading, err error) {
	// A server that will not say what it is can still be watched.
	if r.Status.Release = known; known == (dialect.Release{}) {
		about, err := c.Pipeline(addr, []string{"INFO", "server"})
		if err != nil {
			return r, procedure.Explain(err)
		}
		r.Status.Release = dialect.ReleaseOf(resp.InfoFields(about[0].Str))
	}
	if sentinel {
		r.Status.Sentinel, err = readSentinel(c, addr)
		return r, err
	}
	commands := [][]string{{"INFO", "replication"}, {"DBSIZE"}, {"INFO", "memory"}}
	if clustered {
		commands = append(commands, []string{"CLUSTER", "INFO"}, []string{"CLUSTER", "NODES"})
	}
	replies, err := ask(c, addr, commands...)
	if err != nil {
		return r, err
	}
	info := fields(resp.InfoFields(replies[0].Str))
	r.Status.Keys, r.Status.Replication = int(replies[1].Int), status.Replication{
		Master: host.Addr{IP: info["master_host"], Port: int(info.number("master_port"))}, LinkUp: info["master_link_status"] == "up",
		ID: info["master_replid"], Offset: info.number("master_repl_offset"), Replicas: int(info.number("connected_slaves")),
	}
	r.Status.Memory = memoryOf(resp.InfoFields(replies[2].Str), info["role"] == "master")
	if !clustered {
		return r, nil
	}
	view, err := roster.Parse(replies[4].Str)
	if err != nil {
		return r, say.Errorf("its CLUSTER NODES cannot be read: %w", err)
	}
	if view.Myself() == nil {
		return r, say.Errorf("its CLUSTER NODES has no line for itself")
	}
	info = resp.InfoFields(replies[3].Str)
	r.Beliefs, r.Status.Cluster = view.Entries, &status.Cluster{
		Myself: *view.Myself(), OK: info["cluster_state"] == "ok", CurrentEpoch: uint64(info.number("cluster_current_epoch")),
		Known: len(view.Entries), PingsSent: info.number("cluster_stats_messages_ping_sent"),
	}
	return r, nil
}

// memoryOf takes it that a replica ignores its limit. A server evicts before it
// answers, so one that is still over the limit has found nothing to evict.
func memoryOf(info fields, master bool) status.Memory {
	m := status.Memory{Used: info.number("used_memory") - info.number("mem_not_counted_for_evict")}
	if master {
		m.Max = info.number("maxmemory")
	}
	m.Full = m.Max > 0 && m.Used > m.Max && !strings.HasPrefix(info["maxmemory_policy"], "allkeys")
	return m
}

func pairs(v resp.Value) fields {
	f := fields{}
	for i := 0; i+1 < len(v.Items); i += 2 {
		f[v.Items[i].Text()] = v.Items[i+1].Text()
	}
	return f
}

func watched(f fields) status.Watched {
	return status.Watched{
		Addr:  host.Addr{IP: f["ip"], Port: int(f.number("port"))},
		SDown: strings.Contains(f["flags"], "s_down"), Connected: !strings.Contains(f["flags"], "disconnected"), PongReceived: 1,
	}
}

func readSentinel(c client.Caller, addr host.Addr) (*status.Sentinel, error) {
	masters, err := ask(c, addr, []string{"SENTINEL", "MASTERS"})
	if err != nil {
		return nil, err
	}
	s := &status.Sentinel{}
	for _, item := range masters[0].Items {
		master := pairs(item)
		name := master["name"]
		replies, err := ask(c, addr, []string{"SENTINEL", "REPLICAS", name}, []string{"SENTINEL", "SENTINELS", name}, []string{"SENTINEL", "GET-MASTER-ADDR-BY-NAME", name})
		if err != nil {
			return nil, err
		}
		g := status.Group{
			Name: name, Quorum: int(master.number("quorum")), ConfigEpoch: uint64(master.number("config-epoch")),
			ODown: strings.Contains(master["flags"], "o_down"), Master: watched(master),
		}
		g.Announced, _ = host.ParseAddr(strings.Join(replies[2].Strings(), ":"))
		for _, replica := range replies[0].Items {
			g.Replicas = append(g.Replicas, watched(pairs(replica)))
		}
		for _, peer := range replies[1].Items {
			g.Sentinels = append(g.Sentinels, watched(pairs(peer)))
		}
		s.Groups, s.CurrentEpoch = append(s.Groups, g), max(s.CurrentEpoch, g.ConfigEpoch)
	}
	return s, nil
}
