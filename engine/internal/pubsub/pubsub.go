// Package pubsub knows who has subscribed to what, and so who gets a message.
package pubsub

import (
	"iter"
	"maps"
	"slices"

	"github.com/slotscope/slotscope/engine/internal/glob"
	"github.com/slotscope/slotscope/engine/internal/roll"
	"github.com/slotscope/slotscope/engine/slot"
)

// Kind is one of the three ways to subscribe.
type Kind int

// The kinds, and how many there are.
const (
	Plain Kind = iota
	Pattern
	Shard
	Kinds
)

// Prefix starts the names of the kind's commands and messages.
func (k Kind) Prefix() string { return [...]string{"", "p", "s"}[k] }

// Subscriptions are one client's. Only a Hub changes them.
type Subscriptions struct {
	names [Kinds]map[string]bool
}

// Count counts those of one kind.
func (s *Subscriptions) Count(kind Kind) int { return len(s.names[kind]) }

// Any reports whether there is one of any kind.
func (s *Subscriptions) Any() bool { return s.Count(Plain)+s.Count(Pattern)+s.Count(Shard) > 0 }

// Names lists those of one kind, sorted.
func (s *Subscriptions) Names(kind Kind) []string {
	if s.Count(kind) == 0 {
		return nil
	}
	return slices.Sorted(maps.Keys(s.names[kind]))
}

// Hub is one node's channels. The zero value is empty.
type Hub[C comparable] struct {
	subscribers  [Kinds]roll.Lists[string, C]
	shardsBySlot roll.Lists[int, string]
	// patterns are those with subscribers, sorted, or nil when they have changed.
	patterns []string
}

// Subscribe adds to a client's own subscriptions.
func (h *Hub[C]) Subscribe(client C, own *Subscriptions, kind Kind, name string) {
	if own.names[kind] == nil {
		own.names[kind] = map[string]bool{}
	}
	own.names[kind][name] = true
	if !h.subscribers[kind].Add(name, client) || h.Count(kind, name) > 1 {
		return
	}
	switch kind {
	case Pattern:
		h.patterns = nil
	case Shard:
		h.shardsBySlot.Add(slot.Of(name), name)
	}
}

// Unsubscribe undoes Subscribe.
func (h *Hub[C]) Unsubscribe(client C, own *Subscriptions, kind Kind, name string) {
	delete(own.names[kind], name)
	if !h.subscribers[kind].Remove(name, client) || h.Count(kind, name) > 0 {
		return
	}
	switch kind {
	case Pattern:
		h.patterns = nil
	case Shard:
		h.shardsBySlot.Remove(slot.Of(name), name)
	}
}

// Len counts the names of one kind that have subscribers.
func (h *Hub[C]) Len(kind Kind) int { return h.subscribers[kind].Len() }

// Names lists them, sorted.
func (h *Hub[C]) Names(kind Kind) []string { return slices.Sorted(h.subscribers[kind].Keys()) }

// InSlot lists the shard channels of one slot, sorted.
func (h *Hub[C]) InSlot(slot int) []string { return slices.Sorted(h.shardsBySlot.Members(slot)) }

// Count counts a name's subscribers.
func (h *Hub[C]) Count(kind Kind, name string) int { return h.subscribers[kind].Count(name) }

// Subscribers yields them in order of arrival. Any of them may leave meanwhile.
func (h *Hub[C]) Subscribers(kind Kind, name string) iter.Seq[C] {
	return h.subscribers[kind].Members(name)
}

// Matching lists the patterns that match a channel, sorted.
func (h *Hub[C]) Matching(channel string) (patterns []string) {
	if h.patterns == nil && h.Len(Pattern) > 0 {
		h.patterns = h.Names(Pattern)
	}
	for _, pattern := range h.patterns {
		if glob.Match(pattern, channel) {
			patterns = append(patterns, pattern)
		}
	}
	return patterns
}
