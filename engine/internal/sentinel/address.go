package sentinel

import (
	"math"
	"net/netip"
	"strings"

	"github.com/slotscope/slotscope/engine/internal/host"
	"github.com/slotscope/slotscope/engine/internal/resp"
)

const (
	errBadHost   = resp.Error("ERR Invalid IP address or hostname specified")
	errBadPort   = resp.Error("ERR Invalid port")
	errPortRange = resp.Error("ERR Invalid port number.")
)

// address is where a server is. Both forms are kept, since one sentinel may
// know a server by its name and another by its IP.
type address struct {
	// Addr holds the name in place of an IP for as long as that does not resolve.
	host.Addr
	// hostname is what the address was given as, be it an IP.
	hostname string
}

func sameAddr(a, b address) bool {
	return a.Port == b.Port && (strings.EqualFold(a.IP, b.IP) || strings.EqualFold(a.hostname, b.hostname))
}

func isIP(text string) bool {
	_, err := netip.ParseAddr(text)
	return err == nil
}

// locate looks a name up only under resolve-hostnames.
func (s *Sentinel) locate(hostname string, port int) address {
	a := address{host.Addr{IP: hostname, Port: port}, hostname}
	if s.options.resolveHostnames && !isIP(hostname) {
		if ip, found := s.host.Resolve(hostname); found {
			a.IP = ip
		}
	}
	return a
}

// parseAddr takes a name that does not resolve yet: its server may be down for now.
func (s *Sentinel) parseAddr(hostname, port string) (address, error) {
	number, isNumber := resp.ParseInt(port)
	switch {
	case !isNumber:
		return address{}, errBadPort
	case !isIP(hostname) && !s.options.resolveHostnames, resp.JoinWords([]string{hostname}) != hostname, strings.Contains(hostname, ","):
		return address{}, errBadHost
	case number < 1 || number > math.MaxUint16:
		return address{}, errPortRange
	}
	return s.locate(hostname, int(number)), nil
}

// relocate follows a name to its present IP, before a dial.
func (in *instance) relocate() {
	if now := in.group.sentinel.locate(in.addr.hostname, in.addr.Port); isIP(now.IP) {
		in.addr = now
	}
}

// shown is an address as clients, servers, other sentinels and the file are given it.
func (s *Sentinel) shown(a address) host.Addr {
	if s.options.announceHostnames {
		return host.Addr{IP: a.hostname, Port: a.Port}
	}
	return a.Addr
}

func (in *instance) shown() host.Addr { return in.group.sentinel.shown(in.addr) }
