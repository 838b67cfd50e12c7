package lab_test

import (
	"fmt"
	"runtime"
	"testing"
	"time"

	"github.com/slotscope/slotscope/engine/lab"
)

func BenchmarkIdle(b *testing.B) {
	for _, masters := range []int{3, 50} {
		b.Run(fmt.Sprint(2*masters, "-nodes"), func(b *testing.B) {
			l := play(b, fmt.Sprintf("cluster masters=%d\nwait 30s", masters), lab.Options{})
			for b.Loop() {
				exec(b, l, "wait 1m")
			}
			b.ReportMetric(float64(b.N)*time.Minute.Seconds()/b.Elapsed().Seconds(), "x-real-time")
		})
	}
}

func BenchmarkThousandNodes(b *testing.B) {
	for b.Loop() {
		play(b, "cluster masters=500\nat 15s", lab.Options{})
	}
	var memory runtime.MemStats
	runtime.ReadMemStats(&memory)
	b.ReportMetric(float64(memory.Sys)/(1<<20), "MiB")
}

func BenchmarkRewindTenMinutes(b *testing.B) {
	l := play(b, lab.Presets()[0].Text+"wait 1m\nkill n1\nwait 1m\nrestart n1\nat 10m", lab.Options{Watch: true})
	for b.Loop() {
		seek(b, l, now(l)-time.Millisecond)
	}
}

// The time for each simulated minute, and the memory, should not grow with the length of the run.
func BenchmarkLongRun(b *testing.B) {
	for _, minutes := range []int{6, 60} {
		b.Run(fmt.Sprint(minutes, "-minutes"), func(b *testing.B) {
			var memory runtime.MemStats
			for b.Loop() {
				l := lab.Open(parse(b, lab.Presets()[0].Text), lab.Options{Watch: true})
				exec(b, l, fmt.Sprint("wait ", minutes, "m"))
				runtime.GC()
				runtime.ReadMemStats(&memory)
				l.Close()
			}
			b.ReportMetric(float64(memory.HeapAlloc)/(1<<20), "MiB")
		})
	}
}
