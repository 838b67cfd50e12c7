package cluster

import (
	"cmp"
	"strings"

	"github.com/slotscope/slotscope/engine/internal/bus"
	"github.com/slotscope/slotscope/engine/internal/config"
	"github.com/slotscope/slotscope/engine/internal/dialect"
	"github.com/slotscope/slotscope/engine/internal/roster"
)

// aliases are what a node announces beside its address. Few nodes have any.
type aliases struct{ hostname, nodename, clientIPv4, clientIPv6 string }

func (p *peer) aliases() aliases {
	if p.announced == nil {
		return aliases{}
	}
	return *p.announced
}

func (s *State) setAliases(p *peer, a aliases) {
	if a != p.aliases() {
		p.announced, s.unsaved = &aliases{strings.Clone(a.hostname), strings.Clone(a.nodename), strings.Clone(a.clientIPv4), strings.Clone(a.clientIPv6)}, true
	}
}

// extend adds to a ping what its receiver can read.
func (s *State) extend(m *bus.Message, to *peer, b *buffers) {
	if m.TakesExtensions = s.settings.Has(dialect.NegotiatedExtensions); m.TakesExtensions && (to == nil || !to.is(roster.TakesExtensions)) {
		return
	}
	if a := s.myself.announced; a != nil {
		m.Hostname, m.Nodename, m.ClientIPv4, m.ClientIPv6 = []byte(a.hostname), []byte(a.nodename), []byte(a.clientIPv4), []byte(a.clientIPv6)
	}
	b.shardID = append(b.shardID[:0], s.myself.shardID()...)
	m.ShardID, m.Bans = b.shardID, s.bansToSpread()
}

// readAbilities notes what kinds of message a node can read.
func (s *State) readAbilities(sender *peer, m *bus.Message) {
	if m.TakesExtensions && s.settings.Has(dialect.NegotiatedExtensions) {
		sender.flags |= roster.TakesExtensions
	}
	if s.settings.Has(dialect.LightHeader) {
		sender.set(roster.TakesLightHeader, m.Flags.Has(roster.TakesLightHeader))
	}
}

func (s *State) readExtensions(sender *peer, e *bus.Extensions) {
	if sender.announced != nil || len(e.Hostname)+len(e.Nodename)+len(e.ClientIPv4)+len(e.ClientIPv6) > 0 {
		s.readAliases(sender, e)
	}
	if s.settings.Has(dialect.ShardIDs) {
		s.hearShardID(sender, e.ShardID)
	}
	if s.settings.Has(dialect.GossipedForget) {
		for _, ban := range e.Bans {
			s.hearBan(sender, ban)
		}
	}
}

// readAliases keeps the old one in place of any that could break a line of nodes.conf.
func (s *State) readAliases(sender *peer, e *bus.Extensions) {
	a := sender.aliases()
	take := func(alias *string, said []byte, valid func(string) bool) {
		if len(said) == 0 || valid(string(said)) {
			*alias = string(said)
		}
	}
	take(&a.hostname, e.Hostname, validHostname)
	if s.settings.Has(dialect.MoreAliases) {
		take(&a.nodename, e.Nodename, config.ValidNodename)
		take(&a.clientIPv4, e.ClientIPv4, validIP)
		take(&a.clientIPv6, e.ClientIPv6, validIP)
	}
	s.setAliases(sender, a)
}

// clientIP is the address at which the client who asks is to find a node.
func (s *State) clientIP(p *peer) string {
	switch a := p.announced; {
	case a == nil:
		return p.addr.IP
	case s.server.AskedOverIPv6():
		return cmp.Or(a.clientIPv6, p.addr.IP)
	default:
		return cmp.Or(a.clientIPv4, p.addr.IP)
	}
}
