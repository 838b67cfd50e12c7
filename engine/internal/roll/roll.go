// Package roll keeps, for each key, its members in order of arrival. Joining
// and leaving cost the same however many there are.
package roll

import (
	"iter"
	"maps"
)

// Lists holds one list for each key that has members. The zero value is empty.
type Lists[K, M comparable] struct {
	lists  map[K]*list[M]
	places map[membership[K, M]]*place[M]
}

type membership[K, M comparable] struct {
	key    K
	member M
}

type list[M any] struct {
	first, last *place[M]
	count       int
}

// place keeps its next when it is left, so that a walk that stands on it can go on.
type place[M any] struct {
	member         M
	previous, next *place[M]
	left           bool
}

// Add puts a member at the end of a key's list, and reports whether it is new there.
func (r *Lists[K, M]) Add(key K, member M) bool {
	if r.places[membership[K, M]{key, member}] != nil {
		return false
	}
	if r.lists == nil {
		r.lists, r.places = map[K]*list[M]{}, map[membership[K, M]]*place[M]{}
	}
	l, p := r.lists[key], &place[M]{member: member}
	if l == nil {
		l = &list[M]{first: p}
		r.lists[key] = l
	} else {
		p.previous, l.last.next = l.last, p
	}
	l.last, r.places[membership[K, M]{key, member}] = p, p
	l.count++
	return true
}

// Remove reports whether the member was on the key's list.
func (r *Lists[K, M]) Remove(key K, member M) bool {
	p := r.places[membership[K, M]{key, member}]
	if p == nil {
		return false
	}
	delete(r.places, membership[K, M]{key, member})
	p.left = true
	l := r.lists[key]
	if p.previous == nil {
		l.first = p.next
	} else {
		p.previous.next = p.next
	}
	if p.next == nil {
		l.last = p.previous
	} else {
		p.next.previous = p.previous
	}
	if l.count--; l.count == 0 {
		delete(r.lists, key)
	}
	return true
}

// Len counts the keys that have members.
func (r *Lists[K, M]) Len() int { return len(r.lists) }

// Keys yields the keys that have members, in no fixed order.
func (r *Lists[K, M]) Keys() iter.Seq[K] { return maps.Keys(r.lists) }

// Count counts a key's members.
func (r *Lists[K, M]) Count(key K) int {
	if l := r.lists[key]; l != nil {
		return l.count
	}
	return 0
}

// Members yields a key's members, the earliest first. Any of them may leave meanwhile.
func (r *Lists[K, M]) Members(key K) iter.Seq[M] {
	return func(yield func(M) bool) {
		l := r.lists[key]
		if l == nil {
			return
		}
		for p := l.first; p != nil; p = p.next {
			if !p.left && !yield(p.member) {
				return
			}
		}
	}
}
