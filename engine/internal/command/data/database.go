package data

import (
	"github.com/slotscope/slotscope/engine/internal/resp"
)

// NotInCluster is the error for a command that needs a second database.
func NotInCluster(name string) error {
	return resp.Errorf("ERR %s is not allowed in cluster mode", name)
}

// DatabaseArg reads a database's index.
func (c *Call) DatabaseArg(i int) (int, error) {
	index, err := c.Args.Int32(i)
	if err == nil && !c.HasDatabase(index) {
		return 0, ErrNoSuchDatabase
	}
	return int(index), err
}

// HasDatabase reports whether an index is in range. A cluster has one database.
func (c *Call) HasDatabase(index int64) bool {
	limits := c.Server.Limits()
	return index == 0 || index > 0 && index < int64(limits.Databases) && !limits.Clustered
}
