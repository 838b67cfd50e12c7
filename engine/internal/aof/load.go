package aof

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"slices"
)

// Loader is the node that a log is replayed into.
type Loader interface {
	// Snapshot loads the RDB file at the start of data, and returns its length.
	Snapshot(data []byte) (size int, err error)
	// Commands starts a file, and returns what runs its commands.
	Commands() (run func(args [][]byte) error)
}

// Loaded says what Load found.
type Loaded struct {
	// Found is false if there is no log yet.
	Found bool
	// Appendable is false until Rewrite has given the log a file for new commands.
	Appendable bool
	// Repaired names the file whose last CutBytes were dropped, if any.
	Repaired string
	CutBytes int
}

// Load replays the log. If mayRepair, it cuts off an end that a crash left half
// written. Any other damage is an error, and then no file has been changed.
func (l *Log) Load(into Loader, mayRepair bool) (Loaded, error) {
	paths, err := l.partsToLoad()
	loaded := Loaded{Found: len(paths) > 0, Appendable: l.manifest.latest(typeIncrement) > 0}
	if err != nil {
		return loaded, err
	}
	for i, path := range paths {
		data, err := l.disk.Read(path)
		if err != nil {
			return loaded, fmt.Errorf("cannot read the append-only file %s: %w", path, err)
		}
		sound, err := replay(data, into)
		switch {
		case err != nil:
			return loaded, fmt.Errorf("the append-only file %s is damaged, and was left as it is: %w", path, err)
		case sound == len(data):
		case i < len(paths)-1:
			return loaded, fmt.Errorf("the append-only file %s is cut short at byte %d, and is not the last one", path, sound)
		case !mayRepair:
			return loaded, fmt.Errorf("the append-only file %s is cut short at byte %d: set aof-load-truncated yes to drop the rest", path, sound)
		default:
			loaded.Repaired, loaded.CutBytes = path, len(data)-sound
			if err := l.disk.Replace(path, data[:sound]); err != nil {
				return loaded, fmt.Errorf("cannot repair the append-only file %s: %w", path, err)
			}
		}
		l.SizeBytes += int64(sound)
		l.current = path
	}
	l.BaseBytes = l.SizeBytes
	return loaded, nil
}

func (l *Log) partsToLoad() (paths []string, err error) {
	if err := l.readManifest(); err != nil {
		return nil, err
	}
	if l.manifest == nil {
		// Before Redis 7 the log was one file, beside where the folder now is.
		if _, err := l.disk.Read(l.name); errors.Is(err, fs.ErrNotExist) {
			return nil, nil
		}
		l.upgrading = true
		return []string{l.name}, nil
	}
	for _, f := range slices.DeleteFunc(slices.Clone(l.manifest), func(f file) bool { return f.kind == typeHistory }) {
		paths = append(paths, l.path(f.name))
	}
	return paths, nil
}

func replay(data []byte, into Loader) (sound int, err error) {
	start := 0
	if bytes.HasPrefix(data, []byte("REDIS")) {
		if start, err = into.Snapshot(data); err != nil {
			return 0, err
		}
	}
	return scan(data, start, into.Commands())
}
