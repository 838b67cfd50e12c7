//go:build !js

package lessons

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/slotscope/slotscope/engine/say"
)

// ProgressFile is the path of a file of Progress.
type ProgressFile string

// UserProgress is the file in the user's config folder.
func UserProgress() (ProgressFile, error) {
	dir, err := os.UserConfigDir()
	return ProgressFile(filepath.Join(dir, "slotscope", "progress.json")), err
}

// Load returns no progress for a missing file. A damaged one is set aside under
// another name, which the error gives.
func (f ProgressFile) Load() (Progress, error) {
	data, err := os.ReadFile(string(f))
	if errors.Is(err, fs.ErrNotExist) {
		return Progress{}, nil
	} else if err != nil {
		return Progress{}, err
	}
	p, err := ParseProgress(data)
	if errors.Is(err, ErrTooNew) {
		return p, say.Errorf("progress is not kept, and %s is left alone: %w", f, err)
	} else if err == nil {
		return p, nil
	}
	for n := 1; ; n++ {
		aside := fmt.Sprintf("%s.damaged-%d", f, n)
		if _, taken := os.Lstat(aside); taken == nil {
			continue
		}
		if failure := os.Rename(string(f), aside); failure != nil {
			return p, errors.Join(err, failure)
		}
		return p, setAside{say.Errorf("your progress file is now %s, since %w", aside, err)}
	}
}

// Peek is Load for one who only looks: a damaged file stays where it is.
func (f ProgressFile) Peek() (Progress, error) {
	data, err := os.ReadFile(string(f))
	if err != nil {
		return Progress{}, err
	}
	return ParseProgress(data)
}

// setAside is a failure to load after which there is room for a new file.
type setAside struct{ error }

// Add marks lessons as finished, keeping what another window has added meanwhile.
func (f ProgressFile) Add(ids ...string) error { return f.Merge(Progress{Finished: ids}) }

// Merge is Add for a whole record, with its scores.
func (f ProgressFile) Merge(more Progress) error {
	p, warning := f.Load()
	if warning != nil && !errors.As(warning, new(setAside)) {
		return warning
	}
	p.Merge(more)
	dir := filepath.Dir(string(f))
	if err := os.MkdirAll(dir, 0o700); err != nil {
		return err
	}
	draft, err := os.CreateTemp(dir, "progress-*")
	if err != nil {
		return err
	}
	_, err = draft.Write(p.Marshal())
	if err = errors.Join(err, draft.Sync(), draft.Close()); err == nil {
		err = os.Rename(draft.Name(), string(f))
	}
	if err != nil {
		_ = os.Remove(draft.Name())
	}
	return errors.Join(warning, err)
}
