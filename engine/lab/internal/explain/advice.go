package explain

import (
	"slices"

	"github.com/slotscope/slotscope/engine/internal/event"
	"github.com/slotscope/slotscope/engine/lab/internal/fleet"
	"github.com/slotscope/slotscope/engine/lab/internal/record"
	"github.com/slotscope/slotscope/engine/say"
)

type finding = record.Finding

func advise(says say.Message, statements ...string) []record.Advice {
	return []record.Advice{{Says: says, Statements: statements}}
}

// stated makes a finding of each sentence.
func stated(sentences ...say.Message) []finding {
	findings := make([]finding, len(sentences))
	for i, s := range sentences {
		findings[i].Says = s
	}
	return findings
}

// adviseOnFaults offers to end the faults that the chains have reached, if they are still there.
func (x *explainer) adviseOnFaults(f *fleet.Fleet) {
	var statements []string
	add := func(more ...string) {
		for _, s := range more {
			if !slices.Contains(statements, s) {
				statements = append(statements, s)
			}
		}
	}
	for _, reason := range x.Reasons {
		e := x.log.ByID(reason.EventID)
		if e == nil {
			continue
		}
		switch m := f.Members.Named(e.Node); {
		case e.Kind == event.Partitioned.Name && f.Network.InForce(e.ID):
			add("heal")
		case m == nil || m.FaultID != e.ID || m.Removed:
		case m.State == fleet.Frozen:
			add("thaw " + m.Name)
		case m.State == fleet.Killed:
			add(revival(f, m)...)
		}
	}
	if len(statements) > 0 && f.Mode() != fleet.Attached {
		x.advice = append(advise(say.New("to end the fault"), statements...), x.advice...)
	}
}

// revival brings a killed node back. A master that keeps nothing on disk is
// replaced first, or its replicas would copy its emptiness.
func revival(f *fleet.Fleet, m *fleet.Member) []string {
	heir, err := Successor(f, m)
	if err != nil || !forgetful(m) || f.Shape != fleet.ClusterShape || f.SlotCounts()[m] == 0 {
		return []string{"restart " + m.Name}
	}
	return []string{"failover " + heir.Name + " force", "restart " + m.Name}
}

// forgetful is true for a node that keeps no data on its disk.
func forgetful(m *fleet.Member) bool {
	s := m.LiveSettings()
	return s != nil && !m.IsSentinel() && !s.Persistence.AppendOnly && len(s.Persistence.Save) == 0
}
