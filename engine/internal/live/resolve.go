package live

import (
	"context"
	"net"
	"net/netip"
	"slices"
	"time"

	"github.com/slotscope/slotscope/engine/internal/host"
)

// resolvePatience is short of the pause that sends a sentinel into TILT.
const resolvePatience = time.Second

// Resolve prefers IPv4, which servers listen on by default. A world whose dials
// are restricted asks no name server either.
func (p *process) Resolve(name string) (ip string, found bool) {
	if ip, found = host.ResolveLocal(name); found || !p.world.plainTCP {
		return ip, found
	}
	ctx, cancel := context.WithTimeout(context.Background(), resolvePatience)
	defer cancel()
	ips, err := net.DefaultResolver.LookupNetIP(ctx, "ip", name)
	if err != nil || len(ips) == 0 {
		return "", false
	}
	first := slices.IndexFunc(ips, func(ip netip.Addr) bool { return ip.Unmap().Is4() })
	return ips[max(first, 0)].Unmap().String(), true
}
