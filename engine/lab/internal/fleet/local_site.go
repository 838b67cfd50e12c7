//go:build !js

package fleet

import (
	"cmp"
	"errors"
	"net"
	"net/netip"
	"regexp"
	"slices"
	"strings"
	"syscall"

	"github.com/slotscope/slotscope/engine/internal/host"
	"github.com/slotscope/slotscope/engine/internal/live"
	"github.com/slotscope/slotscope/engine/internal/ports"
	"github.com/slotscope/slotscope/engine/lab/internal/syntax"
	"github.com/slotscope/slotscope/engine/say"
)

// site is where on this machine the nodes are.
type site struct {
	// bind is what they listen on. ip and announce are the Backend's.
	bind, ip, announce string
	// unprotected lets other machines in without a password.
	unprotected bool
	// caveat is what has to be true elsewhere, and cannot be checked from here.
	caveat say.Message
}

// ownIPs lists this machine's addresses.
func ownIPs() (ips []netip.Addr) {
	addrs, _ := net.InterfaceAddrs()
	for _, addr := range addrs {
		if prefix, err := netip.ParsePrefix(addr.String()); err == nil {
			ips = append(ips, prefix.Addr())
		}
	}
	return ips
}

// site judges the addresses. It opens no socket, so nothing is exposed on the way to a refusal.
func (local LocalOptions) site(changes []syntax.Setting, own func() []netip.Addr) (site, error) {
	isOwn := func(ip netip.Addr) bool { return ip.IsLoopback() || slices.Contains(own(), ip) }
	bind, err := netip.ParseAddr(cmp.Or(unalias(local.Bind), host.Loopback))
	password := ""
	for _, change := range changes {
		if change.Name == "requirepass" {
			password = change.Value
		}
	}
	switch {
	case err != nil || !bind.Is4():
		return site{}, syntax.Mistakef("cannot bind %q: give one IPv4 address with no port, or 0.0.0.0 for all", local.Bind)
	case !bind.IsUnspecified() && !isOwn(bind):
		return site{}, syntax.Mistakef("cannot bind %v: it is no address of this machine. For one that only leads here, bind 0.0.0.0 and give it to --announce", bind)
	case !bind.IsLoopback() && password == "" && !local.NoPassword:
		return site{}, syntax.Mistakef("whoever reaches %v could read and change everything: give a --password, or say --no-password", bind)
	}
	at := site{bind: bind.String(), ip: bind.String(), unprotected: !bind.IsLoopback() && password == ""}
	if bind.IsUnspecified() {
		at.ip = host.Loopback
	}
	announce := cmp.Or(unalias(local.Announce), at.ip)
	if announce != host.Loopback || at.ip != host.Loopback {
		at.announce = announce
	}
	at.caveat, err = local.judgeAnnounced(announce, bind, isOwn)
	return at, err
}

func unalias(name string) string {
	if ip, found := host.ResolveLocal(name); found {
		return ip
	}
	return name
}

// hostName fits the 45 bytes that the cluster bus has for an address. Its last part starts as no number does.
var hostName = regexp.MustCompile(`^([\w-]+\.)*[A-Za-z][\w-]*$`)

func (local LocalOptions) judgeAnnounced(announce string, bind netip.Addr, isOwn func(netip.Addr) bool) (caveat say.Message, err error) {
	const longest = 45
	ip, _ := netip.ParseAddr(announce)
	switch {
	case !ip.Is4() && (!hostName.MatchString(announce) || len(announce) > longest):
		return caveat, syntax.Mistakef("cannot announce %q: give an IPv4 address, or a host name of up to %d characters, with no port", announce, longest)
	case ip.IsUnspecified() || ip.IsMulticast() || strings.HasSuffix(announce, ".invalid"):
		return caveat, syntax.Mistakef("cannot announce %s: no client can connect to it. Give the address by which clients know this machine", announce)
	case bind.IsUnspecified() && local.Announce == "":
		return say.New("clients are redirected to %s, which works only here or through published ports; for others, give --announce", announce), nil
	case ip == bind, ip.IsValid() && bind.IsUnspecified() && isOwn(ip):
		return caveat, nil
	// A container's loopback may stand for its host's, where its ports are published.
	case ip.IsValid() && (bind.IsLoopback() || isOwn(ip) && !ip.IsLoopback()):
		return caveat, syntax.Mistakef("cannot announce %s: the nodes listen only on %v, so no redirect could be followed. Give --bind too", announce, bind)
	case local.Server != "":
		return caveat, syntax.Mistakef("cannot announce %s: %s dials what it announces, so that must be an IP on which it listens", announce, local.Server)
	case bind.IsUnspecified():
		return say.New("clients are redirected to %s: where they run, it has to lead to this machine", announce), nil
	}
	return say.New("clients are redirected to %s: where they run, it has to lead to %v on this machine", announce, bind), nil
}

// ErrPortBusy matches the error of a node whose port another program has.
var ErrPortBusy = say.Errorf("is in use by another program")

// launcher puts each node at the site, whatever was saved with it, and refuses one that could not work there.
func (at site) launcher(launch func(*Fleet, *Member) (instance, error), changes []syntax.Setting) func(*Fleet, *Member) (instance, error) {
	return func(f *Fleet, m *Member) (instance, error) {
		s := m.Settings
		if s.Bind = []string{at.bind}; at.bind != host.Loopback {
			s.ProtectedMode = !at.unprotected
		}
		s.Cluster.AnnounceIP, s.Replication.AnnounceIP = cmp.Or(s.Cluster.AnnounceIP, at.announce), cmp.Or(s.Replication.AnnounceIP, at.announce)
		err := errors.Join(at.checkPort(m.Addr.Port), f.checkAnnounced(m, changes))
		if err == nil {
			err = at.checkPort(m.busPort())
		}
		if err != nil {
			return nil, err
		}
		return launch(f, m)
	}
}

func (at site) checkPort(port int) error {
	if port > 65535 {
		return say.Errorf("it would need port %d, and the highest is 65535 (a bus port is 10000 above the node's own)", port)
	}
	listener, err := ports.Listen("tcp4", at.bind, port)
	switch {
	case err == nil:
		return listener.Close()
	case at.bind != host.Loopback && errors.Is(err, syscall.EADDRNOTAVAIL):
		return say.Errorf("cannot listen on %s: %w", at.bind, live.Cause(err))
	}
	return say.Errorf("port %d %w", port, ErrPortBusy)
}

// checkAnnounced refuses an option by which the nodes would lose each other as soon as they had formed.
func (f *Fleet) checkAnnounced(m *Member, changes []syntax.Setting) error {
	if !f.Forming() || len(f.Members.all) == 1 {
		return nil
	}
	s, wrong := m.Settings, m.Misannounces()
	if f.Shape == SentinelShape && s.Replication.MasterPort != 0 {
		if f.Members.at(host.Addr{IP: s.Replication.AnnounceIP, Port: m.Addr.Port}) != m {
			wrong = "replica-announce-ip"
		} else if cmp.Or(s.Replication.AnnouncePort, m.Addr.Port) != m.Addr.Port {
			wrong = "replica-announce-port"
		}
	}
	if s.Cluster.Enabled && s.Cluster.PreferredEndpointType == "hostname" && s.Cluster.AnnounceHostname == "" {
		wrong = "cluster-preferred-endpoint-type"
	}
	if !slices.ContainsFunc(changes, func(change syntax.Setting) bool { return change.Name == wrong }) {
		return nil
	}
	return syntax.Mistakef("with %s=%s it would announce an address that does not lead to it; it listens at %s. Use --bind and --announce", wrong, s.Get(wrong), m.Addr.String())
}
