package condition

import (
	"github.com/slotscope/slotscope/engine/lab/internal/explain"
	"github.com/slotscope/slotscope/engine/lab/internal/fleet"
	"github.com/slotscope/slotscope/engine/lab/internal/syntax"
	"github.com/slotscope/slotscope/engine/say"
)

// serviceConditions judge what an application gets, which may be nothing from a cluster that calls itself healthy.
func serviceConditions() []conditionForm {
	return []conditionForm{
		{"served", syntax.Form{Usage: "served", Meaning: say.New("Every master has taken a write of the background traffic since its last error.")},
			flawless(say.New("every master takes the traffic's writes"), unserved)},
		{"copies", syntax.Form{Usage: "copies AMOUNT", Meaning: say.New("The number of replicas that are linked to a master that owns slots.")}, parseCopies},
	}
}

func unserved(f *fleet.Fleet) say.Message {
	owned := f.SlotCounts()
	if owned[nil] > 0 {
		return say.New("not every slot is served")
	}
	for _, m := range f.Members.All() {
		switch {
		case owned[m] == 0:
		case !m.Running():
			return explain.StatePhrase(m.Name, m.State)
		case !f.Requests.Written[m.Addr] && !f.Requests.Written[m.Public()]:
			return say.New("%s has taken no write since the last error", m.Name)
		}
	}
	return say.Message{}
}

func parseCopies(p *syntax.Parser) Condition {
	want := readAmount(p)
	return func(f *fleet.Fleet) (Verdict, error) {
		owned := f.SlotCounts()
		linked := f.Members.Where(func(m *fleet.Member) bool {
			master := f.Members.MasterOf(m)
			return master != nil && owned[master] > 0 && m.Running() && m.Status().Replication.LinkUp
		})
		return want.judge(say.New("the number of linked replicas"), len(linked)), nil
	}
}
