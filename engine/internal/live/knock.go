package live

import (
	"net"
	"time"

	"github.com/slotscope/slotscope/engine/internal/host"
)

// Knocked listens for a moment at an address where nobody does, and reports whether
// another program dialled it. That one has its connection reset, as by a server
// that has died again, and redials counts how often it then dialled again within
// quick. Like Run, it frees the lock meanwhile.
func (w *World) Knocked(at host.Addr, length, quick time.Duration) (knocked bool, redials int) {
	w.Unlock()
	defer w.Lock()
	listener, err := net.ListenTCP("tcp4", &net.TCPAddr{IP: net.ParseIP(at.IP), Port: at.Port})
	if err != nil {
		return false, 0
	}
	d := &door{listener: listener}
	defer d.close()
	if !d.admit(length) {
		return false, 0
	}
	// Meanwhile a process of this world has noted its own connection.
	d.settle()
	w.Lock()
	knocked = w.diallers[addrOf(d.held[0].RemoteAddr())] == ""
	if w.Unlock(); !knocked {
		return false, 0
	}
	return true, d.redials(quick)
}

// door keeps its callers waiting, so that a new one must be the one that was just sent away.
type door struct {
	listener *net.TCPListener
	held     []*net.TCPConn
}

func (d *door) admit(within time.Duration) bool {
	_ = d.listener.SetDeadline(time.Now().Add(within))
	caller, err := d.listener.AcceptTCP()
	if err == nil {
		d.held = append(d.held, caller)
	}
	return err == nil
}

// settle reports whether nobody came unprompted.
func (d *door) settle() (quiet bool) {
	const most = 200
	before := len(d.held)
	for len(d.held) < most {
		if !d.admit(2 * time.Millisecond) {
			break
		}
	}
	return len(d.held) == before && before < most
}

// redials allows for a few slow ones, which a busy machine makes.
func (d *door) redials(quick time.Duration) (count int) {
	const most, mostSlow = 25, 4
	for slow := 0; count < most && slow < mostSlow; {
		began := time.Now()
		reset(d.held[0])
		if d.held = d.held[1:]; !d.admit(4 * quick) {
			break
		}
		if prompt := time.Since(began) < quick; d.settle() && prompt {
			count++
		} else {
			slow++
		}
	}
	return count
}

func (d *door) close() {
	_ = d.listener.Close()
	for _, caller := range d.held {
		reset(caller)
	}
}

func reset(c *net.TCPConn) { _, _ = c.SetLinger(0), c.Close() }
