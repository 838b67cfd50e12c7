package node

import (
	"errors"
	"io/fs"
	"time"

	"github.com/slotscope/slotscope/engine/internal/event"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/say"
)

// diskRetryMs is the pause after a snapshot or a rewrite has failed.
const diskRetryMs = 5000

const errCannotSave = resp.Error("MISCONF Redis is configured to save RDB snapshots, but it's currently unable to persist to disk. " +
	"Commands that may modify the data set are disabled, because this instance is configured to report errors during writes " +
	"if RDB snapshotting fails (stop-writes-on-bgsave-error option). Please check the Redis logs for details about the RDB error.")

// persistencePart keeps the node's data on its disk.
//
// Redis forks to write in the background. A node has one thread, so it writes
// when it next settles: between two commands, and never inside a transaction.
type persistencePart struct {
	snapshots  snapshots
	log        appendLog
	shutdown   shutdown
	loadedKeys int
	// loading is nil unless a load is taking time.
	loading *loading
}

// diskJob is the record of saving snapshots, or of rewriting the log.
type diskJob struct {
	// wanted is why it is to be done when the node settles, if it is.
	wanted  say.Message
	count   int64
	triedMs int64
	// err is the outcome of the last try.
	err error
	// lastSeconds is how long the last one in the background took, plus one: zero is for none yet.
	lastSeconds int64
}

func (j *diskJob) ended(took time.Duration) { j.lastSeconds = int64(took/time.Second) + 1 }

func (j *diskJob) mayTry(nowMs int64) bool { return j.err == nil || nowMs-j.triedMs > diskRetryMs }

type snapshots struct {
	diskJob
	// savedMs and savedChanges date the file.
	savedMs, savedChanges int64
	// running is nil unless a background save is taking time.
	running *backgroundSave
}

// startPersistence loads the data.
func (n *Node) startPersistence() (err error) {
	p := &n.persistence
	if n.settings.Persistence.AppendOnly {
		err = n.loadLog()
	} else if n.sentinel == nil {
		err = n.loadSnapshotFile()
	}
	p.snapshots.savedMs, p.snapshots.savedChanges, p.loadedKeys = n.nowMs, n.stats.changes, n.keyCount()
	return err
}

func (n *Node) loadSnapshotFile() error {
	name := n.settings.Persistence.DBFilename
	data, err := n.host.Disk().Read(name)
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	var aux map[string]string
	if err == nil {
		// Expired keys are left to ordinary expiry, which tells the replicas too.
		aux, _, err = n.loadSnapshot(data, true)
	}
	if err != nil {
		return say.Errorf("cannot load the snapshot %s, which was left as it is: %w", name, err)
	}
	n.replication.Restore(aux, n.isReplica())
	n.events.Report(event.Event{Kind: event.Loaded, Because: []event.Ref{event.Fault(n.events.Self, "")}},
		"%s starts with the %s in its snapshot %s", n.events.Self, say.Count(n.keyCount(), "key"), resp.Printable(name))
	n.takeTimeToLoad(load{keys: n.keyCount(), snapshotBytes: len(data)}, event.Fault(n.events.Self, ""))
	return nil
}

func (n *Node) tickPersistence() {
	s := &n.persistence.snapshots
	changes, seconds := n.stats.changes-s.savedChanges, n.nowMs/1000-s.savedMs/1000
	for _, point := range n.settings.Persistence.Save {
		if changes >= point.Changes && seconds > point.Seconds && s.mayTry(n.nowMs) && !n.isSaving() {
			s.wanted = say.New("%s in %d s meet the rule \"save %d %d\"", say.Count(changes, "change"), seconds, point.Seconds, point.Changes)
			break
		}
	}
	n.tickLog()
}

// settlePersistence writes the append-only file before any reply is sent.
func (n *Node) settlePersistence() {
	n.settleLog()
	if reason := n.persistence.snapshots.wanted; !reason.IsZero() && n.persistence.snapshots.running == nil {
		n.saveInBackground(reason)
	}
	n.settleShutdown()
}

// save writes the snapshot file now.
func (n *Node) save(reason say.Message) error {
	n.persistence.snapshots.wanted = say.Message{}
	return n.writeImage(n.takeImage(), reason)
}

func (n *Node) writeImage(taken image, reason say.Message) error {
	n.abandonSave()
	s, self, name := &n.persistence.snapshots, n.events.Self, n.settings.Persistence.DBFilename
	s.triedMs = n.nowMs
	s.count++
	if err := n.host.Disk().Replace(name, taken.data); err != nil {
		if s.err == nil {
			n.reportDiskError(say.New("save its snapshot"), err)
		}
		return err
	}
	n.events.Report(event.Event{Kind: event.Saved}, "%s saved %s to %s: %s",
		self, say.Count(taken.keys, "key"), resp.Printable(name), reason)
	if s.err != nil {
		n.reportDiskRecovered()
	}
	s.err, s.savedMs, s.savedChanges = nil, n.nowMs, taken.changes
	return nil
}

func (n *Node) reportDiskError(task say.Message, err error) {
	n.events.Report(event.Event{Kind: event.DiskError, Because: []event.Ref{event.Fault(n.events.Self, "")}},
		"%s cannot %s: %s", n.events.Self, task, resp.Tamed(err))
}

func (n *Node) reportDiskRecovered() {
	n.events.Report(event.Event{Kind: event.DiskRecovered}, "%s can write to its disk again", n.events.Self)
}

// persistFullSync follows a full sync. As on Redis, the master's snapshot
// becomes the replica's own file, whatever its save points.
func (n *Node) persistFullSync(snapshot []byte) {
	n.abandonSave()
	if err := n.host.Disk().Replace(n.settings.Persistence.DBFilename, snapshot); err != nil {
		n.reportDiskError(say.New("keep its master's snapshot"), err)
	}
	if log := &n.persistence.log; log.on {
		log.current, log.rewrites.wanted = false, say.New("a full sync replaced its data")
	}
}

// checkDisk gives MISCONF.
func (n *Node) checkDisk() error {
	p, settings := &n.persistence, &n.settings.Persistence
	if p.snapshots.err != nil && settings.StopWritesOnBgsaveError && len(settings.Save) > 0 {
		return errCannotSave
	}
	if err := p.log.failure(); err != nil {
		return resp.Errorf("MISCONF Errors writing to the AOF file: %v", err)
	}
	return nil
}

// flushed follows FLUSHALL, which rewrites the snapshot if there are save points.
func (n *Node) flushed() {
	n.abandonSave()
	if caller := n.caller(); len(n.settings.Persistence.Save) > 0 && (caller == nil || caller.origin != fromFile) {
		n.persistence.snapshots.wanted = say.New("FLUSHALL emptied it")
	}
}

// persistenceInfo is INFO's persistence section, as "name:value\r\n" lines.
func (n *Node) persistenceInfo() string {
	s, log := &n.persistence.snapshots, &n.persistence.log
	outcome := func(err error) string {
		if err != nil {
			return "err"
		}
		return "ok"
	}
	var info resp.Info
	info.Add("loading", n.isLoading())
	info.Add("async_loading", false)
	n.addLoadingInfo(&info)
	info.Add("rdb_changes_since_last_save", n.stats.changes-s.savedChanges)
	info.Add("rdb_bgsave_in_progress", !s.wanted.IsZero() || n.isSaving())
	info.Add("rdb_last_save_time", s.savedMs/1000)
	info.Add("rdb_last_bgsave_status", outcome(s.err))
	runningSeconds := int64(-1)
	if s.running != nil {
		runningSeconds = (n.nowMs - s.running.startMs) / 1000
	}
	info.Add("rdb_last_bgsave_time_sec", s.lastSeconds-1)
	info.Add("rdb_current_bgsave_time_sec", runningSeconds)
	info.Add("rdb_saves", s.count)
	info.Add("rdb_last_load_keys_loaded", n.persistence.loadedKeys)
	info.Add("aof_enabled", log.on)
	info.Add("aof_rewrite_in_progress", false)
	info.Add("aof_rewrite_scheduled", !log.rewrites.wanted.IsZero())
	info.Add("aof_last_rewrite_time_sec", log.rewrites.lastSeconds-1)
	info.Add("aof_current_rewrite_time_sec", -1)
	info.Add("aof_last_bgrewrite_status", outcome(log.rewrites.err))
	info.Add("aof_rewrites", log.rewrites.count)
	info.Add("aof_last_write_status", outcome(log.failure()))
	addNever(&info, "rdb_last_cow_size aof_last_cow_size module_fork_in_progress module_fork_last_cow_size")
	if log.on {
		info.Add("aof_current_size", log.file.SizeBytes)
		info.Add("aof_base_size", log.file.BaseBytes)
		info.Add("aof_buffer_length", log.file.PendingBytes())
	}
	return info.String()
}
