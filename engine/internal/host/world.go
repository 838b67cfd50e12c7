package host

import "time"

// World runs many processes and the network between them, and can break both.
// The lab drives one: the simulator, or real sockets and the real clock.
//
// One lock covers every process of a world. Callbacks run with it held, and
// so must every call to a World, a Process or anything they return.
type World interface {
	Lock()
	Unlock()
	Now() Time
	// Spawn starts a process on disk, which outlives it.
	Spawn(name string, disk Disk, exited func(error)) Process
	// NewDisk returns the disk for the processes called name.
	NewDisk(name string) (Disk, error)
	// SetRoutes replaces the rule for traffic between processes, for open
	// connections too. Bytes held up by an earlier rule move on if it allows.
	SetRoutes(Routes)
	// Watch reports each Send to see. Nil turns it off.
	Watch(see func(Packet))
	// Run lets time pass until the deadline, or until stop, which is asked
	// after callbacks, returns true. The lock is free while it waits.
	Run(deadline Time, stop func() bool)
	// Close ends every process.
	Close()
}

// Process is a Host that can be made to fail.
type Process interface {
	Host
	// Kill is SIGKILL: connections close and no callback runs again.
	Kill()
	// Freeze is SIGSTOP: connections stay open and are still accepted, but no
	// callback runs until Thaw.
	Freeze()
	Thaw()
}

// Routes says what happens to bytes that process from sends to process to, on
// a connection that was made to port. A program outside the world has no name.
type Routes func(from, to string, port int) Route

// Route is the state of the network in one direction.
type Route struct {
	// Cut holds bytes back without a word to either end, as a partition does.
	// A connection opens only once neither direction is cut.
	Cut bool
	// Delay is added to the network's own latency.
	Delay time.Duration
	// BytesPerSecond is the bandwidth of each connection, or zero for no limit.
	BytesPerSecond int64
}

// TimeFor is how long the route takes to send that many bytes.
func (r Route) TimeFor(size int) time.Duration {
	if r.BytesPerSecond == 0 {
		return 0
	}
	return time.Duration(int64(size)*1e6/r.BytesPerSecond) * time.Microsecond
}

// SocketBufferBytes is how much a system takes from a process for a link of
// limited bandwidth. It delivers that much even after an Abort.
const SocketBufferBytes = 256 << 10

// Packet is the bytes of one Send. Data is valid only while it is being seen.
type Packet struct {
	From, To string
	// Port is the port that the connection was made to.
	Port int
	// Request is true for bytes from the side that dialled.
	Request bool
	Data    []byte
	// Arrives is zero when the route is cut.
	Sent, Arrives Time
}
