package condition

import (
	"github.com/slotscope/slotscope/engine/lab/internal/fleet"
	"github.com/slotscope/slotscope/engine/lab/internal/syntax"
	"github.com/slotscope/slotscope/engine/say"
)

func reshardConditions() []conditionForm {
	return []conditionForm{{"reshard-cost", syntax.Form{Usage: "reshard-cost moved|ask|tryagain|errors|pause-ms AMOUNT", Meaning: say.New(
		"During the last reshard: the traffic's replies of that kind, its requests that failed, or the longest time for which a source held writes back.")},
		parseReshardCost}}
}

func parseReshardCost(p *syntax.Parser) Condition {
	what := p.Choose(say.New("thing to count##kind"), "moved", "ask", "tryagain", "errors", "pause-ms")
	want := readAmount(p)
	return func(f *fleet.Fleet) (Verdict, error) {
		c := f.Cost
		if f.Polled() && what == "pause-ms" {
			return Verdict{}, syntax.Unsupportedf("a pause is measured inside a node, and these nodes are not Slotscope's own")
		}
		have := map[string]int{"moved": c.Moved, "ask": c.Ask, "tryagain": c.TryAgain, "errors": c.Errors, "pause-ms": int(c.Pause.Milliseconds())}
		return want.judge(say.New("the last reshard's count of %s", what), have[what]), nil
	}
}
