package aof

import (
	"errors"
	"fmt"
	"io/fs"
	"slices"
	"strconv"

	"github.com/slotscope/slotscope/engine/internal/host"
	"github.com/slotscope/slotscope/engine/internal/resp"
)

// keptCapacity is the largest buffer that an idle log holds on to.
const keptCapacity = 1 << 20

// Log is a node's append-only file. Load or Rewrite must come before Add.
type Log struct {
	// SizeBytes is the size of all its files, and BaseBytes what that was after
	// the last rewrite or load.
	SizeBytes, BaseBytes int64

	disk         host.Disk
	folder, name string
	manifest     manifest
	// upgrading is true while the log is a single file in the old layout.
	upgrading bool

	// current is the path that commands are appended to, and db its selected database.
	current  string
	db       int
	pending  []byte
	unsynced bool
}

const noDB = -1

// New returns the log called name in folder. It touches no file.
func New(disk host.Disk, folder, name string) *Log {
	return &Log{disk: disk, folder: folder, name: name, db: noDB}
}

func (l *Log) path(name string) string { return l.folder + "/" + name }

func (l *Log) manifestPath() string { return l.path(l.name + ".manifest") }

func (l *Log) readManifest() error {
	text, err := l.disk.Read(l.manifestPath())
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	if err == nil {
		l.manifest, err = parseManifest(string(text))
	}
	if err != nil {
		return fmt.Errorf("cannot read the manifest %s: %w", l.manifestPath(), err)
	}
	return nil
}

// Add queues a command for Flush. A negative db suits any.
func (l *Log) Add(db int, encoded []byte) {
	if db >= 0 && db != l.db {
		l.db = db
		l.pending = resp.AppendCommand(l.pending, "SELECT", strconv.Itoa(db))
	}
	l.pending = append(l.pending, encoded...)
}

// Open makes the disk hold the current file open, as it does from the first write on.
func (l *Log) Open() error { return l.disk.Append(l.current, nil) }

// PendingBytes is the size of what Flush has yet to write.
func (l *Log) PendingBytes() int { return len(l.pending) }

// Flush writes the queued commands, and with sync makes all of them durable.
// After an error it can be tried again.
func (l *Log) Flush(sync bool) error {
	if len(l.pending) > 0 {
		if err := l.disk.Append(l.current, l.pending); err != nil {
			return err
		}
		l.SizeBytes += int64(len(l.pending))
		if l.pending, l.unsynced = l.pending[:0], true; cap(l.pending) > keptCapacity {
			l.pending = nil
		}
	}
	if sync && l.unsynced {
		if err := l.disk.Sync(l.current); err != nil {
			return err
		}
		l.unsynced = false
	}
	return nil
}

// Rewrite replaces the log with a snapshot that covers every command added so
// far. The manifest is written last and atomically, so a crash or an error at
// any point leaves one whole log, the old or the new.
func (l *Log) Rewrite(snapshot []byte) error {
	if l.manifest == nil {
		if err := l.readManifest(); err != nil {
			return err
		}
	}
	base := file{sequence: l.manifest.latest(typeBase) + 1, kind: typeBase}
	base.name = fmt.Sprintf("%s.%d.base.rdb", l.name, base.sequence)
	increment := file{sequence: l.manifest.latest(typeIncrement) + 1, kind: typeIncrement}
	increment.name = fmt.Sprintf("%s.%d.incr.aof", l.name, increment.sequence)
	fresh := manifest{base, increment}

	if err := l.disk.Replace(l.path(base.name), snapshot); err != nil {
		return err
	}
	if err := l.disk.Replace(l.path(increment.name), nil); err != nil {
		return err
	}
	if err := l.disk.Replace(l.manifestPath(), []byte(fresh.String())); err != nil {
		return err
	}
	l.removeAllBut(fresh)
	size := int64(len(snapshot))
	*l = Log{
		SizeBytes: size, BaseBytes: size, disk: l.disk, folder: l.folder, name: l.name,
		manifest: fresh, current: l.path(increment.name), db: noDB,
	}
	return nil
}

// removeAllBut ignores errors: a file that no manifest lists only wastes space.
func (l *Log) removeAllBut(kept manifest) {
	for _, old := range l.manifest {
		if !slices.ContainsFunc(kept, func(f file) bool { return f.name == old.name }) {
			_ = l.disk.Remove(l.path(old.name))
		}
	}
	if l.upgrading {
		_ = l.disk.Remove(l.name)
	}
}
