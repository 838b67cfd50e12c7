package explain

import (
	"github.com/slotscope/slotscope/engine/lab/internal/fleet"
	"github.com/slotscope/slotscope/engine/lab/internal/syntax"
)

// StatePhrase says whether a node's process runs.
func StatePhrase(name string, state fleet.State) syntax.Phrase {
	switch state {
	case fleet.Running:
		return syntax.Say("%v is running", name)
	case fleet.Frozen:
		return syntax.Say("%v is frozen", name)
	case fleet.Killed:
		return syntax.Say("%v is killed", name)
	}
	return syntax.Say("%v does not answer", name)
}

// RolePhrase says what a node is, and whom it follows.
func RolePhrase(f *fleet.Fleet, m *fleet.Member) syntax.Phrase {
	if master := f.Members.MasterOf(m); master != nil {
		return syntax.Say("%v is a replica of %v", m.Name, master.Name)
	}
	return PlainRole(m.Name, m.Role())
}

// PlainRole says what a node is.
func PlainRole(name string, role fleet.Role) syntax.Phrase {
	switch role {
	case fleet.Replica:
		return syntax.Say("%v is a replica", name)
	case fleet.Sentinel:
		return syntax.Say("%v is a sentinel", name)
	}
	return syntax.Say("%v is a master", name)
}

// LinkPhrase says whether a replica is linked to its master.
func LinkPhrase(name string, up bool) syntax.Phrase {
	if up {
		return syntax.Say("%v is linked to its master", name)
	}
	return syntax.Say("%v has no link to its master", name)
}

// BeliefPhrase says what one node thinks of another.
func BeliefPhrase(observer, subject string, belief fleet.Belief) syntax.Phrase {
	if belief == fleet.BeliefUnknown {
		return syntax.Say("%v does not know %v", observer, subject)
	}
	return syntax.Say("%v sees %v as %v", observer, subject, string(belief))
}

// OwnerPhrase says who owns a slot. The owner may be nil.
func OwnerPhrase(s int, owner *fleet.Member) syntax.Phrase {
	if owner == nil {
		return syntax.Say("slot %v has no owner", s)
	}
	return syntax.Say("slot %v belongs to %v", s, owner.Name)
}

// OpenPhrase says whether a slot is being moved.
func OpenPhrase(s int, open bool) syntax.Phrase {
	if open {
		return syntax.Say("slot %v is being moved", s)
	}
	return syntax.Say("slot %v is not being moved", s)
}
