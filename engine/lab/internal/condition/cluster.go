package condition

import (
	"slices"

	"github.com/slotscope/slotscope/engine/lab/internal/explain"
	"github.com/slotscope/slotscope/engine/lab/internal/fleet"
	"github.com/slotscope/slotscope/engine/lab/internal/syntax"
	"github.com/slotscope/slotscope/engine/say"
)

func clusterConditions() []conditionForm {
	return []conditionForm{
		{"state", syntax.Form{Usage: "state ok|fail", Meaning: say.New("The cluster_state of every running node.")}, parseState},
		{"slot", syntax.Form{Usage: "slot NUMBER owner NODE|none, or open, or stable", Meaning: say.New("Who owns a slot, or whether it is being moved.")}, parseSlot},
		{"agreed", syntax.Form{Usage: "agreed", Meaning: say.New("Every running node has the true slot map.")}, flawless(say.New("all running nodes agree on who owns each slot"), explain.Disagreement)},
		{"synced", syntax.Form{Usage: "synced", Meaning: say.New("Every running replica has all of its master's writes.")}, flawless(say.New("every running replica has caught up with its master"), explain.Lagging)},
		{"healthy", syntax.Form{Usage: "healthy", Meaning: say.New("All run, are ok, agree, suspect nobody and are linked, and no slot is open.")}, flawless(say.New("the cluster is healthy"), explain.Illness)},
		{"balanced", syntax.Form{Usage: "balanced", Meaning: say.New("Every running master has its even share of slots, within 5%%.")}, flawless(say.New("every master has an even share of the slots"), explain.Imbalance)},
		{"spread", syntax.Form{Usage: "spread", Meaning: say.New("Every master has a replica on another machine.")}, flawless(say.New("every master has a replica on another machine"), explain.Exposure)},
		{"idle", syntax.Form{Usage: "idle", Meaning: say.New("No admin procedure is under way.")}, flawless(say.New("no procedure is running"), explain.Busyness)},
	}
}

func flawless(want say.Message, flaw func(*fleet.Fleet) say.Message) func(*syntax.Parser) Condition {
	return func(*syntax.Parser) Condition {
		return func(f *fleet.Fleet) (Verdict, error) { return holds(want, flaw(f)), nil }
	}
}

func parseState(p *syntax.Parser) Condition {
	want := p.Choose(say.New("state##kind"), "ok", "fail")
	return func(f *fleet.Fleet) (Verdict, error) {
		return holds(say.New("every running node has state %v", want), explain.StateOtherThan(f, want)), nil
	}
}

func parseSlot(p *syntax.Parser) Condition {
	s := p.Slot()
	if word := p.Choose(say.New("condition on a slot##kind"), "owner", "open", "stable"); word != "owner" {
		return func(f *fleet.Fleet) (Verdict, error) {
			open := slices.ContainsFunc(f.Members.OpenSlots(), func(o fleet.OpenSlot) bool { return o.Slot == s })
			return Verdict{open == (word == "open"), explain.OpenPhrase(s, word == "open"), explain.OpenPhrase(s, open)}, nil
		}
	}
	p.Offer("none")
	name := p.Name()
	return func(f *fleet.Fleet) (v Verdict, err error) {
		var want *fleet.Member
		if name != "none" {
			want, err = f.Members.Lookup(name)
		}
		have := f.OwnerOf(s)
		return Verdict{have == want, explain.OwnerPhrase(s, want), explain.OwnerPhrase(s, have)}, err
	}
}
