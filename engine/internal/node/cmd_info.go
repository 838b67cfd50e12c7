package node

import (
	"fmt"
	"slices"
	"strings"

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
		{"Commandstats", n.commandStatsInfo}, {"Errorstats", n.errorStatsInfo}, {"Latencystats", n.latencyStatsInfo},
		{"Cluster", n.clusterEnabledInfo}, {"Keyspace", n.keyspaceInfo},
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
		if asked[name] || asked["all"] || asked["everything"] || asked["default"] && name != "commandstats" && name != "latencystats" {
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

// lolwut has no picture. People send it to see the version.
func lolwut(c *call) error {
	if len(c.args) > 2 && c.argIs(1, "version") {
		if _, err := c.intArg(2); err != nil {
			return err
		}
	}
	c.reply.Verbatim("Slotscope, as " + c.node.greeting().Product + " ver. " + c.node.greeting().Version + "\n")
	return nil
}

func (n *Node) serverInfo() string {
	usage, seconds := n.host.Usage(), (n.nowMs-n.startedMs)/1000
	var info resp.Info
	n.addIdentity(&info)
	info.Add("os", usage.OS)
	info.Add("arch_bits", 64)
	info.Add("process_id", usage.PID)
	info.Add("run_id", n.runID)
	info.Add("tcp_port", n.settings.Port)
	info.Add("server_time_usec", int64(n.host.Now()))
	info.Add("uptime_in_seconds", seconds)
	info.Add("uptime_in_days", seconds/(24*3600))
	info.Add("hz", ticksPerSecond)
	info.Add("configured_hz", n.settings.Get("hz"))
	info.Add("executable", usage.Executable)
	info.Add("config_file", n.settings.File)
	info.Add("io_threads_active", false)
	return info.String()
}

func (n *Node) clientsInfo() string {
	var connected, blocked, timed int
	for _, c := range n.clients.all {
		if c.origin != fromReplica {
			connected++
		}
		if c.wait != nil || c.postponed {
			blocked++
		}
		if c.wait != nil && c.wait.deadlineMs != 0 {
			timed++
		}
	}
	var info resp.Info
	info.Add("connected_clients", connected)
	info.Add("cluster_connections", n.busLinks())
	info.Add("maxclients", n.settings.MaxClients)
	info.Add("client_recent_max_input_buffer", slices.Max(n.stats.input.peaks[:]))
	info.Add("client_recent_max_output_buffer", slices.Max(n.stats.output.peaks[:]))
	info.Add("blocked_clients", blocked)
	info.Add("tracking_clients", n.services.tracking.clients)
	info.Add("clients_in_timeout_table", timed)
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

func (n *Node) clusterEnabledInfo() string {
	var info resp.Info
	info.Add("cluster_enabled", n.settings.Cluster.Enabled)
	return info.String()
}

// busLinks counts as Redis does: one each way for every other node.
func (n *Node) busLinks() int {
	if n.cluster.State == nil {
		return 0
	}
	return 2 * (n.cluster.Status().Known - 1)
}
