package lab

import (
	"slices"

	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/slot"
)

func keyConditions() []conditionForm {
	return []conditionForm{
		{"key", form{"key KEY exists|missing, or on NODE", "Whether a live master holds a key, or which one."}, parseKey},
	}
}

// holderOf returns the live master that has a key, the slot's owner first.
func (r *run) holderOf(key string) *member {
	candidates := append([]*member{r.ownerOf(slot.Of(key))}, r.members.all...)
	i := slices.IndexFunc(candidates, func(m *member) bool { return m != nil && m.role() == Master && m.digest(key) != 0 })
	if i < 0 {
		return nil
	}
	return candidates[i]
}

// digest is zero if the node does not have the key, or is killed.
func (m *member) digest(key string) uint64 {
	if m.node == nil {
		return 0
	}
	digest, _ := m.node.KeyDigest(0, key)
	return digest
}

func parseKey(p *parser) condition {
	key := p.text("a key")
	test, name := p.choose("condition on a key", "exists", "missing", "on"), ""
	if test == "on" {
		name = p.name()
	}
	quoted := resp.Quote(key)
	missing := phrase("the key %v does not exist", quoted)
	return needsOwnNodes("key", func(r *run) (Verdict, error) {
		holder, have := r.holderOf(key), missing
		if holder != nil {
			have = phrase("the key %v is on %v", quoted, holder.name)
		}
		switch test {
		case "exists":
			return Verdict{holder != nil, phrase("the key %v exists", quoted), have}, nil
		case "missing":
			return Verdict{holder == nil, missing, have}, nil
		}
		want, err := r.member(name)
		return Verdict{holder == want, phrase("the key %v is on %v", quoted, name), have}, err
	})
}
