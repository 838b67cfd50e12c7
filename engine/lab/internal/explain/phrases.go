package explain

import (
	"github.com/slotscope/slotscope/engine/lab/internal/fleet"
	"github.com/slotscope/slotscope/engine/say"
)

// StatePhrase says whether a node's process runs.
func StatePhrase(name string, state fleet.State) say.Message {
	switch state {
	case fleet.Running:
		return say.New("%v is running", name)
	case fleet.Frozen:
		return say.New("%v is frozen", name)
	case fleet.Killed:
		return say.New("%v is killed", name)
	}
	return say.New("%v does not answer", name)
}

// RolePhrase says what a node is, and whom it follows.
func RolePhrase(f *fleet.Fleet, m *fleet.Member) say.Message {
	if master := f.Members.MasterOf(m); master != nil {
		return say.New("%v is a replica of %v", m.Name, master.Name)
	}
	return PlainRole(m.Name, m.Role())
}

// PlainRole says what a node is.
func PlainRole(name string, role fleet.Role) say.Message {
	switch role {
	case fleet.Replica:
		return say.New("%v is a replica", name)
	case fleet.Sentinel:
		return say.New("%v is a sentinel", name)
	}
	return say.New("%v is a master", name)
}

// LinkPhrase says whether a replica is linked to its master.
func LinkPhrase(name string, up bool) say.Message {
	if up {
		return say.New("%v is linked to its master", name)
	}
	return say.New("%v has no link to its master", name)
}

// BeliefPhrase says what one node thinks of another.
func BeliefPhrase(observer, subject string, belief fleet.Belief) say.Message {
	if belief == fleet.BeliefUnknown {
		return say.New("%v does not know %v", observer, subject)
	}
	return say.New("%v sees %v as %v", observer, subject, string(belief))
}

// OwnerPhrase says who owns a slot. The owner may be nil.
func OwnerPhrase(s int, owner *fleet.Member) say.Message {
	if owner == nil {
		return say.New("slot %v has no owner", s)
	}
	return say.New("slot %v belongs to %v", s, owner.Name)
}

// OpenPhrase says whether a slot is being moved.
func OpenPhrase(s int, open bool) say.Message {
	if open {
		return say.New("slot %v is being moved", s)
	}
	return say.New("slot %v is not being moved", s)
}
