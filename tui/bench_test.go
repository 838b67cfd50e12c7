package tui

import (
	"runtime"
	"testing"
	"time"
)

func BenchmarkFrame(b *testing.B) {
	for name, scenario := range map[string]string{"6 nodes": "", "100 nodes": hundredNodes} {
		b.Run(name, func(b *testing.B) {
			m := start(b, 200, 55, scenario)
			m.do("k", "10s")
			for b.Loop() {
				m.Update(tickMsg(m.lastTick.Add(time.Second / framesPerSecond)))
				m.View()
			}
		})
	}
}

func BenchmarkFirstFrame(b *testing.B) {
	for b.Loop() {
		m := newModel(Options{})
		m.View()
		m.closeSimulation()
	}
}

func BenchmarkMemoryOverHours(b *testing.B) {
	m := start(b, 200, 55, "")
	for _, unit := range []string{"MiB@1h", "MiB@2h", "MiB@3h", "MiB@4h"} {
		for range 360 {
			m.do("10s")
		}
		var stats runtime.MemStats
		runtime.GC()
		runtime.ReadMemStats(&stats)
		b.ReportMetric(float64(stats.HeapAlloc)/(1<<20), unit)
	}
}
