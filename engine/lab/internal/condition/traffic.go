package condition

import (
	"github.com/slotscope/slotscope/engine/lab/internal/fleet"
	"github.com/slotscope/slotscope/engine/lab/internal/syntax"
	"github.com/slotscope/slotscope/engine/say"
)

func trafficConditions() []conditionForm {
	return []conditionForm{{"traffic", syntax.Form{Usage: "traffic reads|batch AMOUNT, or keys PATTERN AMOUNT", Meaning: say.New(
		"The least, among the clients whose traffic is on, of its good reads since then, the keys in one pipeline or MGET, or the keys that it uses of a pattern such as app:%%d.")},
		parseTraffic}}
}

func parseTraffic(p *syntax.Parser) Condition {
	noun, of := say.New("the number of the traffic's reads that succeeded"), func(_ fleet.LoadPlan, reads int) int { return reads }
	switch p.Choose(say.New("thing to count##kind"), "reads", "batch", "keys") {
	case "batch":
		noun, of = say.New("the number of keys in a batch of the traffic"), func(plan fleet.LoadPlan, _ int) int { return max(1, plan.Pipeline, plan.MGet) }
	case "keys":
		pattern := fleet.KeyPattern(p.Text(say.New("a pattern")))
		noun, of = say.New("the number of those keys that the traffic uses"), func(plan fleet.LoadPlan, _ int) int {
			if plan.Pattern != pattern {
				return 0
			}
			return plan.Keys
		}
	}
	want := readAmount(p)
	return func(f *fleet.Fleet) (Verdict, error) { return want.judge(noun, f.Traffic.Least(of)), nil }
}
