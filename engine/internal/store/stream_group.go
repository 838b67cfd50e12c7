package store

import (
	"slices"
	"sort"
)

// Group shares a stream's entries out among its consumers.
type Group struct {
	Name string
	// LastID is that of the last entry handed out. Read counts the stream's
	// entries up to there, deleted ones too, or is UnknownCount.
	LastID StreamID
	Read   int64
	// Pending holds what has been handed out and not acknowledged.
	Pending PendingList
	// consumers are in order of name. nameBytes is the length of their names together.
	consumers []*Consumer
	nameBytes int
}

// UnknownCount stands for a count that deletions have made impossible to tell.
const UnknownCount = -1

// Consumer is a member of a group.
type Consumer struct {
	Name string
	// SeenMs is when it last asked for entries, and ActiveMs when it last got one, or NeverActive.
	SeenMs, ActiveMs int64
	// Pending is its share of the group's.
	Pending PendingList
}

// NeverActive is the ActiveMs of a new consumer.
const NeverActive = -1

// Groups lists the groups in order of name.
func (s *Stream) Groups() []*Group { return s.groups }

func (s *Stream) findGroup(name string) (at int, found bool) {
	at = sort.Search(len(s.groups), func(i int) bool { return s.groups[i].Name >= name })
	return at, at < len(s.groups) && s.groups[at].Name == name
}

// Group returns nil if there is none of that name.
func (s *Stream) Group(name string) *Group {
	if at, found := s.findGroup(name); found {
		return s.groups[at]
	}
	return nil
}

// AddGroup reports whether the group's name was free.
func (s *Stream) AddGroup(g *Group) bool {
	at, found := s.findGroup(g.Name)
	if !found {
		s.groups = slices.Insert(s.groups, at, g)
	}
	return !found
}

// DeleteGroup reports whether the group was there.
func (s *Stream) DeleteGroup(name string) bool {
	at, found := s.findGroup(name)
	if found {
		s.groups = slices.Delete(s.groups, at, at+1)
	}
	return found
}

// Consumers lists the consumers in order of name.
func (g *Group) Consumers() []*Consumer { return g.consumers }

func (g *Group) findConsumer(name string) (at int, found bool) {
	at = sort.Search(len(g.consumers), func(i int) bool { return g.consumers[i].Name >= name })
	return at, at < len(g.consumers) && g.consumers[at].Name == name
}

// Consumer returns nil if there is none of that name.
func (g *Group) Consumer(name string) *Consumer {
	if at, found := g.findConsumer(name); found {
		return g.consumers[at]
	}
	return nil
}

// Join returns the consumer of a name, and reports whether it is new.
func (g *Group) Join(name string, nowMs int64) (c *Consumer, isNew bool) {
	at, found := g.findConsumer(name)
	if !found {
		g.consumers = slices.Insert(g.consumers, at, &Consumer{Name: name, SeenMs: nowMs, ActiveMs: NeverActive})
		g.nameBytes += len(name)
	}
	return g.consumers[at], !found
}

// DeleteConsumer deletes one of the group's consumers, and forgets what is pending for it.
func (g *Group) DeleteConsumer(c *Consumer) {
	for p := range c.Pending.From(StreamID{}) {
		g.Pending.delete(p.ID)
	}
	at, _ := g.findConsumer(c.Name)
	g.consumers = slices.Delete(g.consumers, at, at+1)
	g.nameBytes -= len(c.Name)
}

// Assign makes an entry pending for a consumer, and no longer for any other.
func (g *Group) Assign(id StreamID, to *Consumer) *Pending {
	p := g.Pending.Get(id)
	switch {
	case p == nil:
		p = &Pending{ID: id, Deliveries: 1}
		g.Pending.add(p)
	case p.Owner == to:
		return p
	default:
		p.Owner.Pending.delete(id)
	}
	p.Owner = to
	to.Pending.add(p)
	return p
}

// Acknowledge reports whether the entry was pending.
func (g *Group) Acknowledge(id StreamID) bool {
	p := g.Pending.Get(id)
	if p != nil {
		g.Pending.delete(id)
		p.Owner.Pending.delete(id)
	}
	return p != nil
}

func (g *Group) clone() *Group {
	c := &Group{Name: g.Name, LastID: g.LastID, Read: g.Read}
	for _, consumer := range g.consumers {
		twin, _ := c.Join(consumer.Name, consumer.SeenMs)
		twin.ActiveMs = consumer.ActiveMs
		for p := range consumer.Pending.From(StreamID{}) {
			copied := c.Assign(p.ID, twin)
			copied.DeliveredMs, copied.Deliveries = p.DeliveredMs, p.Deliveries
		}
	}
	return c
}

// HasGapFrom reports whether an entry at or after id has been deleted from among
// the others, so that counting on from there would go wrong.
func (s *Stream) HasGapFrom(id StreamID) bool {
	return s.length > 0 && !s.MaxDeletedID.Before(id) && !s.MaxDeletedID.Before(s.FirstID())
}

// CountUpTo says how many entries were ever added up to an ID. That can be told
// only at the stream's ends; elsewhere it is UnknownCount.
func (s *Stream) CountUpTo(id StreamID) int64 {
	added := int64(s.Added)
	switch first := s.FirstID(); {
	case added == 0, id == s.LastID, s.length == 0 && id.Before(s.LastID):
		return added
	case s.LastID.Before(id), first.Before(id), s.HasGapFrom(StreamID{}):
		return UnknownCount
	case id == first:
		return added - int64(s.length) + 1
	}
	return added - int64(s.length)
}
