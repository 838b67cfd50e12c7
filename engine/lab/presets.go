package lab

import (
	"embed"
	"strings"

	"github.com/slotscope/slotscope/engine/lab/internal/syntax"
)

//go:embed presets/*.lab
var presetFiles embed.FS

// Preset is a ready-made situation.
type Preset struct {
	ID      string `json:"id"`
	Title   string `json:"title"`
	Summary string `json:"summary"`
	// Text is its scenario.
	Text string `json:"text"`
}

// Presets lists them. The first is a healthy cluster with light traffic.
func Presets() []Preset {
	files, _ := presetFiles.ReadDir("presets")
	presets := make([]Preset, len(files))
	for i, file := range files {
		// A file is NUMBER-id.lab, and opens with "# Title: summary".
		text, _ := presetFiles.ReadFile("presets/" + file.Name())
		p := &presets[i]
		_, p.ID, _ = strings.Cut(strings.TrimSuffix(file.Name(), ".lab"), "-")
		p.Title, p.Summary, _ = strings.Cut(strings.TrimPrefix(syntax.FirstLine(string(text)), "# "), ": ")
		p.Text = string(text)
	}
	return presets
}
