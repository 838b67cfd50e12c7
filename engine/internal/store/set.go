package store

import (
	"cmp"
	"slices"

	"github.com/slotscope/slotscope/engine/internal/resp"
)

// Set holds distinct strings.
type Set struct {
	table[struct{}]
	// large is false while it has only ever held a few integers.
	large bool
}

// Type implements Value.
func (*Set) Type() string { return "set" }

// Encoding implements Value.
func (s *Set) Encoding() string {
	if s.large {
		return "hashtable"
	}
	return "intset"
}

// Clone implements Value.
func (s *Set) Clone() Value { return &Set{s.clone(), s.large} }

// Add reports whether the member is new.
func (s *Set) Add(member string) bool {
	if s.Has(member) {
		return false
	}
	s.add(member, struct{}{})
	if !s.large {
		_, integer := resp.ParseInt(member)
		s.large = !integer || s.Len() > compactSetMembers
	}
	return true
}

// Delete reports whether the member was there.
func (s *Set) Delete(member string) bool {
	position := s.find(member)
	if position >= 0 {
		s.remove(position)
	}
	return position >= 0
}

// Members lists the members: in ascending order if they are a few integers.
func (s *Set) Members() []string {
	members := make([]string, s.Len())
	for position := range members {
		members[position] = s.NameAt(position)
	}
	if !s.large {
		slices.SortStableFunc(members, func(a, b string) int {
			x, _ := resp.ParseInt(a)
			y, _ := resp.ParseInt(b)
			return cmp.Compare(x, y)
		})
	}
	return members
}
