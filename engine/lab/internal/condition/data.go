package condition

import (
	"slices"
	"time"

	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/lab/internal/fleet"
	"github.com/slotscope/slotscope/engine/lab/internal/syntax"
	"github.com/slotscope/slotscope/engine/say"
	"github.com/slotscope/slotscope/engine/slot"
)

// dataConditions judge what the cluster holds, however it got there.
func dataConditions() []conditionForm {
	form := func(name, usage string, meaning say.Message, parse func(*syntax.Parser) Condition) conditionForm {
		return conditionForm{name, syntax.Form{Usage: usage, Meaning: meaning}, func(p *syntax.Parser) Condition { return needsOwnNodes(name, parse(p)) }}
	}
	return []conditionForm{
		form("matching", "matching PATTERN keys|slots|masters AMOUNT", say.New("How many keys match, or how many slots or masters they are in. * stands for anything."), parseMatching),
		ledgerCount("fullest", say.New("the percentage of all keys that the fullest master holds"), fullest),
		form("intact", "intact", say.New("Every key of the baseline can be reached, and has the same value."), func(*syntax.Parser) Condition { return intact }),
		form("keys-lost", "keys-lost AMOUNT", say.New("How many keys of the baseline cannot be reached, or have another value."), parseKeysLost),
		form("atomic", "atomic KEY KEY", say.New("Both were last written by one command, transaction or script."), parseAtomic),
		form("seen", "seen PATTERN AMOUNT", say.New("How many keys that match have been listed in replies at the console."), parseSeen),
		{"settled", syntax.Form{Usage: "settled", Meaning: say.New("No fill is under way, and no command that has just been sent.")}, func(*syntax.Parser) Condition { return settled }},
	}
}

func parseMatching(p *syntax.Parser) Condition {
	pattern := p.Text(say.New("a pattern"))
	what, want := p.Choose(say.New("thing to count##kind"), "keys", "slots", "masters"), readAmount(p)
	return func(f *fleet.Fleet) (Verdict, error) {
		keys, slots, masters := 0, map[int]bool{}, map[*fleet.Member]bool{}
		for key, m := range f.Served(pattern) {
			keys, slots[slot.Of(key)], masters[m] = keys+1, true, true
		}
		switch like := resp.Quote(pattern); what {
		case "slots":
			return want.judge(say.New("the number of slots with keys like %v", like), len(slots)), nil
		case "masters":
			return want.judge(say.New("the number of masters with keys like %v", like), len(masters)), nil
		default:
			return want.judge(say.New("the number of keys like %v", like), keys), nil
		}
	}
}

func fullest(f *fleet.Fleet) int {
	most := 0
	for _, m := range f.Members.Where((*fleet.Member).IsMaster) {
		most = max(most, m.KeyCount())
	}
	return 100 * most / max(1, keyCount(f))
}

func intact(f *fleet.Fleet) (Verdict, error) {
	lost, err := f.KeysLost()
	var flaw say.Message
	if lost > 0 {
		flaw = say.New("out of reach or changed: %v", say.Count(lost, "key"))
	}
	return holds(say.New("every key is as it was"), flaw), err
}

func parseKeysLost(p *syntax.Parser) Condition {
	want := readAmount(p)
	return func(f *fleet.Fleet) (Verdict, error) {
		lost, err := f.KeysLost()
		return want.judge(say.New("the number of keys that are out of reach or changed"), lost), err
	}
}

func parseAtomic(p *syntax.Parser) Condition {
	a, b := p.Text(say.New("a key")), p.Text(say.New("a key"))
	return func(f *fleet.Fleet) (Verdict, error) {
		var flaw say.Message
		if !f.Ledger.WrittenTogether(a, b, f.Since.At) {
			flaw = say.New("%v and %v were not written in one step", resp.Quote(a), resp.Quote(b))
		}
		return holds(say.New("%v and %v were written in one step", resp.Quote(a), resp.Quote(b)), flaw), nil
	}
}

func parseSeen(p *syntax.Parser) Condition {
	pattern, want := p.Text(say.New("a pattern")), readAmount(p)
	return func(f *fleet.Fleet) (Verdict, error) {
		listed, seen := map[string]bool{}, 0
		for _, q := range f.Typed() {
			var note func(resp.Value)
			note = func(v resp.Value) {
				// A node that repeats the command's own words has listed nothing.
				listed[v.Str] = listed[v.Str] || !slices.Contains(q.Command, v.Str)
				for _, item := range v.Items {
					note(item)
				}
			}
			note(q.Reply)
		}
		for key := range f.Served(pattern) {
			if listed[key] {
				seen++
			}
		}
		return want.judge(say.New("the number of keys like %v that have been listed", resp.Quote(pattern)), seen), nil
	}
}

func settled(f *fleet.Fleet) (Verdict, error) {
	// A command that takes longer than this is waiting on purpose.
	const moment = 100 * time.Millisecond
	var flaw say.Message
	if typed := f.Requests.Typed; len(typed) > 0 && !typed[len(typed)-1].Done && f.World.Now().Sub(typed[len(typed)-1].Began) < moment {
		flaw = say.New("a command is on its way")
	}
	if f.Clients.Filling() {
		flaw = say.New("keys are still being written")
	}
	return holds(say.New("nothing is still being written"), flaw), nil
}
