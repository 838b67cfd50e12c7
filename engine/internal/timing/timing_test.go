package timing

import (
	"testing"
	"time"

	"github.com/slotscope/slotscope/engine/internal/resp"
)

func written(write func(*resp.Writer)) resp.Value {
	var out resp.Writer
	write(&out)
	reply, _ := resp.ParseReply(out.Buf)
	return reply
}

func TestAPercentileIsAtMostASixteenthTooLow(t *testing.T) {
	for took := time.Duration(1); took < time.Hour; took += took/7 + 1 {
		var h Histogram
		for range 98 {
			h.Add(0, 1)
		}
		h.Add(took, 1)
		h.Add(2*time.Hour, 1)
		if got := h.Percentile(99); got > took || took-got > max(64, took/16) || h.Percentile(98) != 0 || h.Percentile(100) < time.Hour {
			t.Fatalf("%v is reported as %v", took, got)
		}
	}
}

func TestTheHistogramHasRedisLabelsWhereItRises(t *testing.T) {
	var h Histogram
	for _, ns := range []time.Duration{0, 1023, 1024, 20_000, 100_000, 2_000_000} {
		h.Add(ns, 1)
	}
	if got := written(h.Write).Text(); got != "calls 6 histogram_usec 1 2 2 3 33 4 132 5 2113 6" {
		t.Error(got)
	}
}

func TestSpikesKeepTheWorstOfEachOfTheLatestSeconds(t *testing.T) {
	var s Spikes
	s.Add("command", 0, 900)
	for second := range int64(200) {
		s.Add("command", second, 7)
		s.Add("command", second, 5)
	}
	history := written(func(out *resp.Writer) { s.WriteHistory(out, "command") }).Items
	if latest := written(s.WriteLatest).Text(); latest != "command 199 7 900" || len(history) != 160 || history[0].Text() != "40 7" {
		t.Errorf("latest %s, history %v", latest, history)
	}
}
