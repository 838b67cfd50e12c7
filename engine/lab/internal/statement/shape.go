package statement

import (
	"time"

	"github.com/slotscope/slotscope/engine/lab/internal/driver"
	"github.com/slotscope/slotscope/engine/lab/internal/fleet"
	"github.com/slotscope/slotscope/engine/lab/internal/syntax"
	"github.com/slotscope/slotscope/engine/say"
)

const (
	maxReplicas  = 50
	maxSentinels = 15
)

func shapeVerbs() []*verb {
	return []*verb{
		{name: "replication", parse: parseReplication, forms: []syntax.Form{
			{Usage: "replication replicas=2 [SETTING=VALUE ...]", Meaning: say.New("Start a master, n1, and its replicas, outside cluster mode. Nothing fails over, and clients go to n1.")},
		}},
		{name: "sentinel", parse: parseSentinel, forms: []syntax.Form{
			{Usage: "sentinel replicas=2 sentinels=3 [quorum=2] [down-after=30s] [failover-timeout=3m] [SETTING=VALUE ...]",
				Meaning: say.New("The same, watched as \"mymaster\" by the sentinels s1, s2, ... Clients ask them where the master is.")},
		}},
	}
}

func parseReplication(p *syntax.Parser) driver.Action {
	return startGroup(readGroupPlan(p, fleet.GroupPlan{Replicas: 2}, "replicas"))
}

func parseSentinel(p *syntax.Parser) driver.Action {
	// The times are Redis's defaults.
	plan := readGroupPlan(p, fleet.GroupPlan{Replicas: 2, Sentinels: 3, DownAfter: 30 * time.Second, FailoverTimeout: 3 * time.Minute},
		"replicas", "sentinels", "quorum", "down-after", "failover-timeout")
	if plan.Quorum == 0 {
		plan.Quorum = plan.Sentinels/2 + 1
	}
	if min(plan.DownAfter, plan.FailoverTimeout) < time.Millisecond {
		p.Fail(syntax.Mistakef("down-after and failover-timeout must be at least 1ms"))
	}
	return startGroup(plan)
}

func readGroupPlan(p *syntax.Parser, plan fleet.GroupPlan, own ...string) fleet.GroupPlan {
	plan.Changes = p.SettingsAnd(own, func(name, value string) {
		switch name {
		case "replicas":
			plan.Replicas = p.AsNumber(value, say.New("the number of replicas that a lab starts outside cluster mode"), 0, maxReplicas)
		case "sentinels":
			plan.Sentinels = p.AsNumber(value, say.New("the number of sentinels in a lab"), 1, maxSentinels)
		case "quorum":
			plan.Quorum = p.AsNumber(value, say.Plain(name), 1, maxSentinels)
		case "down-after":
			plan.DownAfter = p.AsDuration(value)
		case "failover-timeout":
			plan.FailoverTimeout = p.AsDuration(value)
		}
	})
	return plan
}

func startGroup(plan fleet.GroupPlan) driver.Action {
	return func(j *driver.Job) error { return j.AwaitForming(j.StartGroup(plan)) }
}
