package fleet

import (
	"cmp"
	"slices"

	"github.com/slotscope/slotscope/engine/internal/client"
	"github.com/slotscope/slotscope/engine/internal/host"
	"github.com/slotscope/slotscope/engine/internal/roster"
	"github.com/slotscope/slotscope/engine/lab/internal/syntax"
)

// An address is a loopback port. It names a node only while that node has it.

// tenancy is an address that a node had until some time.
type tenancy struct {
	addr   host.Addr
	member *Member
	until  host.Time
}

// at returns the node that a connection to addr would reach now, or nil.
func (ms *Members) at(addr host.Addr) *Member {
	switch b := ms.fleet.backend; addr.IP {
	case "", b.announce:
		addr.IP = cmp.Or(b.ip, host.Loopback)
	case "localhost":
		addr.IP = host.Loopback
	}
	if m := ms.byAddr[addr]; m != nil || !ms.fleet.isGateway(addr.IP) {
		return m
	}
	port, _ := ms.forward(addr)
	return ms.byAddr[host.Addr{IP: ms.fleet.backend.ip, Port: port}]
}

// Advertised is the node's address as clients and other nodes are told it.
func (m *Member) Advertised() host.Addr {
	return host.Addr{IP: cmp.Or(m.fleet.backend.announce, m.Addr.IP), Port: m.Addr.Port}
}

// FindAt returns the node that had an address at some time, or nil.
func (ms *Members) FindAt(addr host.Addr, t host.Time) *Member {
	for _, was := range ms.tenancies {
		if was.addr == addr && t < was.until {
			return was.member
		}
	}
	return ms.at(addr)
}

// NameAt is NameOf for an address as it was at some time.
func (ms *Members) NameAt(addr host.Addr, t host.Time) string {
	return nameOr(ms.FindAt(addr, t), "", addr)
}

// WhoLeft returns the node that last gave up an address, or nil.
func (ms *Members) WhoLeft(addr host.Addr) *Member {
	for _, was := range slices.Backward(ms.tenancies) {
		if was.addr == addr && was.member != nil {
			return was.member
		}
	}
	return nil
}

// Misled returns the event that made a hop's address the wrong one for a client, or zero.
func (ms *Members) Misled(hop *client.Hop) int {
	switch m, former := ms.at(hop.To), ms.WhoLeft(hop.To); {
	case m != nil && m.Foreign:
		return m.MovedID
	case hop.Err == nil:
	case ms.Hidden(hop.To):
		return m.NAT.EventID
	case m == nil && former != nil:
		return former.MovedID
	}
	return 0
}

// handOver gives an address to a node, or with nil to nobody.
func (ms *Members) handOver(addr host.Addr, m *Member) {
	ms.tenancies = append(ms.tenancies, tenancy{addr, ms.byAddr[addr], ms.fleet.World.Now()})
	delete(ms.byAddr, addr)
	// Outside cluster mode the address is also the id.
	delete(ms.byID, addr.String())
	if m != nil {
		ms.place(m, addr)
	}
}

func (ms *Members) place(m *Member, addr host.Addr) {
	m.Addr, m.Settings.Port, ms.byAddr[addr] = addr, addr.Port, m
	if !m.Settings.Cluster.Enabled {
		ms.byID[addr.String()] = m
	}
}

// relocate gives each of some stopped nodes the address at its place in to.
func (ms *Members) relocate(nodes []*Member, to []host.Addr) {
	for _, m := range nodes {
		// A rewritten config file holds the old port.
		m.adoptRewrite()
		m.Left = m.Addr
		ms.handOver(m.Addr, nil)
	}
	for i, m := range nodes {
		ms.handOver(to[i], m)
	}
}

// freshAddrs finds an address for each node that no node has had.
func (f *Fleet) freshAddrs(nodes []*Member) ([]host.Addr, error) {
	var addrs []host.Addr
	for _, m := range nodes {
		used := func(port int) bool {
			addr := host.Addr{IP: f.backend.ip, Port: port}
			return f.Members.byAddr[addr] != nil || f.Members.WhoLeft(addr) != nil || slices.Contains(addrs, addr)
		}
		port, err := f.backend.freshPort(slices.Index(f.Members.all, m), used)
		if err != nil {
			return nil, err
		}
		addrs = append(addrs, host.Addr{IP: f.backend.ip, Port: port})
	}
	return addrs, nil
}

// simulatedPort keeps a node's last digits where it can: 30001 moves to 31001.
func (b *Backend) simulatedPort(index int, used func(int) bool) (int, error) {
	// Above these lie the bus ports, whose own would meet the ports of outgoing connections.
	const rounds = roster.BusPortOffset/syntax.MaxNodes - 2
	for k := range rounds * syntax.MaxNodes {
		if port := b.firstPort + (1+k%rounds)*syntax.MaxNodes + (index+k/rounds)%syntax.MaxNodes; !used(port) {
			return port, nil
		}
	}
	return 0, syntax.Mistakef("every address has been used; a run can have %d moves", rounds*syntax.MaxNodes)
}

// unplace takes back the address that a node was added with, and has never used.
func (ms *Members) unplace(m *Member) {
	delete(ms.byAddr, m.Addr)
	delete(ms.byID, m.Addr.String())
}
