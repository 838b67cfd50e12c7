//go:build !js

package lab_test

import (
	"fmt"
	"slices"
	"strconv"
	"sync"
	"testing"

	"github.com/slotscope/slotscope/engine/internal/dialect"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/internal/testenv"
	"github.com/slotscope/slotscope/engine/lab"
)

const fidelityRuns = 30

// reading is one run's time from the kill to the promotion, and its idle pings
// per node per second.
type reading struct{ seconds, pings float64 }

// measure gives both kinds the same statements. Each run kills at another
// moment of the nodes' timers.
func measure(b *testing.B, l *lab.Lab, run int, promoted string) (r reading) {
	defer l.Close()
	do := func(line string) (reply string) {
		events, err := l.Do(b.Context(), line)
		if err != nil {
			b.Error(err)
		}
		for _, e := range events {
			if e.Kind == "reply" {
				reply = e.Text
			}
		}
		return reply
	}
	pingsSent := func() (total float64) {
		for k := 1; k <= 6 && l.View("").Shape == "cluster"; k++ {
			sent, _ := strconv.ParseFloat(resp.InfoFields(do(fmt.Sprintf("n%d> CLUSTER INFO", k)))["cluster_stats_messages_ping_sent"], 64)
			total += sent
		}
		return total
	}
	if err := l.Finish(b.Context()); err != nil {
		b.Error(err)
		return r
	}
	do("wait 3s")
	before, from := pingsSent(), l.Clock().NowMs
	do(fmt.Sprintf("wait %dms", 10000+run*337))
	r.pings, from = (pingsSent()-before)/6/(l.Clock().NowMs-from)*1000, l.Clock().NowMs
	do("kill n1")
	do("wait until " + promoted + " within 2m")
	r.seconds = (l.Clock().NowMs - from) / 1000
	return r
}

func median(readings []reading, of func(reading) float64) float64 {
	values := make([]float64, len(readings))
	for i, r := range readings {
		values[i] = of(r)
	}
	slices.Sort(values)
	return (values[(len(values)-1)/2] + values[len(values)/2]) / 2
}

// BenchmarkFidelity sets the simulator beside real Redis, and as Valkey beside real Valkey.
func BenchmarkFidelity(b *testing.B) {
	for _, d := range dialect.All() {
		b.Run(d.String(), func(b *testing.B) { compareTiming(b, d) })
	}
}

func compareTiming(b *testing.B, d dialect.Dialect) {
	for _, test := range [][2]string{
		{"cluster node-timeout=2s", "n4 role master"}, {"cluster node-timeout=5s", "n4 role master"}, {"cluster node-timeout=15s", "n4 role master"},
		{"sentinel down-after=5s failover-timeout=10s", "n2 role master or n3 role master"},
	} {
		b.Run(test[0], func(b *testing.B) {
			scenario, program := parse(b, test[0]+" dialect="+d.String()), testenv.ProgramOf(b, d, "server")
			ours, theirs := make([]reading, fidelityRuns), make([]reading, fidelityRuns)
			var all sync.WaitGroup
			room := make(chan struct{}, 10)
			for run := range fidelityRuns {
				ours[run] = measure(b, lab.Open(scenario, lab.Options{Seed: new(uint64(run))}), run, test[1])
				all.Go(func() {
					room <- struct{}{}
					defer func() { <-room }()
					if l, err := lab.OpenLocal(scenario, lab.Options{}, lab.LocalOptions{Server: program}); err != nil {
						b.Error(err)
					} else {
						theirs[run] = measure(b, l, run, test[1])
					}
				})
			}
			all.Wait()
			b.ReportMetric(0, "ns/op")
			for unit, of := range map[string]func(reading) float64{"failover-s": func(r reading) float64 { return r.seconds }, "pings/s": func(r reading) float64 { return r.pings }} {
				if a, z := median(ours, of), median(theirs, of); z > 0 {
					b.ReportMetric(a, unit+":simulated")
					b.ReportMetric(z, unit+":real")
					b.ReportMetric(100*(a/z-1), unit+":%off")
				}
			}
		})
	}
}
