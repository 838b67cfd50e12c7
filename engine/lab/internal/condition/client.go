package condition

import (
	"slices"

	"github.com/slotscope/slotscope/engine/lab/internal/fleet"
	"github.com/slotscope/slotscope/engine/lab/internal/syntax"
	"github.com/slotscope/slotscope/engine/say"
)

func clientConditions() []conditionForm {
	return []conditionForm{{"client", syntax.Form{Usage: "client NAME COUNT AMOUNT", Meaning: say.New(
		"A count of one client's: attempts (each sending of a command), retries, peak-rate (the most attempts in a second), redirects, refreshes (of its map), replica-reads, successes, errors or stale-slots.")},
		parseClientCount}}
}

// clientCount is a number that is kept for each client.
type clientCount struct {
	name string
	noun say.Message
	of   func(fleet.Counts) int
}

func parseClientCount(p *syntax.Parser) Condition {
	name := p.Name()
	counts := []clientCount{
		{"attempts", say.New("the number of attempts by %s", name), func(n fleet.Counts) int { return n.Attempts }},
		{"retries", say.New("the number of retries by %s", name), func(n fleet.Counts) int { return n.Retries }},
		{"peak-rate", say.New("the most attempts by %s in a second", name), func(n fleet.Counts) int { return n.PeakRate }},
		{"redirects", say.New("the number of redirects that %s was given", name), func(n fleet.Counts) int { return n.Redirects }},
		{"refreshes", say.New("the number of times that %s asked for the map", name), func(n fleet.Counts) int { return n.Refreshes }},
		{"replica-reads", say.New("the number of reads that replicas served to %s", name), func(n fleet.Counts) int { return n.ReplicaReads }},
		{"successes", say.New("the number of %s's requests that succeeded", name), func(n fleet.Counts) int { return n.Successes }},
		{"errors", say.New("the number of %s's requests that failed", name), func(n fleet.Counts) int { return n.Errors }},
		{"stale-slots", say.New("the number of slots that %s's map is wrong about", name), nil},
	}
	names := make([]string, len(counts))
	for i, count := range counts {
		names[i] = count.name
	}
	count, want := counts[max(0, slices.Index(names, p.Choose(say.New("count of a client##kind"), names...)))], readAmount(p)
	return func(f *fleet.Fleet) (Verdict, error) {
		c, err := f.Clients.Known(name)
		if err != nil {
			return Verdict{}, err
		}
		if count.of == nil {
			stale, _ := f.StaleSlots(c)
			return want.judge(count.noun, stale), nil
		}
		return want.judge(count.noun, count.of(c.Counts)), nil
	}
}
