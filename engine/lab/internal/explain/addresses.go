package explain

import (
	"fmt"

	"github.com/slotscope/slotscope/engine/internal/event"
	"github.com/slotscope/slotscope/engine/lab/internal/fleet"
	"github.com/slotscope/slotscope/engine/say"
)

func announced(m *fleet.Member, setting string) say.Message {
	entry := m.Entry()
	return say.New("%s announces %s, an address that nobody reaches (%s); it listens at %s",
		m.Name, fmt.Sprintf("%s@%d", entry.Addr, entry.BusPort), setting, m.Addr.String())
}

// announcement finds that a node sends its peers and clients to the wrong place.
func announcement(f *fleet.Fleet, m *fleet.Member) []finding {
	setting := m.Misannounces()
	if setting == "" {
		return nil
	}
	reset := "config " + m.Name
	c := &m.LiveSettings().Cluster
	if c.AnnounceIP != "" {
		// Without one, a node would go on giving the last that it had.
		reset += " announce-ip=" + m.Addr.IP
	}
	if c.AnnouncePort != 0 {
		reset += " announce-port=0"
	}
	if c.AnnounceBusPort != 0 {
		reset += " announce-bus-port=0"
	}
	return []finding{{Says: announced(m, setting), Causes: f.Resolve(event.Order(m.Name, setting)), Advice: advise(say.New("to announce where it listens"), reset)}}
}

// misannouncer finds a node that announces an address which does not lead to it.
func misannouncer(f *fleet.Fleet) say.Message {
	for _, m := range f.Members.Running() {
		if setting := m.Misannounces(); setting != "" {
			return announced(m, setting)
		}
		if found := hidden(f, m); found != nil {
			return found[0].Says
		}
	}
	return say.Message{}
}

func meeting(from, to *fleet.Member) string {
	return fmt.Sprintf("%s> CLUSTER MEET $%s.ip $%[2]s.port", from.Name, to.Name)
}

// hidden finds a node behind NAT that gives clients its private address.
func hidden(f *fleet.Fleet, m *fleet.Member) []finding {
	if m.NAT == nil || m.Status().Cluster == nil || !f.Members.Hidden(m.Entry().Addr) || m.LiveSettings().Cluster.PreferredEndpointType != "ip" {
		return nil
	}
	var statements []string
	for _, behind := range f.Members.Where(func(m *fleet.Member) bool { return m.NAT != nil }) {
		statement := fmt.Sprintf("config %s announce-ip=$%[1]s.publicip", behind.Name)
		if behind.NAT.Offset != 0 {
			statement += fmt.Sprintf(" announce-port=$%s.publicport announce-bus-port=$%[1]s.publicbusport", behind.Name)
		}
		statements = append(statements, statement)
	}
	return []finding{{
		Says:   say.New("%s announces %s, which clients cannot reach from outside the NAT (cluster-announce-ip)", m.Name, m.Entry().Addr.String()),
		Causes: []int{m.NAT.EventID}, Advice: advise(say.New("to announce the gateway"), statements...),
	}}
}

// misplaced finds the nodes that m looks for at an address which they have left, and those that so look for m.
func misplaced(f *fleet.Fleet, m *fleet.Member) []finding {
	lost := func(seeker, sought *fleet.Member) bool {
		if sought.MovedID == 0 || sought.Status().Cluster == nil {
			return false
		}
		o := f.Members.BeliefsOf(seeker)[sought]
		return o != nil && o.ID == sought.Entry().ID && f.Members.Find("", o.Addr) != sought
	}
	var found finding
	var names, meetings []string
	for _, other := range f.Members.Running() {
		if other != m && (lost(m, other) || lost(other, m)) {
			names, meetings = append(names, other.Name), append(meetings, meeting(m, other))
			found.Causes = append(found.Causes, max(other.MovedID, m.MovedID))
		}
	}
	if names == nil {
		return nil
	}
	found.Says = say.New("%s has lost track of %v: an address has changed, and nodes.conf has the old one", m.Name, say.List(names))
	found.Advice = advise(say.New("to give the present addresses"), meetings...)
	return []finding{found}
}

// alone finds a node that has not joined the others.
func alone(f *fleet.Fleet, m *fleet.Member) []finding {
	others := f.Members.Where(func(other *fleet.Member) bool {
		return other != m && other.Running() && !other.Foreign && other.Status().Cluster != nil
	})
	if m.Status().Cluster == nil || m.Foreign || m.Knows() > 1 || len(others) == 0 {
		return nil
	}
	found := finding{
		Says:   say.New("%s knows no other node: only CLUSTER MEET, over the bus port, brings a node in", m.Name),
		Causes: f.Resolve(event.Ref{Kind: event.HandshakeExpired, Peer: m.Name}, event.Ref{Kind: event.HandshakeExpired, Node: m.Name}, event.Fault(m.Name, "")),
	}
	statements := []string{meeting(others[0], m)}
	if f.Network.HasCuts() {
		statements = []string{"heal", statements[0]}
	}
	found.Advice = advise(say.New("to bring it in"), statements...)
	return []finding{found}
}
