// Package live is a world of real sockets, real files and the real clock.
// Goroutines wait for input, and take the world's lock to hand it to a process.
package live

import (
	"context"
	"net"
	"path/filepath"
	"slices"
	"sync"
	"time"

	"github.com/slotscope/slotscope/engine/internal/host"
	"github.com/slotscope/slotscope/engine/internal/memdisk"
)

// Options adjust a World. The zero value listens on loopback and keeps no files.
type Options struct {
	// Bind lists the addresses to listen on, as Redis's bind setting does.
	Bind []string
	// Dir, if set, gets a folder for each disk.
	Dir string
	// Dial replaces plain TCP.
	Dial func(context.Context, host.Addr) (net.Conn, error)
}

// World implements host.World.
type World struct {
	options Options
	// plainTCP is false if Options.Dial was given.
	plainTCP bool
	mutex    sync.Mutex
	// thawed wakes the goroutines that hold input for a frozen process.
	thawed  *sync.Cond
	now     host.Time
	waiters []*waiter

	processes []*process
	routes    host.Routes
	watch     func(host.Packet)
	// listeners names the process that last listened on each port, and diallers
	// the one behind each outgoing connection's local address.
	listeners map[int]string
	diallers  map[host.Addr]string
}

// waiter is a call of Run.
type waiter struct {
	stop    func() bool
	stopped chan struct{}
}

// New returns an empty world.
func New(options Options) *World {
	if len(options.Bind) == 0 {
		options.Bind = []string{host.Loopback}
	}
	plainTCP := options.Dial == nil
	if plainTCP {
		options.Dial = DialTCP
	}
	w := &World{options: options, plainTCP: plainTCP, now: Now(), listeners: map[int]string{}, diallers: map[host.Addr]string{}}
	w.thawed = sync.NewCond(&w.mutex)
	return w
}

// Now reads the real clock.
func Now() host.Time { return host.Time(time.Now().UnixMicro()) }

// Lock takes the lock, and sets the time for what is done under it.
func (w *World) Lock() {
	w.mutex.Lock()
	w.now = Now()
}

// Unlock ends the calls of Run whose wait is over, and frees the lock.
func (w *World) Unlock() {
	if len(w.waiters) > 0 {
		w.waiters = slices.DeleteFunc(w.waiters, func(waiting *waiter) bool {
			over := waiting.stop != nil && waiting.stop()
			if over {
				close(waiting.stopped)
			}
			return over
		})
	}
	w.mutex.Unlock()
}

// Now returns the time at which the lock was taken.
func (w *World) Now() host.Time { return w.now }

// Run waits a moment even past its deadline, so that a loop around it cannot
// keep the lock from the processes.
func (w *World) Run(deadline host.Time, stop func() bool) {
	const shortest, longest = 200 * time.Microsecond, time.Hour
	mine := &waiter{stop, make(chan struct{})}
	w.waiters = append(w.waiters, mine)
	timer := time.NewTimer(max(min(deadline, w.now.Add(longest)).Sub(w.now), shortest))
	defer timer.Stop()
	w.Unlock()
	select {
	case <-mine.stopped:
	case <-timer.C:
	}
	w.Lock()
	w.waiters = slices.DeleteFunc(w.waiters, func(other *waiter) bool { return other == mine })
}

// NewDisk returns a folder in Options.Dir, or else a disk in memory.
func (w *World) NewDisk(name string) (host.Disk, error) {
	if w.options.Dir == "" {
		return new(memdisk.Disk), nil
	}
	return NewDisk(filepath.Join(w.options.Dir, name))
}

// SetRoutes implements host.World.
func (w *World) SetRoutes(routes host.Routes) {
	w.routes = routes
	for _, p := range w.processes {
		for c := range p.conns {
			c.release()
		}
	}
}

func (w *World) route(from, to string, port int) host.Route {
	if w.routes == nil {
		return host.Route{}
	}
	return w.routes(from, to, port)
}

// Watch implements host.World.
func (w *World) Watch(see func(host.Packet)) { w.watch = see }

// Close ends every process.
func (w *World) Close() {
	w.SetRoutes(nil)
	for _, p := range slices.Clone(w.processes) {
		p.Kill()
		for c := range p.conns {
			c.shut()
		}
	}
}
