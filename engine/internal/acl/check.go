package acl

import (
	"slices"

	"github.com/slotscope/slotscope/engine/internal/command/spec"
	"github.com/slotscope/slotscope/engine/internal/glob"
)

// IsCategory reports whether a name in lower case is a category's.
func IsCategory(name string) bool { return slices.Contains(spec.Categories, name) }

// Reason is what a refusal is about. When several selectors refuse, the highest is told.
type Reason int

// The reasons. The zero value is no refusal.
const (
	ByCommand Reason = iota + 1
	ByKey
	ByChannel
	ByPassword
)

func (r Reason) String() string { return [...]string{"", "command", "key", "channel", "auth"}[r] }

// Refusal names the command, key or channel that a user may not use.
type Refusal struct {
	Reason Reason
	Object string
	// place counts the keys or channels that were allowed before it.
	place int
}

// Request is a command as the rules see it.
type Request struct {
	// Index is its place in the catalog.
	Index int
	Name  string
	// Open commands, such as AUTH, are allowed to everyone.
	Open       bool
	Args, Keys [][]byte
	// FirstUse is what is done to the first key, and RestUse to the others.
	FirstUse, RestUse spec.KeyUse
}

// Check says why the user may not run a command, if it may not.
func (u *User) Check(r *Request) (worst Refusal) {
	for i := range u.selectors {
		refusal := u.selectors[i].check(r)
		if refusal.Reason == 0 {
			return refusal
		}
		if refusal.Reason > worst.Reason || refusal.Reason == worst.Reason && refusal.place > worst.place {
			worst = refusal
		}
	}
	return worst
}

// ReadsAnyKey reports whether a selector allows the command and the reading of
// every key, as SORT needs for the keys that its patterns come to name.
func (u *User) ReadsAnyKey(r *Request) bool {
	return slices.ContainsFunc(u.selectors, func(s selector) bool {
		return s.check(r).Reason == 0 && (s.allKeys || slices.ContainsFunc(s.keys, func(k keyPattern) bool { return k.read && k.pattern == "*" }))
	})
}

// MayHear reports whether the user may stay subscribed to a channel or a pattern.
func (u *User) MayHear(name string, isPattern bool) bool {
	return slices.ContainsFunc(u.selectors, func(s selector) bool { return s.allowsChannel(name, isPattern) })
}

func (s *selector) check(r *Request) Refusal {
	if !r.Open && !s.allows(r.Index) && (len(r.Args) < 2 || !s.allowsFirst(r.Index, string(r.Args[1]))) {
		return Refusal{Reason: ByCommand, Object: r.Name}
	}
	use := r.FirstUse
	for i := 0; i < len(r.Keys) && !s.allKeys; i++ {
		if key := string(r.Keys[i]); !s.allowsKey(key, use) {
			return Refusal{ByKey, key, i}
		}
		use = r.RestUse
	}
	for i, channel := range channelsOf(r) {
		if !s.allowsChannel(string(channel), r.Name == "psubscribe") {
			return Refusal{ByChannel, string(channel), i}
		}
	}
	return Refusal{}
}

// allowsKey wants one pattern to give all that the command needs.
func (s *selector) allowsKey(key string, use spec.KeyUse) bool {
	return slices.ContainsFunc(s.keys, func(k keyPattern) bool {
		return (k.read || !use.Reads()) && (k.write || !use.Writes()) && glob.Match(k.pattern, key)
	})
}

// allowsChannel takes a client's pattern only if a rule has the very same.
func (s *selector) allowsChannel(name string, isPattern bool) bool {
	return s.allChannels || slices.ContainsFunc(s.channels, func(rule string) bool {
		return isPattern && rule == name || !isPattern && glob.Match(rule, name)
	})
}

// channelsOf leaves out the commands that unsubscribe, which need no permission.
func channelsOf(r *Request) [][]byte {
	switch r.Name {
	case "subscribe", "psubscribe", "ssubscribe":
		return r.Args[1:]
	case "publish", "spublish":
		return r.Args[1:min(2, len(r.Args))]
	}
	return nil
}
