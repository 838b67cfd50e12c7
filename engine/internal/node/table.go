package node

import (
	"slices"
	"sync"

	"github.com/slotscope/slotscope/engine/internal/command/spec"
	"github.com/slotscope/slotscope/engine/internal/dialect"
)

// command is a row of the table whose handler sees the whole server.
type command = spec.Command[*call]

type family = spec.Family[*call]

// commands gives every command of a data node. Handlers reach it through their
// node, which avoids an initialization cycle.
var commands = tables(func() []family {
	return slices.Concat(
		dataFamilies(), serviceFamilies(), clusterFamilies(), replicationFamilies(), persistenceFamilies(),
	)
})

// tables builds a table for each dialect, when it is first needed.
func tables(families func() []family) func(dialect.Dialect) *spec.Table[*call] {
	var built [dialect.Newest + 1]struct {
		once  sync.Once
		table *spec.Table[*call]
	}
	return func(d dialect.Dialect) *spec.Table[*call] {
		built[d].once.Do(func() { built[d].table = revise(d, spec.NewTable(spec.In(d, families()))) })
		return built[d].table
	}
}
