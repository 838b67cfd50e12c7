package record

import "slices"

// current returns the version of a key that a node with this digest holds, or nil.
// Two histories can have the same value: a client that gave up on a frozen master
// sends its write to the new one, and the old one still runs it when it thaws.
func (l *Ledger) current(m Holder, versions []*version, digest uint64) (held *version) {
	nowMs := l.nodes.NowMs()
	for _, v := range slices.Backward(versions) {
		if v.is(digest, nowMs) && (held == nil || l.likelihood(m, v) > l.likelihood(m, held) && !held.madeFrom(v)) {
			held = v
		}
	}
	return held
}

// likelihood ranks versions of one value by how sure it is that m has this one.
func (l *Ledger) likelihood(m Holder, v *version) int {
	switch unheard := !v.acked && l.log.now()-v.at >= heldUp; {
	case v.lost || unheard:
		return 0
	case !v.node.IsMaster():
		return 1
	case v.node != m:
		return 2
	}
	return 3
}

// madeFrom reports whether v is old, or has replaced it in the same history.
func (v *version) madeFrom(old *version) bool {
	for ; v != nil; v = v.parent {
		if v == old {
			return true
		}
	}
	return false
}

// holdsWrite reports whether a node's value for the key is v, or was made from it.
func (l *Ledger) holdsWrite(m Holder, v *version) bool {
	digest, _, ok := m.Holding(v.key)
	return ok && l.current(m, l.keys[v.key], digest).madeFrom(v)
}
