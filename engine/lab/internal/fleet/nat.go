package fleet

import (
	"errors"
	"strings"

	"github.com/slotscope/slotscope/engine/internal/event"
	"github.com/slotscope/slotscope/engine/internal/host"
	"github.com/slotscope/slotscope/engine/lab/internal/record"
	"github.com/slotscope/slotscope/engine/lab/internal/syntax"
	"github.com/slotscope/slotscope/engine/say"
)

const (
	// simulatedGateway is an address that is kept for documentation.
	simulatedGateway = "203.0.113.1"
	// localGateway is another spelling of 127.0.0.1, so a server that is not
	// ours can announce it and still reach its peers, on this machine alone.
	localGateway = "127.1"
	// gatewayDomain ends every host name that stands for the gateway.
	gatewayDomain = ".example"
)

var errNotPublished = errors.New("connection refused")

// NAT says how a node that is behind the gateway is published there.
type NAT struct {
	// Offset is added to each of its ports.
	Offset  int
	EventID int
}

// Gateway is the IP at which clients reach the nodes that are behind NAT.
func (f *Fleet) Gateway() string {
	if f.backend.mode == Simulated {
		return simulatedGateway
	}
	return localGateway
}

func (f *Fleet) isGateway(ip string) bool {
	return f.backend.mode != Attached && (ip == f.Gateway() || strings.HasSuffix(ip, gatewayDomain))
}

// Public is where a client reaches the node.
func (m *Member) Public() host.Addr {
	if m.NAT == nil {
		return m.Addr
	}
	return host.Addr{IP: m.fleet.Gateway(), Port: m.Addr.Port + m.NAT.Offset}
}

// forward returns the loopback port to which the gateway passes a connection.
// A host name also leads to a node that is not behind it.
func (ms *Members) forward(to host.Addr) (port int, published bool) {
	for _, m := range ms.all {
		if port = to.Port + m.Addr.Port - m.Public().Port; (port == m.Addr.Port || port == m.busPort()) && (m.NAT != nil || to.IP != ms.fleet.Gateway()) {
			return port, true
		}
	}
	return 0, false
}

// Hidden reports whether addr is a node's own, and behind NAT: no client can reach it.
func (ms *Members) Hidden(addr host.Addr) bool {
	m := ms.at(addr)
	return m != nil && m.NAT != nil && !ms.fleet.isGateway(addr.IP)
}

// PutBehindNAT leaves clients only the gateway as a way to some nodes.
func (f *Fleet) PutBehindNAT(nodes []*Member, offset int) error {
	if offset != 0 && f.Polled() {
		return syntax.Unsupportedf("other ports need Slotscope's own nodes: no gateway can be put between other servers")
	}
	for _, m := range f.Members.all {
		if m.NAT != nil && m.NAT.Offset != offset {
			return syntax.Mistakef(`the gateway has offset=%d already; "nat off" removes it`, m.NAT.Offset)
		}
	}
	text := say.New("behind NAT: %v. Clients get through only at %s", syntax.Listed(NamesOf(nodes)), f.Gateway())
	if offset != 0 {
		text = say.New("%v, on ports that are %d higher", text, offset)
	}
	id := f.Log.Add(event.NAT, record.Event{Says: text})
	for _, m := range nodes {
		m.NAT = &NAT{offset, id}
	}
	f.Clients.severOutside()
	return nil
}

// EndNAT removes the gateway.
func (f *Fleet) EndNAT() error {
	behind := f.Members.Where(func(m *Member) bool { return m.NAT != nil })
	if len(behind) == 0 {
		return syntax.Mistakef("no node is behind NAT")
	}
	for _, m := range behind {
		m.NAT = nil
	}
	f.Log.Add(event.Healed, record.Event{Says: say.New("no more NAT: clients reach the nodes' own addresses")})
	f.Clients.severOutside()
	return nil
}

func (cs *Clients) severOutside() {
	for _, w := range cs.outside {
		w.Sever()
	}
}

// gated is a process whose connections pass the gateway, so that the world is
// never asked to dial the gateway's address or a name of it.
type gated struct {
	host.Process
	fleet *Fleet
	// outside is true for a client. Nodes and their operator are inside.
	outside bool
}

func (g gated) Dial(to host.Addr, handler host.Handler) host.Conn {
	switch b := g.fleet.backend; {
	case b.announce != "" && to.IP == b.announce:
		// What clients are told may mean nothing on this machine.
		to.IP = b.ip
	case g.fleet.isGateway(to.IP):
		if port, published := g.fleet.Members.forward(to); published {
			return g.Process.Dial(host.Addr{IP: b.ip, Port: port}, handler)
		}
		refusal := g.NewTimer(func() { handler.Closed(errNotPublished) })
		refusal.Reset(0)
		return deadEnd{to, refusal}
	case g.outside && g.fleet.Members.Hidden(to):
		// A private address is not refused. Nothing comes back at all.
		return deadEnd{to: to}
	}
	return g.Process.Dial(to, handler)
}

// Resolve leaves the announced name as it is, for Dial.
func (g gated) Resolve(name string) (ip string, found bool) {
	if name == g.fleet.backend.announce {
		return "", false
	}
	return g.Process.Resolve(name)
}

// deadEnd is a connection that never opens.
type deadEnd struct {
	to      host.Addr
	refusal host.Timer
}

func (d deadEnd) Send([]byte)       {}
func (d deadEnd) Unsent() int       { return 0 }
func (d deadEnd) Local() host.Addr  { return host.Addr{} }
func (d deadEnd) Remote() host.Addr { return d.to }
func (d deadEnd) Abort()            { d.Close() }

func (d deadEnd) Close() {
	if d.refusal != nil {
		d.refusal.Stop()
	}
}
