package fleet

import (
	"github.com/slotscope/slotscope/engine/internal/config"
	"github.com/slotscope/slotscope/engine/lab/internal/syntax"
)

// SavedSettings are what the node would start with now, so they include a CONFIG REWRITE.
func (m *Member) SavedSettings() *config.Settings {
	if loaded, err := config.Load([]string{configFile}, m.disk.Read); err == nil && !m.IsSentinel() {
		return loaded.Settings
	}
	return m.Settings
}

// File is the text of the node's redis.conf or nodes.conf, which a killed node has too.
func (m *Member) File(name string) (string, error) {
	switch {
	case m.disk == nil:
		return "", syntax.Unsupportedf("the files of %v are not in this lab", m.Name)
	case name == configFile:
		return m.SavedSettings().Clone().Rewrite(""), nil
	case !m.Settings.Cluster.Enabled:
		return "", syntax.Mistakef("%v is not in cluster mode, so it has no nodes.conf", m.Name)
	}
	text, err := m.disk.Read(m.Settings.Cluster.ConfigFile)
	return string(text), err
}
