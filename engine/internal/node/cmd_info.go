package node

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/slotscope/slotscope/engine/internal/pubsub"
	"github.com/slotscope/slotscope/engine/internal/resp"
)

type infoSection struct {
	title string
	lines func() string
}

func (n *Node) infoSections() []infoSection {
	if n.sentinel != nil {
		return []infoSection{{"Server", n.serverInfo}, {"Clients", n.clientsInfo}, {"Stats", n.statsInfo}, {"CPU", n.cpuInfo}, {"Sentinel", n.sentinel.Info}}
	}
	return []infoSection{
		{"Server", n.serverInfo}, {"Clients", n.clientsInfo}, {"Memory", n.memoryInfo}, {"Persistence", n.persistenceInfo},
		{"Stats", n.statsInfo}, {"Replication", n.replicationInfo}, {"CPU", n.cpuInfo}, {"Modules", func() string { return "" }},
		{"Commandstats", n.commandStatsInfo}, {"Errorstats", n.errorStatsInfo}, {"Cluster", n.clusterEnabledInfo}, {"Keyspace", n.keyspaceInfo},
	}
}

func serverInformation(c *call) error {
	asked := map[string]bool{"default": len(c.args) == 1}
	for i := 1; i < len(c.args); i++ {
		asked[c.word(i)] = true
	}
	var texts []string
	for _, section := range c.node.infoSections() {
		name := strings.ToLower(section.title)
		if asked[name] || asked["all"] || asked["everything"] || asked["default"] && name != "commandstats" {
			texts = append(texts, "# "+section.title+"\r\n"+section.lines())
		}
	}
	c.reply.Verbatim(strings.Join(texts, "\r\n"))
	return nil
}

func serverTime(c *call) error {
	now := int64(c.node.host.Now())
	c.reply.Array(2)
	c.reply.BulkInt(now / 1e6)
	c.reply.BulkInt(now % 1e6)
	return nil
}

func (n *Node) serverInfo() string {
	usage, seconds := n.host.Usage(), (n.nowMs-n.startedMs)/1000
	var info resp.Info
	info.Add("redis_version", Version)
	info.Add("server_name", "slotscope")
	info.Add("redis_mode", n.mode())
	info.Add("os", usage.OS)
	info.Add("arch_bits", 64)
	info.Add("process_id", usage.PID)
	info.Add("run_id", n.runID)
	info.Add("tcp_port", n.settings.Port)
	info.Add("server_time_usec", int64(n.host.Now()))
	info.Add("uptime_in_seconds", seconds)
	info.Add("uptime_in_days", seconds/(24*3600))
	info.Add("hz", ticksPerSecond)
	info.Add("executable", usage.Executable)
	info.Add("config_file", n.settings.File)
	return info.String()
}

func (n *Node) clientsInfo() string {
	var connected, blocked int
	for _, c := range n.clients.all {
		if c.origin != fromReplica {
			connected++
		}
		if c.wait != nil || c.postponed {
			blocked++
		}
	}
	var info resp.Info
	info.Add("connected_clients", connected)
	info.Add("maxclients", n.settings.MaxClients)
	info.Add("blocked_clients", blocked)
	info.Add("tracking_clients", n.services.tracking.clients)
	return info.String()
}

func (n *Node) statsInfo() string {
	s, syncs := &n.stats, n.replication.Stats
	var info resp.Info
	info.Add("total_connections_received", s.connections)
	info.Add("total_commands_processed", s.commands)
	info.Add("instantaneous_ops_per_sec", s.commandsLastSecond)
	info.Add("total_net_input_bytes", s.inputBytes)
	info.Add("total_net_output_bytes", s.outputBytes)
	info.Add("rejected_connections", s.rejectedConnections)
	info.Add("sync_full", syncs.Full)
	info.Add("sync_partial_ok", syncs.PartialOK)
	info.Add("sync_partial_err", syncs.PartialRefused)
	hits, misses, expired := n.keyspaceStats()
	info.Add("expired_keys", expired)
	info.Add("evicted_keys", n.keys.Stats.Evicted)
	info.Add("keyspace_hits", hits)
	info.Add("keyspace_misses", misses)
	hub := &n.services.pubsub
	info.Add("pubsub_channels", hub.Len(pubsub.Plain))
	info.Add("pubsub_patterns", hub.Len(pubsub.Pattern))
	info.Add("pubsubshard_channels", hub.Len(pubsub.Shard))
	info.Add("tracking_total_keys", n.services.tracking.Len())
	info.Add("total_error_replies", s.errors)
	return info.String()
}

// cpuInfo is about the whole process too. A node has no children.
func (n *Node) cpuInfo() string {
	usage := n.host.Usage()
	var info resp.Info
	info.Add("used_cpu_sys", fmt.Sprintf("%.6f", usage.SystemCPU.Seconds()))
	info.Add("used_cpu_user", fmt.Sprintf("%.6f", usage.UserCPU.Seconds()))
	info.Add("used_cpu_sys_children", "0.000000")
	info.Add("used_cpu_user_children", "0.000000")
	return info.String()
}

func (n *Node) commandStatsInfo() string {
	var info resp.Info
	for i, s := range n.stats.byCommand {
		if s != nil {
			// Time stands still while a command runs. Tools expect the fields all the same.
			info.Add("cmdstat_"+n.commands.ByIndex[i].Name,
				fmt.Sprintf("calls=%d,usec=0,usec_per_call=0.00,rejected_calls=%d,failed_calls=%d", s.calls, s.rejected, s.failed))
		}
	}
	return info.String()
}

func (n *Node) errorStatsInfo() string {
	// A script can invent a code, which must not be able to forge a line.
	safe := strings.NewReplacer("#", "_", ":", "_", "\r", "_", "\n", "_")
	var info resp.Info
	for _, code := range slices.Sorted(maps.Keys(n.stats.byError)) {
		info.Add("errorstat_"+safe.Replace(code), fmt.Sprintf("count=%d", n.stats.byError[code]))
	}
	return info.String()
}

func (n *Node) clusterEnabledInfo() string {
	var info resp.Info
	info.Add("cluster_enabled", n.settings.Cluster.Enabled)
	return info.String()
}
