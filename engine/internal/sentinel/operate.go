package sentinel

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/slotscope/slotscope/engine/internal/resp"
)

// This file is what an operator can ask of a sentinel. Errors are replies.

func (s *Sentinel) addGroup(name, ip, port, quorum string) (*group, error) {
	needed, ok := resp.ParseInt(quorum)
	addr, err := s.parseAddr(ip, port)
	at, exists := s.find(name)
	switch {
	case !ok || needed > math.MaxInt32:
		return nil, resp.Error("ERR Invalid quorum")
	case needed < 1:
		return nil, resp.Error("ERR Quorum must be 1 or greater.")
	case err != nil:
		return nil, err
	case exists:
		return nil, resp.Error("ERR Duplicate master name.")
	case name == "" || strings.ContainsAny(name, ", ") || resp.Printable(name) != name:
		// Hellos and event messages could not carry it.
		return nil, resp.Error("ERR A master's name must be printable, with no comma or space")
	}
	g := &group{sentinel: s, name: name, groupOptions: *s.periods.groupOptions(needed)}
	g.master = g.newInstance(asMaster, addr)
	s.groups = slices.Insert(s.groups, at, g)
	return g, nil
}

// Flush is Save, for a client that is to hear if it fails.
func (s *Sentinel) Flush() error {
	if s.persist(); s.saveErr != nil {
		return resp.Errorf("ERR Failed to save config file: %v", s.saveErr)
	}
	return nil
}

// Monitor starts to watch a master.
func (s *Sentinel) Monitor(name, ip, port, quorum string) error {
	if !isIP(s.locate(ip, 0).IP) {
		return errBadHost
	}
	g, err := s.addGroup(name, ip, port, quorum)
	if err != nil {
		return err
	}
	g.master.announce("+monitor", "quorum", g.quorum)
	return s.Flush()
}

// Remove stops watching a master.
func (s *Sentinel) Remove(name string) error {
	g, err := s.group(name)
	if err != nil {
		return err
	}
	g.master.announce("-monitor")
	for _, in := range g.all() {
		in.disconnect()
	}
	s.groups = slices.DeleteFunc(s.groups, func(other *group) bool { return other == g })
	return s.Flush()
}

// Reset forgets the replicas and sentinels of each master whose name matches.
// It is the only way to make a majority smaller.
func (s *Sentinel) Reset(matches func(name string) bool) (count int) {
	for _, g := range s.groups {
		if !matches(g.name) {
			continue
		}
		for _, peer := range g.peers {
			peer.disconnect()
		}
		g.peers = nil
		g.restart(g.master.addr)
		g.master.announce("+reset-master")
		count++
	}
	s.persist()
	return count
}

// Set changes a master's options. Those before a bad one stay changed.
func (s *Sentinel) Set(name string, words []string) error {
	g, err := s.group(name)
	for err == nil && len(words) > 0 {
		words, err = g.set(words)
	}
	if err != nil {
		s.persist()
		return err
	}
	return s.Flush()
}

func (g *group) set(words []string) (rest []string, err error) {
	o, known := findOption(g.list(), words[0])
	switch {
	case isScriptOption(words[0]) && g.sentinel.denyScripts:
		return nil, errScriptsDenied
	case isScriptOption(words[0]):
		return nil, errNoScripts
	case strings.EqualFold(words[0], "rename-command") && len(words) >= 3:
		if words[1] == "" || words[2] == "" {
			return nil, resp.Errorf("ERR Invalid argument '' for SENTINEL SET '%s'", words[0])
		}
		g.rename(words[1], words[2])
		g.master.announce("+set", words[0], words[1], words[2])
		return words[3:], nil
	case !known || len(words) < 2:
		return nil, resp.Errorf("ERR Unknown option or number of arguments for SENTINEL SET '%s'", words[0])
	case !o.set(words[1]):
		return nil, resp.Errorf("ERR Invalid argument '%s' for SENTINEL SET '%s'", words[1], words[0])
	}
	shown := words[1]
	if o.name == "auth-pass" {
		shown = "******"
	}
	if strings.HasPrefix(o.name, "auth-") {
		for _, in := range append(g.replicas, g.master) {
			in.disconnect()
		}
	}
	g.master.announce("+set", words[0], shown)
	return words[2:], nil
}

// SetOption changes one of the sentinel's own options.
func (s *Sentinel) SetOption(name, value string) error {
	o, known := findOption(s.options.list(), name)
	switch {
	case !known:
		return resp.Errorf("ERR Invalid argument '%s' to SENTINEL CONFIG SET", name)
	case !o.set(value):
		return resp.Errorf("ERR Invalid value '%s' to SENTINEL CONFIG SET '%s'", value, name)
	}
	if strings.HasPrefix(o.name, "sentinel-") {
		for _, g := range s.groups {
			for _, peer := range g.peers {
				peer.disconnect()
			}
		}
	}
	return s.Flush()
}

// SetPeriods changes the protocol's times until the sentinel restarts.
func (s *Sentinel) SetPeriods(words []string) error {
	for ; len(words) > 0; words = words[2:] {
		o, known := findOption(s.periods.list(), words[0])
		if !known || len(words) < 2 {
			return resp.Errorf("ERR Unknown option or number of arguments for SENTINEL DEBUG '%s'", words[0])
		}
		if !o.set(words[1]) {
			return resp.Errorf("ERR Invalid argument '%s' for SENTINEL DEBUG '%s'", words[1], words[0])
		}
	}
	return nil
}

// Failover replaces a master now, whether or not it is down, and asks nobody.
func (s *Sentinel) Failover(name string) error {
	g, err := s.group(name)
	if err != nil {
		return err
	}
	if g.failover.step != stepNone {
		return resp.Error("INPROG Failover already in progress")
	}
	if replica, _ := g.choose(); replica == nil {
		return resp.Error("NOGOODSLAVE No suitable replica to promote")
	}
	g.startFailover(true)
	return nil
}

// usable counts the sentinels that this one does not think are down, itself included.
func (g *group) usable() int {
	count := 1
	for _, peer := range g.peers {
		if !peer.sDown {
			count++
		}
	}
	return count
}

// CheckQuorum says whether enough sentinels are up to replace a master.
func (s *Sentinel) CheckQuorum(name string) (verdict string, err error) {
	g, err := s.group(name)
	if err != nil {
		return "", err
	}
	usable := g.usable()
	var lacks []string
	if int64(usable) < g.quorum {
		lacks = append(lacks, "Not enough available Sentinels to reach the specified quorum for this master")
	}
	if usable < g.majority() {
		lacks = append(lacks, "Not enough available Sentinels to reach the majority and authorize a failover")
	}
	if lacks != nil {
		return "", resp.Errorf("NOQUORUM %d usable Sentinels. %s", usable, strings.Join(lacks, ". "))
	}
	return fmt.Sprintf("OK %d usable Sentinels. Quorum and failover authorization can be reached", usable), nil
}
