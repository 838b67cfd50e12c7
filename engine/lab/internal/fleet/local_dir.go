//go:build !js

package fleet

import (
	"cmp"
	"encoding/json"
	"errors"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/slotscope/slotscope/engine/internal/config"
	"github.com/slotscope/slotscope/engine/internal/event"
	"github.com/slotscope/slotscope/engine/internal/host"
	"github.com/slotscope/slotscope/engine/internal/live"
	"github.com/slotscope/slotscope/engine/lab/internal/syntax"
	"github.com/slotscope/slotscope/engine/say"
)

const (
	manifestFile = "slotscope.json"
	// manifestVersion is the newest format. The oldest that will do is written, for
	// older releases: 2 if a node has moved, is foreign or is behind NAT, and 3 if a host is announced.
	manifestVersion = 3
)

// manifest is what a local cluster's folder holds beside each node's own files.
type manifest struct {
	Version int    `json:"version"`
	Port    int    `json:"port"`
	Shape   string `json:"shape"`
	// Announce is the host by which the nodes' own files know each other, unless that is loopback.
	Announce string `json:"announce,omitempty"`
	// Defaults are the settings of a new node, as a redis.conf.
	Defaults string         `json:"defaults"`
	Nodes    []manifestNode `json:"nodes"`
}

type manifestNode struct {
	Settings string `json:"settings"`
	Sentinel bool   `json:"sentinel,omitempty"`
	Machine  string `json:"machine,omitempty"`
	Removed  bool   `json:"removed,omitempty"`
	// Port is set if the node is not at the port that its number gives it, and Left if it has moved.
	Port      int  `json:"port,omitempty"`
	Left      int  `json:"left,omitempty"`
	Foreign   bool `json:"foreign,omitempty"`
	NATOffset *int `json:"nat_offset,omitempty"`
}

// keepIn has the run saved in dir. If one is there already, Restore
// starts it again.
func (b *Backend) keepIn(dir string, changes []syntax.Setting) error {
	if err := os.MkdirAll(dir, 0o700); err != nil {
		return err
	}
	release, err := live.Lock(filepath.Join(dir, "lock"))
	if err != nil {
		return say.Errorf("%s: %w", dir, err)
	}
	b.releases = append(b.releases, release)
	path, written := filepath.Join(dir, manifestFile), ""
	b.save = func(f *Fleet) error {
		text, err := json.MarshalIndent(f.manifest(), "", "  ")
		if err != nil || string(text) == written || f.forming > 0 || !f.everRan() {
			return err
		}
		written = string(text)
		return live.ReplaceFile(path, text)
	}
	text, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	var saved manifest
	if err == nil {
		err = json.Unmarshal(text, &saved)
	}
	switch {
	case err != nil:
		return say.Errorf("%s cannot be read, and was left as it is: %w", path, err)
	case saved.Version > manifestVersion:
		return say.Errorf("%s is in format %d, and this Slotscope reads up to %d; upgrade it", path, saved.Version, manifestVersion)
	case saved.Version < 1 || saved.Port < 1 || len(saved.Nodes) == 0:
		return say.Errorf("%s does not describe a cluster, and was left as it is", path)
	case saved.Announce != b.announce:
		return syntax.Mistakef("the nodes in %s know each other at %s, and not at %s; start them as before, or in a new folder",
			dir, cmp.Or(saved.Announce, host.Loopback), cmp.Or(b.announce, host.Loopback))
	}
	b.firstPort = saved.Port
	b.restore = func(f *Fleet) (*Formation, error) { return saved.restore(f, changes) }
	return nil
}

// everRan is false after a start that failed, which must not replace a good manifest.
func (f *Fleet) everRan() bool { return f.Log.Count(event.Started.Name) > 0 }

func (f *Fleet) manifest() manifest {
	saved := manifest{Version: 1, Port: f.backend.firstPort, Shape: f.Shape}
	if f.defaults != nil {
		saved.Defaults = f.defaults.Rewrite("")
	}
	for _, m := range f.Members.all {
		n := manifestNode{Settings: m.Settings.Rewrite(""), Sentinel: m.IsSentinel(), Machine: m.Machine, Removed: m.Removed, Left: m.Left.Port, Foreign: m.Foreign}
		if m.Left.Port != 0 || m.Foreign {
			saved.Version, n.Port = 2, m.Addr.Port
		}
		if m.NAT != nil {
			saved.Version, n.NATOffset = 2, &m.NAT.Offset
		}
		saved.Nodes = append(saved.Nodes, n)
	}
	if saved.Announce = f.backend.announce; saved.Announce != "" {
		saved.Version = manifestVersion
	}
	return saved
}

func loadSettings(text string, changes []syntax.Setting) (*config.Settings, error) {
	loaded, err := config.Load([]string{manifestFile}, func(string) ([]byte, error) { return []byte(text), nil })
	if err != nil {
		return nil, err
	}
	return syntax.Apply(loaded.Settings, changes)
}

// placeNodes puts the nodes where they were. One may be at another's first address.
func (saved manifest) placeNodes(ms *Members) {
	for i, m := range ms.all {
		if saved.Nodes[i].Port != 0 {
			ms.unplace(m)
		}
	}
	for i, m := range ms.all {
		n := saved.Nodes[i]
		if m.Foreign = n.Foreign; n.Port != 0 {
			ms.place(m, host.Addr{IP: ms.fleet.backend.ip, Port: n.Port})
		}
		if n.Left != 0 {
			m.Left = host.Addr{IP: ms.fleet.backend.ip, Port: n.Left}
			ms.tenancies = append(ms.tenancies, tenancy{addr: m.Left, member: m})
		}
		if n.NATOffset != nil {
			m.NAT = &NAT{Offset: *n.NATOffset}
		}
	}
}

func (saved manifest) restore(f *Fleet, changes []syntax.Setting) (_ *Formation, err error) {
	if f.defaults, err = loadSettings(saved.Defaults, changes); err != nil {
		return nil, err
	}
	f.Shape = saved.Shape
	for _, n := range saved.Nodes {
		settings, err := loadSettings(n.Settings, changes)
		if err != nil {
			return nil, err
		}
		if n.Sentinel {
			settings.SentinelFile = sentinelFile
		}
		m, err := f.addMember(settings)
		if err != nil {
			return nil, err
		}
		m.Machine, m.Removed, m.formed = n.Machine, n.Removed, true
	}
	saved.placeNodes(&f.Members)
	kept := f.Members.Where(func(m *Member) bool { return !m.Removed })
	// It may have been saved broken, so it is not waited for for long.
	patience := f.World.Now().Add(FormingTime / 12)
	return f.form(kept, say.New("%v started again from their folders, with their own shape and ports", say.Count(len(kept), "node")),
		func(m *Member) bool { return f.ready(m) || f.World.Now() > patience }), nil
}
