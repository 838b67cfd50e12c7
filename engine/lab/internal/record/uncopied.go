package record

import (
	"iter"
	"slices"
)

// maxHindered bounds the count of writes at risk, not that of those lost.
const maxHindered = 10000

// hindered is a write made while something stood between a master and its replicas.
type hindered struct {
	*version
	replicas []Holder
}

func (l *Ledger) noteIfHindered(c *Change, keys []string) {
	if c.Hindrance == 0 && (!c.Cut || len(c.Replicas) > 0) || len(l.hindered) >= maxHindered || len(keys) == 0 {
		return
	}
	// A write counts once, by its first key.
	if versions := l.keys[keys[0]]; len(versions) > 0 {
		l.hindered = append(l.hindered, hindered{versions[len(versions)-1], c.Replicas})
	}
}

// Uncopied yields the node and the key of each acknowledged write that only
// that node has, oldest first. cut is true while the network has a cut.
func (l *Ledger) Uncopied(cut bool) iter.Seq2[Holder, string] {
	if len(l.hindered) > 0 {
		servers := l.nodes.Servers()
		l.hindered = slices.DeleteFunc(l.hindered, func(h hindered) bool {
			copied := func(m Holder) bool { return m != nil && m != h.node && l.holdsWrite(m, h.version) }
			server := servers(h.key)
			// A master with no replica is no worse off than ever, once the cut has ended.
			alone := len(h.replicas) == 0 && !cut && server == h.node
			return alone || h.lost || !l.holdsWrite(h.node, h.version) || copied(server) || slices.ContainsFunc(h.replicas, copied)
		})
	}
	return func(yield func(Holder, string) bool) {
		for _, h := range l.hindered {
			if h.acked && !yield(h.node, h.key) {
				return
			}
		}
	}
}
