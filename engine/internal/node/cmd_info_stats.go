package node

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/slotscope/slotscope/engine/internal/acl"
	"github.com/slotscope/slotscope/engine/internal/dialect"
	"github.com/slotscope/slotscope/engine/internal/pubsub"
	"github.com/slotscope/slotscope/engine/internal/resp"
)

func (n *Node) statsInfo() string {
	s, syncs := &n.stats, n.replication.Stats
	var info resp.Info
	info.Add("total_connections_received", s.connections)
	info.Add("total_commands_processed", s.commands.total)
	info.Add("instantaneous_ops_per_sec", s.commands.lastSecond)
	s.addTrafficInfo(&info)
	info.Add("rejected_connections", s.rejectedConnections)
	info.Add("sync_full", syncs.Full)
	info.Add("sync_partial_ok", syncs.PartialOK)
	info.Add("sync_partial_err", syncs.PartialRefused)
	hits, misses, expired := n.keyspaceStats()
	info.Add("expired_keys", expired)
	info.Add("expired_time_cap_reached_count", s.expiryCutShort)
	info.Add("evicted_keys", n.keys.Stats.Evicted)
	info.Add("keyspace_hits", hits)
	info.Add("keyspace_misses", misses)
	hub := &n.services.pubsub
	info.Add("pubsub_channels", hub.Len(pubsub.Plain))
	info.Add("pubsub_patterns", hub.Len(pubsub.Pattern))
	info.Add("pubsubshard_channels", hub.Len(pubsub.Shard))
	info.Add("tracking_total_keys", n.services.tracking.Len())
	items, prefixes := n.services.tracking.Counts()
	info.Add("tracking_total_items", items)
	info.Add("tracking_total_prefixes", prefixes)
	info.Add("migrate_cached_sockets", len(n.keys.targets))
	info.Add("unexpected_error_replies", s.replayErrors)
	info.Add("total_error_replies", s.errors)
	addNever(&info, "latest_fork_usec total_forks evicted_clients io_threaded_reads_processed io_threaded_writes_processed "+
		"active_defrag_hits active_defrag_misses active_defrag_key_hits active_defrag_key_misses")
	if n.settings.Has(dialect.RefusalRecords) {
		info.Add("acl_access_denied_auth", n.users.Log.Counts[acl.ByPassword])
		info.Add("acl_access_denied_cmd", n.users.Log.Counts[acl.ByCommand])
		info.Add("acl_access_denied_key", n.users.Log.Counts[acl.ByKey])
		info.Add("acl_access_denied_channel", n.users.Log.Counts[acl.ByChannel])
	}
	return info.String()
}

func (n *Node) commandStatsInfo() string {
	var info resp.Info
	for i, s := range n.stats.byCommand {
		if s != nil && s.calls+s.rejected > 0 {
			info.Add("cmdstat_"+n.commands.ByIndex[i].Name,
				fmt.Sprintf("calls=%d,usec=%d,usec_per_call=%.2f,rejected_calls=%d,failed_calls=%d",
					s.calls, s.took.Microseconds(), float64(s.took)/1000/float64(max(s.calls, 1)), s.rejected, s.failed))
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

func (n *Node) latencyStatsInfo() string {
	var info resp.Info
	percentiles := strings.Fields(n.settings.Watch.Percentiles)
	for i, s := range n.stats.byCommand {
		if s == nil || s.times.Empty() || !n.settings.Watch.LatencyTracking {
			continue
		}
		var fields []string
		for _, text := range percentiles {
			percent, _ := strconv.ParseFloat(text, 64)
			fields = append(fields, fmt.Sprintf("p%s=%.3f", text, float64(s.times.Percentile(percent))/1000))
		}
		info.Add("latency_percentiles_usec_"+n.commands.ByIndex[i].Name, strings.Join(fields, ","))
	}
	return info.String()
}

// addNever adds the counts of what a node never does. Redis's are zero too until it does it.
func addNever(info *resp.Info, names string) {
	for name := range strings.FieldsSeq(names) {
		info.Add(name, 0)
	}
}
