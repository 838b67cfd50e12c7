package store

import "slices"

const (
	pageBits = 10
	pageSize = 1 << pageBits
)

// paged is a list that grows a page at a time. One slice of a million entries
// would be copied as it grew, and leave as much again to the collector.
type paged[E any] struct {
	// first grows as any slice does, so that a small list stays small.
	first []E
	rest  []*[pageSize]E
	count int
}

func (p *paged[E]) at(i int) *E {
	if i < pageSize {
		return &p.first[i]
	}
	return &p.rest[i>>pageBits-1][i%pageSize]
}

func (p *paged[E]) push(e E) {
	if p.count < pageSize {
		p.first = append(p.first, e)
	} else if p.count>>pageBits > len(p.rest) {
		p.rest = append(p.rest, new([pageSize]E))
	}
	*p.at(p.count) = e
	p.count++
}

func (p *paged[E]) pop() {
	var zero E
	p.count--
	switch *p.at(p.count) = zero; {
	case p.count <= len(p.rest)*pageSize-pageSize/2:
		// A page goes late, or a size that hovers at its edge would make it again and again.
		p.rest = slices.Delete(p.rest, len(p.rest)-1, len(p.rest))
		p.first = p.first[:min(p.count, pageSize)]
	case p.count < cap(p.first)/4:
		p.first = slices.Clone(p.first[:p.count])
	case p.count < pageSize:
		p.first = p.first[:p.count]
	}
}

func (p *paged[E]) clone() paged[E] {
	c := paged[E]{first: slices.Clone(p.first), count: p.count}
	for _, page := range p.rest {
		c.rest = append(c.rest, new(*page))
	}
	return c
}
