package lab

import (
	"embed"

	"github.com/slotscope/slotscope/engine/say"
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

// presets names the files in presets/, in the order in which they are offered.
var presets = []struct {
	id             string
	title, summary say.Message
}{
	{"healthy", say.New("Healthy cluster##preset"), say.New("Three masters, three replicas and light traffic, waiting to be broken.")},
	{"failover", say.New("Failover##preset"), say.New("A master dies, its replica is elected, and the old master returns as a replica.")},
	{"split-brain", say.New("Split brain##preset"), say.New("A master is cut off with its client, keeps taking writes, and loses them.")},
	{"live-reshard", say.New("Live reshard##preset"), say.New("A fourth master joins and takes slots while clients are redirected.")},
	{"split-vote", say.New("Split vote##preset"), say.New("Two replicas each win one vote, nobody is elected, and they have to stand again.")},
	{"thirty-nodes", say.New("Thirty nodes##preset"), say.New("Ten shards, and two masters that die at once.")},
}

// Presets lists them. The first is a healthy cluster with light traffic.
func Presets() []Preset { return PresetsIn(say.English) }

// PresetsIn is Presets in a language.
func PresetsIn(lang say.Language) []Preset {
	list := make([]Preset, len(presets))
	for i, p := range presets {
		text, _ := presetFiles.ReadFile("presets/" + p.id + ".lab")
		list[i] = Preset{p.id, p.title.In(lang), p.summary.In(lang), say.New("# %v: %v\n%s", p.title, p.summary, text).In(lang)}
	}
	return list
}
