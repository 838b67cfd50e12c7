package condition

import (
	"slices"

	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/lab/internal/fleet"
	"github.com/slotscope/slotscope/engine/lab/internal/syntax"
	"github.com/slotscope/slotscope/engine/say"
	"github.com/slotscope/slotscope/engine/slot"
)

func keyConditions() []conditionForm {
	return []conditionForm{
		{"key", syntax.Form{Usage: "key KEY exists|missing, or on NODE, or is TEXT", Meaning: say.New("Whether a live master holds a key, which one, or the string in it.")}, parseKey},
	}
}

// holderOf returns the live master that has a key, the slot's owner first.
func holderOf(f *fleet.Fleet, key string) *fleet.Member {
	candidates := append([]*fleet.Member{f.OwnerOf(slot.Of(key))}, f.Members.All()...)
	i := slices.IndexFunc(candidates, func(m *fleet.Member) bool { return m != nil && m.Role() == fleet.Master && m.Digest(key) != 0 })
	if i < 0 {
		return nil
	}
	return candidates[i]
}

func parseKey(p *syntax.Parser) Condition {
	key := p.Text(say.New("a key"))
	test, name := p.Choose(say.New("condition on a key##kind"), "exists", "missing", "on", "is"), ""
	if test == "on" {
		name = p.Name()
	}
	if test == "is" {
		return needsOwnNodes("key", keyIs(key, p.Text(say.New("the text"))))
	}
	quoted := resp.Quote(key)
	missing := say.New("the key %v does not exist", quoted)
	return needsOwnNodes("key", func(f *fleet.Fleet) (Verdict, error) {
		holder, have := holderOf(f, key), missing
		if holder != nil {
			have = say.New("the key %v is on %v", quoted, holder.Name)
		}
		switch test {
		case "exists":
			return Verdict{holder != nil, say.New("the key %v exists", quoted), have}, nil
		case "missing":
			return Verdict{holder == nil, missing, have}, nil
		}
		want, err := f.Members.Lookup(name)
		return Verdict{holder == want, say.New("the key %v is on %v", quoted, name), have}, err
	})
}

func keyIs(key, pattern string) Condition {
	return func(f *fleet.Fleet) (Verdict, error) {
		quoted := resp.Quote(key)
		v := Verdict{Want: say.New("the key %v holds %v", quoted, resp.Quote(pattern)), Have: say.New("the key %v holds no string", quoted)}
		if holder := holderOf(f, key); holder != nil {
			if text, ok := holder.Node.StringAt(key); ok {
				v.Met, v.Have = syntax.Wildcard(pattern, text), say.New("the key %v holds %v", quoted, resp.Quote(syntax.Shorten(text, 60)))
			}
		}
		return v, nil
	}
}
