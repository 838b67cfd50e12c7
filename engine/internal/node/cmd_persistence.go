package node

import (
	"github.com/slotscope/slotscope/engine/internal/command/argv"
	"github.com/slotscope/slotscope/engine/internal/command/spec"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/say"
)

func persistenceFamilies() []family {
	const writesFile = spec.Admin | spec.NoScript | spec.NoAsyncLoading
	return []family{{Group: "server", Commands: []*command{
		{Name: "save", Arity: 1, Flags: writesFile | spec.NoMulti, Run: saveNow,
			Summary: say.New("Write a snapshot to disk, and say whether that worked.")},
		{Name: "bgsave", Arity: -1, Flags: writesFile, Run: saveSoon,
			Summary: say.New("Write a snapshot to disk. INFO persistence says whether that worked.")},
		{Name: "lastsave", Arity: 1, Flags: spec.Loading | spec.Stale | spec.Fast, Run: lastSave,
			Summary: say.New("Show the Unix time of the last snapshot.")},
		{Name: "bgrewriteaof", Arity: 1, Flags: writesFile, Run: rewriteSoon,
			Summary: say.New("Replace the append-only file with a shorter one that leads to the same data.")},
		shutdownCommand(),
	}}}
}

func saveNow(c *call) error {
	if c.node.isSaving() {
		return errAlreadySaving
	}
	if err := c.node.save(say.New("a client sent SAVE")); err != nil {
		return resp.Errorf("ERR cannot save the snapshot: %v", err)
	}
	if takes := c.node.settings.Persistence.SaveTime(c.node.keyCount()); takes > 0 {
		return c.takeTime("SAVE", takes)
	}
	return c.ok()
}

func saveSoon(c *call) error {
	if len(c.args) > 2 || len(c.args) == 2 && !c.argIs(1, "schedule") {
		return argv.ErrSyntax
	}
	if c.node.isSaving() {
		return errAlreadySaving
	}
	c.node.persistence.snapshots.wanted = say.New("a client sent BGSAVE")
	return c.backgroundJob("Background saving")
}

func rewriteSoon(c *call) error {
	c.node.persistence.log.rewrites.wanted = say.New("a client sent BGREWRITEAOF")
	return c.backgroundJob("Background append only file rewriting")
}

func (c *call) backgroundJob(job string) error {
	if c.nested {
		c.reply.Status(job + " scheduled")
	} else {
		c.reply.Status(job + " started")
	}
	return nil
}

func lastSave(c *call) error {
	c.reply.Int64(c.node.persistence.snapshots.savedMs / 1000)
	return nil
}
