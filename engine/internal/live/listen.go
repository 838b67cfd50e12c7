package live

import (
	"context"
	"errors"
	"net"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/slotscope/slotscope/engine/internal/host"
	"github.com/slotscope/slotscope/engine/internal/ports"
)

// DialTCP opens a plain connection.
func DialTCP(ctx context.Context, to host.Addr) (net.Conn, error) {
	return new(net.Dialer).DialContext(ctx, "tcp", net.JoinHostPort(to.IP, strconv.Itoa(to.Port)))
}

// Listen reads the addresses as Redis's bind does: * is all, and a leading -
// marks one that the machine need not have.
func (p *process) Listen(port int, accept func(host.Conn) host.Handler) error {
	for _, bind := range p.bind {
		ip, optional := strings.CutPrefix(bind, "-")
		network := "tcp4"
		if ip = strings.TrimSuffix(ip, "*"); strings.Contains(ip, ":") {
			network = "tcp6"
		}
		listener, err := ports.Listen(network, ip, port)
		if err != nil && !optional {
			return Cause(err)
		}
		if err == nil {
			p.listeners = append(p.listeners, listener)
			go p.acceptFrom(listener, port, accept)
		}
	}
	p.world.listeners[port] = p.name
	return nil
}

func (p *process) Unlisten(port int) {
	p.listeners = slices.DeleteFunc(p.listeners, func(l net.Listener) bool {
		if addrOf(l.Addr()).Port != port {
			return false
		}
		_ = l.Close()
		return true
	})
}

func (p *process) Bind(addresses []string) { p.bind = addresses }

// Cause strips the operation and addresses that Go puts before a socket's error.
func Cause(err error) error {
	var op *net.OpError
	for errors.As(err, &op) || errors.Unwrap(err) != nil && op != nil {
		err = errors.Unwrap(err)
	}
	return err
}

func (p *process) acceptFrom(listener net.Listener, port int, accept func(host.Conn) host.Handler) {
	for {
		socket, err := listener.Accept()
		switch {
		case errors.Is(err, net.ErrClosed):
			return
		case err != nil:
			// Out of descriptors, most likely. Some will be closed.
			time.Sleep(50 * time.Millisecond)
			continue
		}
		if p.enter() {
			c := p.newConn(port)
			c.attach(socket)
			c.handler = accept(c)
			go c.read()
		} else {
			_ = socket.Close()
		}
		p.world.Unlock()
	}
}

func (p *process) Dial(to host.Addr, handler host.Handler) host.Conn {
	c := p.newConn(to.Port)
	c.handler, c.remote, c.dialled = handler, to, true
	c.release()
	return c
}

func (c *conn) startDial() {
	ctx, cancel := context.WithCancel(context.Background())
	c.cancelDial = cancel
	go func() {
		defer cancel()
		w := c.process.world
		socket, err := w.options.Dial(ctx, c.remote)
		c.process.enter()
		defer w.Unlock()
		switch {
		case err != nil:
			c.fail(Cause(err))
		case c.gone:
			_ = socket.Close()
		default:
			c.attach(socket)
			w.diallers[c.local] = c.process.name
			if c.release(); !c.closed {
				c.handler.Opened()
			}
			go c.read()
		}
	}()
}

func addrOf(addr net.Addr) host.Addr {
	tcp, _ := addr.(*net.TCPAddr)
	return host.Addr{IP: tcp.AddrPort().Addr().Unmap().String(), Port: tcp.Port}
}
