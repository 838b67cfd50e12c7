package chaos

import (
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/slotscope/slotscope/engine/lab"
)

const (
	oldDialect = "redis-7.0"
	newDialect = "valkey-8"
	// mixed starts in the old dialect, with some nodes upgraded, and upgrades more as they restart.
	mixed = "mixed"
)

// Dialects lists the values of Options.Dialect.
func Dialects() []string { return []string{oldDialect, newDialect, mixed} }

func (o Options) dialectOf(seed uint64) string {
	switch {
	case o.Dialect != "":
		return o.Dialect
	case seed%10 == 7:
		return newDialect
	case seed%10 == 8:
		return mixed
	}
	return oldDialect
}

// upgrades draws from numbers of its own, so that a seed has the same cluster in every dialect.
type upgrades struct {
	dialect string
	random  *rand.Rand
}

func newUpgrades(seed uint64, dialect string) upgrades {
	return upgrades{dialect, rand.New(rand.NewPCG(seed, 2))}
}

// setup changes statements of which the first starts the nodes.
func (u upgrades) setup(lines []string) []string {
	if u.dialect == newDialect {
		lines[0] += " dialect=" + newDialect
	}
	return lines
}

// first upgrades at least one node, and not all.
func (u upgrades) first(nodes []lab.Node) []string {
	var names []string
	for _, i := range u.random.Perm(len(nodes))[:1+u.random.IntN(len(nodes)-1)] {
		names = append(names, nodes[i].Name)
	}
	slices.Sort(names)
	return []string{"restart " + strings.Join(names, ",") + " dialect=" + newDialect, "wait until healthy and synced"}
}

// step makes some restarts upgrades.
func (u upgrades) step(step string) string {
	if u.dialect == mixed && strings.HasPrefix(step, "restart ") && !strings.Contains(step, "=") && u.random.IntN(2) == 0 {
		return step + " dialect=" + newDialect
	}
	return step
}
