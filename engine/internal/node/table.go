package node

import (
	"slices"

	"github.com/slotscope/slotscope/engine/internal/command/spec"
)

// command is a row of the table whose handler sees the whole server.
type command = spec.Command[*call]

type family = spec.Family[*call]

// commands is every command of a data node. Handlers reach it through their
// node, which avoids an initialization cycle.
var commands = spec.NewTable(slices.Concat(
	dataFamilies(), serviceFamilies(), clusterFamilies(), replicationFamilies(), persistenceFamilies(),
))
