package admin

import (
	"net/netip"
	"regexp"
	"slices"

	"github.com/slotscope/slotscope/engine/internal/paste"
	"github.com/slotscope/slotscope/engine/internal/procedure"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/internal/roster"
	"github.com/slotscope/slotscope/engine/say"
)

// presentAddress is the node where it is known to run, or nil. What a node that
// is cut off says of itself does not count if others miss it there: it keeps
// its old IP until it is next met.
func (d *doctor) presentAddress(n *procedure.Node) *procedure.Node {
	at := running(n)
	missedThere := func(v view) bool {
		e := v.lineFor(n)
		return e != nil && e.Flags.Has(roster.Missed) && e.Addr == at.Addr
	}
	if at == nil || !d.live && slices.ContainsFunc(d.views, missedThere) {
		return nil
	}
	return at
}

func (d *doctor) cutOff() {
	alone := slices.DeleteFunc(slices.Clone(d.views), func(v view) bool { return !v.alone })
	if len(alone) == 0 {
		return
	}
	var names, meetings []string
	var evidence []say.Message
	for _, v := range alone {
		names = append(names, v.writer.String())
		others := d.Where(func(n *procedure.Node) bool { return v.Flagged(n.ID, roster.Missed) })
		evidence = append(evidence, say.New("%s flags every other node fail?, fail or noaddr: %v", v.writer.String(), say.List(procedure.Names(others))))
		for _, n := range others {
			// If none reaches any other, one node's meetings are enough: gossip does the rest.
			if len(alone) < len(d.views) || v.writer == alone[0].writer {
				meetings = append(meetings, d.redisCLI(running(v.writer), meet(d.presentAddress(n))))
			}
		}
	}
	problem := say.New("%s reaches nobody: it is cut off, or every address has changed", names[0])
	if len(names) > 1 {
		problem = say.New("%v reach nobody: they are cut off, or every address has changed", say.List(names))
	}
	d.find("cut-off", "meet", problem, evidence,
		harmless("meet", say.New("if the nodes came back at new addresses, as pods do, introduce each of the others at its present one"), slices.Compact(meetings)...),
		harmless("open-bus", say.New("if the addresses are right, open the bus ports in both directions")),
		harmless("restart", say.New("if the others are down, start them again with their data and their nodes.conf")))
}

// moved makes a finding if n runs at another address than some nodes dial, and reports whether it did.
func (d *doctor) moved(n *procedure.Node) bool {
	at := running(n)
	if at == nil || at.Addr.IP == "" || d.live && n.Err != nil && n.View != nil {
		return false
	}
	var evidence []say.Message
	for _, v := range d.trusted() {
		e := v.lineFor(n)
		if e == nil || !e.Flags.Has(roster.PFail|roster.Fail) || e.Flags.Has(roster.NoAddr) || e.Addr == at.Addr {
			continue
		}
		evidence = append(evidence, say.New("%v still dials it at %s, and flags it %s", v.owner, resp.Printable(e.Addr.String()), (e.Flags&roster.Missed).String()))
	}
	if len(evidence) > 0 {
		d.find("changed-address", "meet", say.New("A node has moved to %s, and not every node has heard", at.String()), append(evidence, d.sighting(n)...), d.reintroduce(n))
	}
	return len(evidence) > 0
}

// swappedWith is the node that has lost n's address as n has lost its, or nil.
// Each then dials the other, and hears itself.
func (d *doctor) swappedWith(n *procedure.Node) *procedure.Node {
	for _, v := range d.trusted() {
		if n.View != nil && v.writer != nil && v.Flagged(n.ID, roster.NoAddr) && n.View.Flagged(v.writer.ID, roster.NoAddr) {
			return v.writer
		}
	}
	return nil
}

func (d *doctor) staleAddresses() {
	for _, n := range d.Heard() {
		own := n.View.Myself().Addr
		i := slices.IndexFunc(d.views, func(v view) bool { e := v.lineFor(n); return e != nil && procedure.Reaches(*e) && e.Addr == n.Addr })
		// Nodes that share a host reach each other by loopback, whatever others call them.
		if i < 0 || own.IP == "" || own.IP == n.Addr.IP || paste.Masked(own.IP) || paste.Loopback(n.Addr.IP) && !paste.Loopback(own.IP) {
			continue
		}
		d.find("stale-address", "smart-clients", say.New("%s gives itself an old address, and clients that ask it for the slots are sent there", n.String()),
			[]say.Message{say.New("its own line says %s", resp.Printable(own.String())), say.New("%v reaches it at %s", d.views[i].owner, n.String())},
			harmless("meet", say.New("have another node meet it: a node learns its own IP from a MEET"), d.redisCLI(d.views[i].writer, meet(n))),
			d.announce(n))
	}
}

// announce has a node give out the address that the reader fills in.
func (d *doctor) announce(n *procedure.Node) Step {
	port := "cluster-announce-port"
	if d.tls {
		port = "cluster-announce-tls-port"
	}
	return disruptive("announce", say.New("have it announce the address at which clients reach it"), say.New("a wrong address cuts it off from the other nodes too"),
		d.redisCLI(n, "CONFIG SET cluster-announce-ip PRESENT_IP "+port+" PRESENT_PORT"))
}

// loopback finds nodes that announce it to a cluster, or to a caller, that is on another machine.
func (d *doctor) loopback() {
	local := d.Where(func(n *procedure.Node) bool { return paste.Loopback(n.Addr.IP) && !n.Flags.Has(roster.Handshake) })
	remote := d.Where(func(n *procedure.Node) bool {
		return n.Addr.IP != "" && !paste.Loopback(n.Addr.IP) && !n.Flags.Has(roster.Handshake) && impossible(n).IsZero()
	})
	if len(local) == 0 || len(remote) == 0 && !d.askedRemotely {
		return
	}
	evidence := []say.Message{say.New("on loopback: %v", say.List(procedure.Names(local)))}
	if len(remote) > 0 {
		evidence = append(evidence, say.New("not on loopback: %v", say.List(procedure.Names(remote))))
	}
	step := d.announce(nil)
	step.Commands = nil
	for _, n := range local {
		step.Commands = append(step.Commands, d.redisCLI(n, "CONFIG SET cluster-announce-ip PRESENT_IP"))
	}
	step.action = say.New("on the machine of each, set cluster-announce-ip to the address at which clients reach it, and keep that in its redis.conf")
	d.find("loopback-address", "moved", say.New("Nodes announce loopback, so a client on another machine is redirected to its own"), evidence, step)
}

var (
	hostName = regexp.MustCompile(`^[A-Za-z0-9][\w.-]*$`)
	// onlyDigits is what no host name looks like.
	onlyDigits = regexp.MustCompile(`^[\d.]+$`)
)

// impossible says why nobody can dial a node's address. It is zero if they might.
func impossible(n *procedure.Node) say.Message {
	ip, err := netip.ParseAddr(n.Addr.IP)
	switch shown := resp.Quote(n.Addr.IP); {
	case n.Addr.IP == "" || n.Flags.Has(roster.NoAddr) || paste.Masked(n.Addr.IP):
	case err != nil && (!hostName.MatchString(n.Addr.IP) || onlyDigits.MatchString(n.Addr.IP)):
		return say.New("%s is neither an IP address nor a host name; look for a variable that was not expanded, or a slip, in cluster-announce-ip", shown)
	case ip.IsUnspecified():
		return say.New("%s is for listening on every address, as in bind, and names no machine", shown)
	case ip.IsMulticast() || n.Addr.IP == "255.255.255.255":
		return say.New("%s is for a group of machines, and takes no connection", shown)
	case n.Addr.Port == 0:
		return say.New("%s is announced with port 0", shown)
	}
	return say.Message{}
}

func (d *doctor) impossibleAddresses() {
	for _, n := range d.Survey.Nodes {
		if why := impossible(n); !why.IsZero() && !n.Flags.Has(roster.Handshake) {
			d.find("impossible-address", "never-joins", say.New("A node announces an address that cannot be one"),
				[]say.Message{say.New("its id is %s", n.ID), why}, d.announce(n.Elsewhere))
		}
	}
}
