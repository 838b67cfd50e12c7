package live

import (
	"fmt"
	"os"
	"runtime"
	"runtime/metrics"

	"github.com/slotscope/slotscope/engine/internal/host"
)

func usage() host.Usage {
	heap := []metrics.Sample{{Name: "/memory/classes/heap/objects:bytes"}, {Name: "/memory/classes/total:bytes"}}
	metrics.Read(heap)
	u := host.Usage{PID: os.Getpid(), OS: runtime.GOOS + " " + runtime.GOARCH, HeapBytes: int64(heap[0].Value.Uint64()), RSSBytes: int64(heap[1].Value.Uint64())}
	u.Executable, _ = os.Executable()
	u.UserCPU, u.SystemCPU = cpuTimes()
	if statm, err := os.ReadFile("/proc/self/statm"); err == nil {
		var size, resident int64
		if _, err := fmt.Sscan(string(statm), &size, &resident); err == nil {
			u.RSSBytes = resident * int64(os.Getpagesize())
		}
	}
	return u
}
