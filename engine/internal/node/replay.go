package node

import (
	"slices"
	"strings"

	"github.com/slotscope/slotscope/engine/internal/command/argv"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/say"
)

// replayFailure is a command from a master or a file that failed. Only commands
// that worked are passed on, so the data now differs from the original.
type replayFailure struct {
	name string
	err  error
}

func (f *replayFailure) Error() string { return f.In(say.English) }

// In makes f a say.Sayer.
func (f *replayFailure) In(lang say.Language) string {
	return say.New("cannot run the command %s: %v", resp.Quote(f.name), f.err).In(lang)
}

// dependsOnData tells a command that met other data than it did the first time
// from one that this node could never run.
func (f *replayFailure) dependsOnData() bool {
	phrases := []string{"WRONGTYPE", "BUSYKEY", "ERR no such key", "ERR index out of range", "not an integer", "not a valid float", "overflow",
		"NOGROUP", "BUSYGROUP", "requires the key to exist", "the target stream"}
	return slices.ContainsFunc(phrases, func(phrase string) bool { return strings.Contains(f.err.Error(), phrase) })
}

// noteFailure keeps the gravest error of a client that repeats history, since
// nobody reads its replies.
func (c *client) noteFailure(name []byte, err error) {
	if f := c.replication.failure; c.replaying() && (f == nil || f.dependsOnData()) {
		const mostNameBytes = 64
		c.replication.failure = &replayFailure{argv.Clip(name, mostNameBytes), err}
	}
}
