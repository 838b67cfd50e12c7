package condition

import (
	"slices"

	"github.com/slotscope/slotscope/engine/lab/internal/explain"
	"github.com/slotscope/slotscope/engine/lab/internal/fleet"
	"github.com/slotscope/slotscope/engine/lab/internal/syntax"
)

func clusterConditions() []conditionForm {
	return []conditionForm{
		{"state", syntax.Form{Usage: "state ok|fail", Meaning: "The cluster_state of every running node."}, parseState},
		{"slot", syntax.Form{Usage: "slot NUMBER owner NODE|none, or open, or stable", Meaning: "Who owns a slot, or whether it is being moved."}, parseSlot},
		{"agreed", syntax.Form{Usage: "agreed", Meaning: "Every running node has the true slot map."}, flawless(syntax.Say("all running nodes agree on who owns each slot"), explain.Disagreement)},
		{"synced", syntax.Form{Usage: "synced", Meaning: "Every running replica has all of its master's writes."}, flawless(syntax.Say("every running replica has caught up with its master"), explain.Lagging)},
		{"healthy", syntax.Form{Usage: "healthy", Meaning: "All run, are ok, agree, suspect nobody and are linked, and no slot is open."}, flawless(syntax.Say("the cluster is healthy"), explain.Illness)},
		{"balanced", syntax.Form{Usage: "balanced", Meaning: "Every running master has its even share of slots, within 5%."}, flawless(syntax.Say("every master has an even share of the slots"), explain.Imbalance)},
		{"spread", syntax.Form{Usage: "spread", Meaning: "Every master has a replica on another machine."}, flawless(syntax.Say("every master has a replica on another machine"), explain.Exposure)},
		{"idle", syntax.Form{Usage: "idle", Meaning: "No admin procedure is under way."}, flawless(syntax.Say("no procedure is running"), explain.Busyness)},
	}
}

func flawless(want syntax.Phrase, flaw func(*fleet.Fleet) *syntax.Phrase) func(*syntax.Parser) Condition {
	return func(*syntax.Parser) Condition {
		return func(f *fleet.Fleet) (Verdict, error) { return holds(want, flaw(f)), nil }
	}
}

func parseState(p *syntax.Parser) Condition {
	want := p.Choose("state", "ok", "fail")
	return func(f *fleet.Fleet) (Verdict, error) {
		return holds(syntax.Say("every running node has state %v", want), explain.StateOtherThan(f, want)), nil
	}
}

func parseSlot(p *syntax.Parser) Condition {
	s := p.Slot()
	if word := p.Choose("condition on a slot", "owner", "open", "stable"); word != "owner" {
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
