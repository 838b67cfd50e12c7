package node

import (
	"slices"

	"github.com/slotscope/slotscope/engine/internal/aof"
	"github.com/slotscope/slotscope/engine/internal/event"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/say"
)

// appendLog is the append-only file and its health.
type appendLog struct {
	// file is nil until it is first needed.
	file *aof.Log
	on   bool
	// current is true while the file leads to the data in memory. Otherwise
	// adding to it would be wrong, and it waits for a rewrite.
	current  bool
	writeErr error
	rewrites diskJob
	// added counts the commands so far, and synced those that are on the disk, as of syncedOffset in the stream.
	added, synced, syncedOffset int64
}

// failure is why writes would not reach the log, or nil.
func (l *appendLog) failure() error {
	if l.on && !l.current {
		return l.rewrites.err
	}
	return l.writeErr
}

func (n *Node) logFile() *aof.Log {
	log, settings := &n.persistence.log, &n.settings.Persistence
	if log.file == nil {
		log.file = aof.New(n.host.Disk(), settings.AppendDirname, settings.AppendFilename)
	}
	return log.file
}

// loadLog starts from the append-only file alone. As on Redis, a snapshot
// beside it is not looked at, even if there is no such file yet.
func (n *Node) loadLog() error {
	loader := logLoader{node: n}
	loaded, err := n.logFile().Load(&loader, n.settings.Persistence.AOFLoadTruncated)
	loader.endFile()
	if err != nil {
		return err
	}
	n.stats = stats{changes: n.stats.changes}
	self, restart := n.events.Self, []event.Ref{event.Fault(n.events.Self, "")}
	if loaded.Repaired != "" {
		n.events.Report(event.Event{Kind: event.LogRepaired, Because: restart},
			"%s dropped the last %s of %s: a command or transaction there was only half written",
			self, say.Count(loaded.CutBytes, "byte"), resp.Printable(loaded.Repaired))
	}
	if loader.failures > 0 {
		n.events.Report(event.Event{Kind: event.ApplyFailed, Because: restart},
			"%s may lack data: %s in its append-only file failed. The first: %s",
			self, say.Count(loader.failures, "command"), resp.Tamed(loader.first))
	}
	if loaded.Found {
		n.events.Report(event.Event{Kind: event.Loaded, Because: restart},
			"%s starts with the %s that its append-only file leads to", self, say.Count(n.keyCount(), "key"))
	}
	if !loaded.Appendable {
		if err := n.logFile().Rewrite(n.snapshot(nil)); err != nil {
			return say.Errorf("cannot create the append-only file: %w", err)
		}
	}
	n.persistence.log.on, n.persistence.log.current = true, true
	n.takeTimeToLoad(loader.read, restart[0])
	return nil
}

// logLoader replays each file through a client of its own.
type logLoader struct {
	node   *Node
	client *client
	// failures counts the commands that were passed over.
	failures int
	first    *replayFailure
	read     load
}

func (l *logLoader) Snapshot(data []byte) (size int, err error) {
	_, size, err = l.node.loadSnapshot(data, true)
	l.read.keys, l.read.snapshotBytes = l.node.keyCount(), size
	return size, err
}

func (l *logLoader) Commands() func(args [][]byte) error {
	l.endFile()
	l.client = l.node.newClient(nil, fromFile)
	return func(args [][]byte) error {
		l.node.dispatch(l.client, args)
		l.read.commands++
		for _, arg := range args {
			l.read.commandBytes += len(arg)
		}
		failure := l.client.replication.failure
		if failure == nil {
			return nil
		}
		if !failure.dependsOnData() {
			return failure
		}
		// Redis fails in the same way and goes on, so refusing would strand a file that it opens.
		if l.client.replication.failure, l.failures = nil, l.failures+1; l.failures == 1 {
			l.first = failure
		}
		return nil
	}
}

func (l *logLoader) endFile() {
	if l.client != nil {
		l.client.close()
	}
}

// feedsLog is true while the append-only file is on, and not being loaded.
func (n *Node) feedsLog() bool { return n.persistence.log.current }

// feedLog adds a command to the append-only file, after a SELECT if db needs one.
func (n *Node) feedLog(db int, encoded []byte) {
	n.persistence.log.added++
	n.persistence.log.file.Add(db, encoded)
}

// persistenceSettingsChanged follows CONFIG SET.
func (n *Node) persistenceSettingsChanged() {
	switch log := &n.persistence.log; {
	case n.settings.Persistence.AppendOnly == log.on:
	case log.on:
		n.flushLog(true)
		*log = appendLog{rewrites: diskJob{count: log.rewrites.count}, added: log.added}
	default:
		n.logFile()
		log.on, log.rewrites.wanted = true, say.New("appendonly was turned on")
	}
}

func (n *Node) tickLog() {
	log, settings := &n.persistence.log, &n.settings.Persistence
	if !log.on {
		return
	}
	if n.onSecond() {
		n.flushLog(settings.AppendFsync != "no")
	}
	size := log.file.SizeBytes
	switch growth := size*100/max(log.file.BaseBytes, 1) - 100; {
	case !log.rewrites.mayTry(n.nowMs):
	case !log.current:
		log.rewrites.wanted = say.New("the last try had failed")
	case settings.AutoAOFRewritePercentage > 0 && size > settings.AutoAOFRewriteMinSize && growth >= settings.AutoAOFRewritePercentage:
		log.rewrites.wanted = say.New("it had grown by %d%% (auto-aof-rewrite-percentage)", growth)
	}
}

func (n *Node) settleLog() {
	log := &n.persistence.log
	if !log.rewrites.wanted.IsZero() {
		n.rewriteLog()
	}
	n.writeLog()
}

func (n *Node) writeLog() {
	if log := &n.persistence.log; log.current && log.writeErr == nil && log.file.PendingBytes() > 0 {
		n.flushLog(n.settings.Persistence.AppendFsync == "always")
	}
}

func (n *Node) flushLog(sync bool) {
	log := &n.persistence.log
	if !log.current {
		return
	}
	err := log.file.Flush(sync)
	switch {
	case err != nil && log.writeErr == nil:
		n.reportDiskError(say.New("write its append-only file"), err)
	case err == nil && log.writeErr != nil:
		n.reportDiskRecovered()
	}
	if log.writeErr = err; sync && err == nil {
		n.logSynced()
	}
	if err != nil && n.settings.Persistence.AppendFsync == "always" {
		// The replies that wait to be sent promise what the disk did not take, and
		// the writes cannot be undone. Like Redis, the node stops instead.
		for _, c := range slices.Clone(n.clients.all) {
			c.close()
		}
		n.host.Exit(say.Errorf("cannot write the append-only file, and appendfsync is always: %w", err))
	}
}

func (n *Node) rewriteLog() {
	log := &n.persistence.log
	job, failing := log.rewrites, log.failure() != nil
	start := n.elapsed()
	err := n.logFile().Rewrite(n.snapshot(nil))
	log.rewrites = diskJob{count: job.count + 1, triedMs: n.nowMs, err: err}
	log.rewrites.ended(n.elapsed() - start)
	if err != nil {
		if job.err == nil {
			n.reportDiskError(say.New("rewrite its append-only file"), err)
		}
		return
	}
	log.current, log.writeErr = log.on, nil
	n.logSynced()
	n.events.Report(event.Event{Kind: event.Saved}, "%s rewrote its append-only file as a snapshot of %s: %s",
		n.events.Self, say.Count(n.keyCount(), "key"), job.wanted)
	if failing {
		n.reportDiskRecovered()
	}
}
