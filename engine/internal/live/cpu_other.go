//go:build !unix

package live

import "time"

func cpuTimes() (user, system time.Duration) { return 0, 0 }
