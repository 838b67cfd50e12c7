//go:build !js

package lab

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/slotscope/slotscope/engine/internal/config"
	"github.com/slotscope/slotscope/engine/internal/event"
	"github.com/slotscope/slotscope/engine/internal/live"
)

const (
	manifestFile    = "slotscope.json"
	manifestVersion = 1
)

// manifest is what a local cluster's folder holds beside each node's own files.
type manifest struct {
	Version int    `json:"version"`
	Port    int    `json:"port"`
	Shape   string `json:"shape"`
	// Defaults are the settings of a new node, as a redis.conf.
	Defaults string         `json:"defaults"`
	Nodes    []manifestNode `json:"nodes"`
}

type manifestNode struct {
	Settings string `json:"settings"`
	Sentinel bool   `json:"sentinel,omitempty"`
	Machine  string `json:"machine,omitempty"`
	Removed  bool   `json:"removed,omitempty"`
}

// keepIn has the run saved in dir. If one is there already, it returns the
// scenario that starts it again.
func (b *backend) keepIn(dir string, scenario *Scenario, changes []setting) (*Scenario, error) {
	if err := os.MkdirAll(dir, 0o700); err != nil {
		return nil, err
	}
	release, err := live.Lock(filepath.Join(dir, "lock"))
	if err != nil {
		return nil, fmt.Errorf("%s: %w", dir, err)
	}
	b.releases = append(b.releases, release)
	path, written := filepath.Join(dir, manifestFile), ""
	b.save = func(r *run) error {
		text, err := json.MarshalIndent(r.manifest(), "", "  ")
		if err != nil || string(text) == written || r.log.forming > 0 || !r.everRan() {
			return err
		}
		written = string(text)
		return live.ReplaceFile(path, text)
	}
	text, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		return scenario, nil
	}
	var saved manifest
	if err == nil {
		err = json.Unmarshal(text, &saved)
	}
	switch {
	case err != nil:
		return nil, fmt.Errorf("%s cannot be read, and was left as it is: %w", path, err)
	case saved.Version > manifestVersion:
		return nil, fmt.Errorf("%s is in format %d, and this Slotscope reads up to %d; upgrade it", path, saved.Version, manifestVersion)
	case saved.Version < 1 || saved.Port < 1 || len(saved.Nodes) == 0:
		return nil, fmt.Errorf("%s does not describe a cluster, and was left as it is", path)
	}
	b.firstPort = saved.Port
	restore := &statement{verb: &verb{name: "restore"}, action: func(j *job) error { return saved.restore(j, changes) }}
	return &Scenario{statements: []*statement{restore}}, nil
}

// everRan is false after a start that failed, which must not replace a good manifest.
func (r *run) everRan() bool { return r.log.counts[event.Started.Name] > 0 }

func (r *run) manifest() manifest {
	saved := manifest{Version: manifestVersion, Port: r.backend.firstPort, Shape: r.shape}
	if r.defaults != nil {
		saved.Defaults = r.defaults.Rewrite("")
	}
	for _, m := range r.members.all {
		saved.Nodes = append(saved.Nodes, manifestNode{m.settings.Rewrite(""), m.isSentinel(), m.machine, m.removed})
	}
	return saved
}

func loadSettings(text string, changes []setting) (*config.Settings, error) {
	loaded, err := config.Load([]string{manifestFile}, func(string) ([]byte, error) { return []byte(text), nil })
	if err != nil {
		return nil, err
	}
	return apply(loaded.Settings, changes)
}

func (saved manifest) restore(j *job, changes []setting) (err error) {
	if j.defaults, err = loadSettings(saved.Defaults, changes); err != nil {
		return err
	}
	j.shape = saved.Shape
	for _, n := range saved.Nodes {
		settings, err := loadSettings(n.Settings, changes)
		if err != nil {
			return err
		}
		if n.Sentinel {
			settings.SentinelFile = sentinelFile
		}
		m, err := j.addMember(settings)
		if err != nil {
			return err
		}
		m.machine, m.removed, m.formed = n.Machine, n.Removed, true
	}
	kept := j.members.where(func(m *member) bool { return !m.removed })
	// It may have been saved broken, so it is not waited for for long.
	patience := j.world.Now().Add(formingTime / 12)
	j.form(kept, event.Count(len(kept), "node")+" started again from their folders, with their own shape and ports",
		func(m *member) bool { return j.ready(m) || j.world.Now() > patience })
	return nil
}
