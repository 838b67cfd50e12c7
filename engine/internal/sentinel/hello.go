package sentinel

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/slotscope/slotscope/engine/internal/event"
	"github.com/slotscope/slotscope/engine/internal/host"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/say"
)

// HelloChannel is where sentinels meet, on every server that they watch.
const HelloChannel = "__sentinel__:hello"

// hello is a sentinel's address, and its idea of who one group's master is.
type hello struct {
	from         address
	id           string
	currentEpoch uint64
	group        string
	master       address
	configEpoch  uint64
}

func (h hello) String() string {
	return fmt.Sprintf("%s,%d,%s,%d,%s,%s,%d,%d",
		h.from.IP, h.from.Port, h.id, h.currentEpoch, h.group, h.master.IP, h.master.Port, h.configEpoch)
}

func (s *Sentinel) parseHello(text string) (h hello, ok bool) {
	fields := strings.SplitN(text, ",", 9)
	if len(fields) != 8 || !isID(fields[2]) {
		return hello{}, false
	}
	var errs [4]error
	h.id, h.group = fields[2], fields[4]
	h.from, errs[0] = s.parseAddr(fields[0], fields[1])
	h.currentEpoch, errs[1] = parseEpoch(fields[3])
	h.master, errs[2] = s.parseAddr(fields[5], fields[6])
	h.configEpoch, errs[3] = parseEpoch(fields[7])
	return h, errs == [4]error{}
}

// parseEpoch leaves room to count on from any epoch that it accepts.
func parseEpoch(text string) (uint64, error) { return strconv.ParseUint(text, 10, 63) }

func isID(text string) bool {
	return len(text) == host.IDLength && resp.JoinWords([]string{text}) == text
}

func (in *instance) sendHello() {
	g, s := in.group, in.group.sentinel
	from := host.Addr{IP: cmp.Or(s.options.announceIP, in.commands.conn.Local().IP), Port: cmp.Or(int(s.options.announcePort), s.settings.Port)}
	if from.IP == "" {
		// The connection has no address of its own until it opens.
		return
	}
	h := hello{
		from: address{Addr: from}, id: s.id, currentEpoch: s.currentEpoch,
		group: g.name, master: address{Addr: s.shown(g.announced())}, configEpoch: g.configEpoch,
	}
	in.send(func(reply resp.Value) {
		if reply.Err() == nil {
			in.publishedMs = s.nowMs()
		}
	}, "PUBLISH", HelloChannel, h.String())
}

func (in *instance) helloHeard(message resp.Value) {
	if message.Err() != nil {
		// SUBSCRIBE was refused, as for a wrong password. The server counts as disconnected until it is not.
		in.hellos.close()
		return
	}
	in.helloHeardMs = in.group.sentinel.nowMs()
	if items := message.Items; len(items) == 3 && items[0].Str == "message" {
		in.group.sentinel.Hello(items[2].Str)
	}
}

// Hello takes a hello, heard on a server or sent straight to this sentinel.
func (s *Sentinel) Hello(text string) {
	h, ok := s.parseHello(text)
	g, _ := s.group(h.group)
	if !ok || g == nil || h.id == s.id {
		return
	}
	peer := byAddr(g.peers, h.from)
	if peer == nil || peer.runID != h.id {
		if len(g.peers) >= maxMembers {
			return
		}
		peer = g.meet(h)
	}
	peer.opinion.helloMs = s.nowMs()
	s.raiseEpoch(h.currentEpoch)
	if h.configEpoch <= g.configEpoch {
		return
	}
	was := g.configEpoch
	if g.configEpoch = h.configEpoch; sameAddr(h.master, g.master.addr) {
		s.persist()
		return
	}
	peer.announce("+config-update-from")
	g.switchMaster(h.master, say.New("%s's hello has config epoch %d, which beats its own %d", peer.name(), h.configEpoch, was),
		event.Ref{Kind: event.PromotionSeen, Peer: s.events.Name("", h.master.Addr)})
}

func (g *group) meet(h hello) *instance {
	s := g.sentinel
	moved := slices.ContainsFunc(g.peers, func(peer *instance) bool { return peer.runID == h.id })
	if displaced := byAddr(g.peers, h.from); displaced != nil {
		displaced.announce("+sentinel-invalid-addr")
	}
	peer := g.addPeer(h.from, h.id)
	if moved {
		g.master.announce("+sentinel-address-switch", "ip", h.from.hostname, "port", h.from.Port, "for", h.id)
	} else {
		peer.announce("+sentinel")
	}
	s.persist()
	s.report(event.Event{Kind: event.Discovered, Peer: peer.name()},
		"%s learns of the sentinel %s from its hello, so a majority is now %d of %d", peer.name(), g.majority(), len(g.peers)+1)
	return peer
}
