package node

import (
	"fmt"

	"github.com/slotscope/slotscope/engine/internal/resp"
)

// peakSeconds is how far back INFO looks for the largest buffers.
const peakSeconds = 8

// flow counts the bytes that go one way between a node and its clients.
type flow struct {
	// Of bytes, replicated are those from its master, or to its replicas.
	transfers  int64
	bytes      counter
	replicated counter
	// peaks holds the largest buffer of each of the last seconds, the latest first.
	peaks [peakSeconds]int
}

// counter knows how far it rose in the last whole second.
type counter struct{ total, sampled, lastSecond int64 }

func (c *counter) everySecond() { c.lastSecond, c.sampled = c.total-c.sampled, c.total }

func (c *counter) kibPerSecond() string { return fmt.Sprintf("%.2f", float64(c.lastSecond)/1024) }

// count takes the bytes of one read or write.
func (f *flow) count(bytes int, replicated bool) {
	f.transfers++
	if f.bytes.total += int64(bytes); replicated {
		f.replicated.total += int64(bytes)
	}
}

// holds notes the size of one client's buffer.
func (f *flow) holds(bytes int) { f.peaks[0] = max(f.peaks[0], bytes) }

func (f *flow) everySecond() {
	f.bytes.everySecond()
	f.replicated.everySecond()
	copy(f.peaks[1:], f.peaks[:])
	f.peaks[0] = 0
}

func (s *stats) addTrafficInfo(info *resp.Info) {
	info.Add("total_net_input_bytes", s.input.bytes.total)
	info.Add("total_net_output_bytes", s.output.bytes.total)
	info.Add("total_net_repl_input_bytes", s.input.replicated.total)
	info.Add("total_net_repl_output_bytes", s.output.replicated.total)
	info.Add("instantaneous_input_kbps", s.input.bytes.kibPerSecond())
	info.Add("instantaneous_output_kbps", s.output.bytes.kibPerSecond())
	info.Add("instantaneous_input_repl_kbps", s.input.replicated.kibPerSecond())
	info.Add("instantaneous_output_repl_kbps", s.output.replicated.kibPerSecond())
	info.Add("total_reads_processed", s.input.transfers)
	info.Add("total_writes_processed", s.output.transfers)
}
