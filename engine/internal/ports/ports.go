// Package ports finds free loopback ports for cluster nodes.
package ports

import (
	"errors"
	"math/rand/v2"
	"net"
	"strconv"
	"syscall"
	"time"

	"github.com/slotscope/slotscope/engine/internal/roster"
)

// Both these ports and their bus ports lie below the range from which systems
// pick the local ports of outgoing connections, so a stopped node's port is
// still free when it restarts.
const (
	lowest = 12000
	count  = 7000
)

// Reserve finds n consecutive free ports whose bus ports are free too, and
// keeps other callers, in any process, off them until release.
func Reserve(n int) (first int, release func(), err error) {
	for range 200 {
		first = lowest + rand.IntN(max(1, count-n))
		if release, ok := claim(first, n); ok {
			return first, release, nil
		}
	}
	return 0, nil, errors.New("found no free ports on 127.0.0.1")
}

// claim holds the UDP port of the same number as a lock, leaving the TCP port
// for the node.
func claim(first, n int) (release func(), ok bool) {
	var locks []*net.UDPConn
	release = func() {
		for _, lock := range locks {
			_ = lock.Close()
		}
	}
	for port := first; port < first+n; port++ {
		lock, err := net.ListenUDP("udp4", &net.UDPAddr{IP: loopback, Port: port})
		if err == nil {
			locks = append(locks, lock)
		}
		if err != nil || !Free(port) || !Free(port+roster.BusPortOffset) {
			release()
			return nil, false
		}
	}
	return release, true
}

var loopback = net.IPv4(127, 0, 0, 1)

// Free reports whether a server could listen on the loopback port now.
func Free(port int) bool {
	listener, err := Listen("tcp4", loopback.String(), port)
	return err == nil && listener.Close() == nil
}

// Listen gives a port that is in use a moment to come free: a child process
// holds a copy of every socket, even one since closed, until its program starts.
func Listen(network, ip string, port int) (net.Listener, error) {
	for pause := time.Millisecond; ; pause *= 2 {
		listener, err := net.Listen(network, net.JoinHostPort(ip, strconv.Itoa(port)))
		if !errors.Is(err, syscall.EADDRINUSE) || pause > 300*time.Millisecond {
			return listener, err
		}
		time.Sleep(pause)
	}
}
