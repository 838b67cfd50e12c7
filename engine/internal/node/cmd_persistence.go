package node

import "github.com/slotscope/slotscope/engine/internal/resp"

func persistenceFamilies() []family {
	const writesFile = flagAdmin | flagNoScript | flagNoAsyncLoading
	return []family{{group: "server", commands: []*command{
		{name: "save", arity: 1, flags: writesFile | flagNoMulti, run: saveNow,
			summary: "Write a snapshot to disk, and say whether that worked."},
		{name: "bgsave", arity: -1, flags: writesFile, run: saveSoon,
			usage: "[SCHEDULE]", summary: "Write a snapshot to disk. INFO persistence says whether that worked."},
		{name: "lastsave", arity: 1, flags: flagLoading | flagStale | flagFast, run: lastSave,
			summary: "Show the Unix time of the last snapshot."},
		{name: "bgrewriteaof", arity: 1, flags: writesFile, run: rewriteSoon,
			summary: "Replace the append-only file with a shorter one that leads to the same data."},
		shutdownCommand(),
	}}}
}

func saveNow(c *call) error {
	if err := c.node.save("a client sent SAVE"); err != nil {
		return resp.Errorf("ERR cannot save the snapshot: %v", err)
	}
	return c.ok()
}

func saveSoon(c *call) error {
	if len(c.args) > 2 || len(c.args) == 2 && !c.argIs(1, "schedule") {
		return errSyntax
	}
	c.node.persistence.snapshots.wanted = "a client sent BGSAVE"
	return c.backgroundJob("Background saving")
}

func rewriteSoon(c *call) error {
	c.node.persistence.log.rewrites.wanted = "a client sent BGREWRITEAOF"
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
