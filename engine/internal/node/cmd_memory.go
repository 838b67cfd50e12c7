package node

import (
	"fmt"
	"strconv"

	"github.com/slotscope/slotscope/engine/internal/command/argv"
	"github.com/slotscope/slotscope/engine/internal/command/data"
	"github.com/slotscope/slotscope/engine/internal/command/spec"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/internal/store"
	"github.com/slotscope/slotscope/engine/say"
)

func memoryCommand() *command {
	return &command{Name: "memory", Arity: -2, Summary: say.New("Look at what takes memory."), Subcommands: []*command{
		{Name: "usage", Arity: -3, Flags: spec.Reads, Keys: spec.Keys{First: 2, Last: 2, Step: 1}, Run: dataHandler(memoryUsage),
			Summary: say.New("Estimate the bytes that a key and its value take.")},
		{Name: "stats", Arity: 2, Run: memoryStats, Summary: say.New("Show how the node's memory is divided.")},
		{Name: "doctor", Arity: 2, Run: memoryDoctor, Summary: say.New("Say how the node stands to maxmemory.")},
		{Name: "malloc-stats", Arity: 2, Run: mallocStats, Summary: say.New("Answers as a Redis without jemalloc does.")},
		{Name: "purge", Arity: 2, Run: (*call).ok, Summary: say.New("Does nothing, as in a Redis without jemalloc.")},
		helpSubcommand(),
	}}
}

// memoryUsage needs no samples, since every value knows its size. Like Redis, it sees a key that has expired and is still held.
func memoryUsage(c *data.Call) error {
	for i := 3; i < len(c.Args); i += 2 {
		if !c.Args.Is(i, "samples") || i+1 == len(c.Args) {
			return argv.ErrSyntax
		}
		if samples, err := c.Args.Int(i + 1); err != nil {
			return err
		} else if samples < 0 {
			return argv.ErrSyntax
		}
	}
	if item := c.DB().GetBytes(c.Args[2]); item != nil {
		return c.Integer(item.Size())
	}
	return c.Null()
}

// memoryReport divides used_memory. The overhead is all but the names and values.
type memoryReport struct{ used, peak, overhead, dataset, keys int64 }

func (n *Node) memoryReport() memoryReport {
	used, keys := n.usedMemory(), int64(n.keyCount())
	n.keys.memory.peak = max(n.keys.memory.peak, used)
	overhead := EmptyBytes + keys*store.KeyOverhead
	return memoryReport{used: used, peak: n.keys.memory.peak, overhead: overhead, dataset: used - overhead, keys: keys}
}

func percent(part, whole int64) float64 { return 100 * float64(part) / float64(max(whole, 1)) }

func memoryStats(c *call) error {
	r, out, databases := c.node.memoryReport(), c.reply, 0
	for range c.node.keys.Filled() {
		databases++
	}
	out.Map(9 + databases)
	out.Number("peak.allocated", r.peak)
	out.Number("total.allocated", r.used)
	out.Number("startup.allocated", EmptyBytes)
	for index, db := range c.node.keys.Filled() {
		out.Key("db." + strconv.Itoa(index)).Map(2)
		out.Number("overhead.hashtable.main", int64(db.Len())*store.KeyOverhead)
		out.Number("overhead.hashtable.expires", 0)
	}
	out.Number("overhead.total", r.overhead)
	out.Number("keys.count", r.keys)
	out.Number("keys.bytes-per-key", (r.used-EmptyBytes)/max(r.keys, 1))
	out.Number("dataset.bytes", r.dataset)
	out.Key("dataset.percentage").Double(percent(r.dataset, r.used-EmptyBytes))
	out.Key("peak.percentage").Double(percent(r.used, r.peak))
	return nil
}

func memoryDoctor(c *call) error {
	n := c.node
	text := fmt.Sprintf("This node uses %s by Slotscope's estimate, and keeps to no maxmemory.", resp.HumanBytes(n.usedMemory()))
	if notes := n.memoryNotes(); len(notes) > 0 {
		text = notes[0].Says.String() + "."
	} else if limit := n.memoryLimit(); limit > 0 {
		text = fmt.Sprintf("This node uses %s by Slotscope's estimate, which is %.0f%% of its maxmemory.", resp.HumanBytes(n.usedMemory()), percent(n.usedMemory(), limit))
	}
	c.reply.Verbatim(text + "\n")
	return nil
}

func mallocStats(c *call) error {
	c.reply.BulkString("Stats not supported for the current allocator")
	return nil
}

// memoryInfo is INFO's section. What is resident or allocated is measured, and is
// that of the whole process, which may hold several nodes. The rest is this node's estimate.
func (n *Node) memoryInfo() string {
	r, usage := n.memoryReport(), n.host.Usage()
	var info resp.Info
	addBytes := func(name string, count int64) {
		info.Add(name, count)
		info.Add(name+"_human", resp.HumanBytes(count))
	}
	addBytes("used_memory", r.used)
	addBytes("used_memory_rss", usage.RSSBytes)
	addBytes("used_memory_peak", r.peak)
	info.Add("used_memory_peak_perc", fmt.Sprintf("%.2f%%", percent(r.used, r.peak)))
	info.Add("used_memory_overhead", r.overhead)
	info.Add("used_memory_startup", EmptyBytes)
	info.Add("used_memory_dataset", r.dataset)
	info.Add("used_memory_dataset_perc", fmt.Sprintf("%.2f%%", percent(r.dataset, r.used-EmptyBytes)))
	info.Add("allocator_allocated", usage.HeapBytes)
	info.Add("allocator_resident", usage.RSSBytes)
	info.Add("number_of_cached_scripts", len(n.services.scripts.bySHA))
	info.Add("number_of_functions", n.services.scripts.libraries.CountFunctions())
	info.Add("number_of_libraries", len(n.services.scripts.libraries.All))
	addBytes("maxmemory", n.settings.Memory.Max)
	info.Add("maxmemory_policy", n.settings.Memory.Policy)
	info.Add("mem_fragmentation_ratio", fmt.Sprintf("%.2f", percent(usage.RSSBytes, usage.HeapBytes)/100))
	info.Add("mem_fragmentation_bytes", usage.RSSBytes-usage.HeapBytes)
	info.Add("mem_not_counted_for_evict", 0)
	info.Add("mem_replication_backlog", n.backlogBytes())
	info.Add("mem_allocator", "go")
	info.Add("active_defrag_running", 0)
	info.Add("lazyfree_pending_objects", 0)
	info.Add("lazyfreed_objects", 0)
	return info.String()
}
