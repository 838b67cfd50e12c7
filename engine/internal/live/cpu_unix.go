//go:build unix

package live

import (
	"syscall"
	"time"
)

func cpuTimes() (user, system time.Duration) {
	var used syscall.Rusage
	_ = syscall.Getrusage(syscall.RUSAGE_SELF, &used)
	return time.Duration(used.Utime.Nano()), time.Duration(used.Stime.Nano())
}
