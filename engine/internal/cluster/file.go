package cluster

import (
	"errors"
	"io/fs"
	"strings"
	"unique"

	"github.com/slotscope/slotscope/engine/internal/dialect"
	"github.com/slotscope/slotscope/engine/internal/host"
	"github.com/slotscope/slotscope/engine/internal/roster"
	"github.com/slotscope/slotscope/engine/say"
)

// Save writes nodes.conf.
func (s *State) Save() error {
	file := roster.Roster{CurrentEpoch: s.currentEpoch, LastVoteEpoch: s.lastVoteEpoch, Entries: make([]roster.Entry, 0, len(s.peers))}
	for _, p := range s.peers {
		if p.is(roster.Handshake) {
			continue
		}
		e := s.entry(p)
		if a := p.aliases(); s.settings.Has(dialect.ShardIDs) {
			e.Aux = &roster.Aux{ShardID: p.shardID(), Nodename: a.nodename, ClientIPv4: a.clientIPv4, ClientIPv6: a.clientIPv6}
		}
		file.Entries = append(file.Entries, e)
	}
	if err := s.host.Disk().Replace(s.settings.Cluster.ConfigFile, file.AppendFile(nil)); err != nil {
		return say.Errorf("cannot write %s: %w", s.settings.Cluster.ConfigFile, err)
	}
	s.unsaved = false
	return nil
}

// persist stops a node that cannot save, as Redis does: it could not keep its word.
func (s *State) persist() {
	if !s.unsaved || s.broken {
		return
	}
	if err := s.Save(); err != nil {
		s.broken = true
		s.host.Exit(err)
	}
}

func (s *State) load() error {
	name := s.settings.Cluster.ConfigFile
	data, err := s.host.Disk().Read(name)
	if errors.Is(err, fs.ErrNotExist) || err == nil && len(data) == 0 {
		s.myself, s.unsaved = s.addPeer(host.NewID(s.host.Rand()), host.Addr{}, 0, roster.Myself|roster.Master), true
		return nil
	}
	var file roster.Roster
	if err == nil {
		file, err = roster.Parse(string(data))
	}
	if err == nil {
		err = s.restore(&file)
	}
	if err != nil {
		return say.Errorf("cannot load %s: %w", name, err)
	}
	return nil
}

func (s *State) restore(file *roster.Roster) error {
	if file.Myself() == nil {
		return say.Errorf("no line is flagged myself")
	}
	s.currentEpoch, s.lastVoteEpoch, s.loadedMs = file.CurrentEpoch, file.LastVoteEpoch, s.now()
	for i := range file.Entries {
		e := &file.Entries[i]
		if s.byID(e.ID) != nil {
			return say.Errorf("node %s is listed twice", e.ID)
		}
		// The copies let the file's text go.
		p := s.addPeer(e.ID, host.Addr{IP: strings.Clone(e.Addr.IP), Port: e.Addr.Port}, e.BusPort, e.Flags)
		p.failedMs = s.loadedMs
		if err := s.restoreAliases(p, e); err != nil {
			return err
		}
		// The saved times say only whether there was one: the node has been away.
		if e.PingSent != 0 {
			p.pingSentMs = s.now()
		}
		if e.PongReceived != 0 {
			p.pongMs = s.now()
		}
		// A replica's line shows its master's epoch.
		if e.MasterID == "" || !p.is(roster.Myself) {
			p.configEpoch = e.ConfigEpoch
		}
		s.currentEpoch = max(s.currentEpoch, e.ConfigEpoch)
		for _, r := range e.Slots {
			s.slots.assign(r, p)
		}
	}
	s.myself = s.byID(file.Myself().ID)
	for i := range file.Entries {
		if e := &file.Entries[i]; s.byID(e.MasterID) != nil && e.MasterID != e.ID {
			s.byID(e.ID).follow(s.byID(e.MasterID))
		}
	}
	for _, open := range file.Myself().Open {
		if other := s.byID(open.PeerID); other != nil {
			s.open[open.Slot] = openSlot{other, open.Importing}
		}
	}
	if s.IsReplica() && !s.settings.Has(dialect.ReplicatedSetSlot) {
		// They are from a later dialect, and nothing here would ever close them.
		clear(s.open)
	}
	// A file of the other dialect is rewritten.
	s.unsaved = (file.Myself().Aux != nil) != s.settings.Has(dialect.ShardIDs)
	return nil
}

// restoreAliases reads the file of either dialect, and keeps what its own has.
func (s *State) restoreAliases(p *peer, e *roster.Entry) error {
	a := aliases{hostname: e.Hostname}
	if aux := e.Aux; aux != nil && s.settings.Has(dialect.ShardIDs) {
		a.nodename, a.clientIPv4, a.clientIPv6 = aux.Nodename, aux.ClientIPv4, aux.ClientIPv6
		if roster.ValidID(aux.ShardID) {
			p.shard = unique.Make(aux.ShardID)
		} else if aux.ShardID != "" {
			return say.Errorf("the shard-id of node %s is %q, not an id", e.ID, aux.ShardID)
		}
	}
	s.setAliases(p, a)
	return nil
}

func (s *State) entry(p *peer) roster.Entry {
	e := roster.Entry{
		ID: p.id(), Addr: p.addr, BusPort: p.busPort, Hostname: p.aliases().hostname, Flags: p.flags,
		PingSent: p.pingSentMs, PongReceived: p.pongMs, ConfigEpoch: p.shardMaster().configEpoch,
		Connected: p == s.myself || p.link != nil && p.link.open, Slots: s.slots.rangesOf(p),
	}
	if p.master != nil {
		e.MasterID = p.master.id()
	}
	if p == s.myself && len(s.open) > 0 {
		for _, number := range s.openSlots() {
			e.Open = append(e.Open, roster.OpenSlot{Slot: number, Importing: s.open[number].importing, PeerID: s.open[number].peer.id()})
		}
	}
	return e
}
