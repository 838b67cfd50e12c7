// Package host is the boundary between the engine and the world.
//
// A node is a single-threaded state machine. Its Host tells it the time, calls
// it when bytes arrive or a timer fires, and acts on its requests to send,
// dial and persist. A host never runs two callbacks at once and never calls
// back from inside a request. The simulator and the real network both
// implement Host, and a node cannot tell which one it has.
package host

import (
	"math/rand/v2"
	"time"
)

// Time is microseconds since the Unix epoch.
type Time int64

// Milli returns the time in Unix milliseconds, the unit of Redis's own rules.
func (t Time) Milli() int64 { return int64(t) / 1000 }

// Add returns the time d later.
func (t Time) Add(d time.Duration) Time { return t + Time(d/time.Microsecond) }

// Sub returns the time from u to t.
func (t Time) Sub(u Time) time.Duration { return time.Duration(t-u) * time.Microsecond }

// FromMilli converts Unix milliseconds.
func FromMilli(ms int64) Time { return Time(ms * 1000) }

// Host is everything a process can ask of the world.
type Host interface {
	// Now stands still during one callback.
	Now() Time
	// Elapsed is a stopwatch that runs during a callback too, where work takes
	// time. It is for reports, and to tell whether work takes time at all.
	Elapsed() time.Duration
	// Rand is the process's only source of randomness.
	Rand() *rand.Rand
	// NewTimer returns a stopped timer that calls fire.
	NewTimer(fire func()) Timer
	// Listen calls accept for each connection to port. Opened is not called
	// on the handler that it returns.
	Listen(port int, accept func(Conn) Handler) error
	// Unlisten closes a port of the process. Its connections stay open.
	Unlisten(port int)
	// Bind sets the addresses that Listen uses from now on.
	Bind(addresses []string)
	// Dial starts a connection. The handler hears Opened, or Closed if it
	// fails. Bytes sent before then wait for it.
	Dial(to Addr, h Handler) Conn
	// Resolve returns the IP of a host name. The process waits for it, so it
	// is for a sentinel under resolve-hostnames alone.
	Resolve(name string) (ip string, found bool)
	// Disk is the process's working directory.
	Disk() Disk
	// Usage reports on the operating-system process, for INFO.
	Usage() Usage
	// Exit ends the process once the current callback returns, after what has
	// been sent is delivered. A nil error is a clean stop.
	Exit(err error)
}

// Timer calls its function once for each Reset that runs out.
type Timer interface {
	Reset(after time.Duration)
	Stop()
}

// Conn is one TCP connection: ordered bytes that may be delayed, stalled or
// cut off, never reordered.
type Conn interface {
	// Send copies data and never blocks.
	Send(data []byte)
	// Unsent is the number of bytes that the peer has not yet taken.
	Unsent() int
	// Close delivers what was sent, then closes. The handler hears no more.
	Close()
	// Abort is Close without waiting: what the peer has not taken may be lost.
	Abort()
	Local() Addr
	Remote() Addr
}

// Handler hears what happens on one connection.
type Handler interface {
	Opened()
	// Received may not keep data after it returns.
	Received(data []byte)
	// Closed means that the peer closed, or that the connection failed.
	Closed(err error)
}

// Disk holds a process's files. A missing file gives fs.ErrNotExist.
type Disk interface {
	Read(name string) ([]byte, error)
	// Replace is atomic and durable: after a crash the file is whole, old or new.
	Replace(name string, data []byte) error
	// Append creates the file if need be. A crash may lose what Sync has not
	// followed. After an error the file is as it was.
	Append(name string, data []byte) error
	Sync(name string) error
	// Remove succeeds if the file is already gone.
	Remove(name string) error
}

// Usage describes the operating-system process. A simulated one has only a PID.
type Usage struct {
	PID        int
	OS         string
	Executable string
	HeapBytes  int64
	RSSBytes   int64
	// UserCPU and SystemCPU are zero where the system does not tell.
	UserCPU, SystemCPU time.Duration
}
