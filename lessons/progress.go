package lessons

import (
	"encoding/json"
	"slices"

	"github.com/slotscope/slotscope/engine/lab"
	"github.com/slotscope/slotscope/engine/say"
)

// progressVersion 2 adds Best. A record without scores is still written as 1, which earlier releases read.
const progressVersion = 2

// Progress is the lessons that have been finished. The terminal keeps it in a
// file and the page in localStorage, in one format.
type Progress struct {
	Version  int      `json:"version"`
	Finished []string `json:"finished"`
	// Best holds the best points of each challenge and incident.
	Best map[string]int `json:"best,omitempty"`
}

// ErrTooNew says that a later Slotscope wrote the progress. It must be left alone.
var ErrTooNew = say.Errorf("a later Slotscope wrote it")

// ParseProgress reads what Marshal wrote.
func ParseProgress(data []byte) (Progress, error) {
	var p Progress
	text, err := lab.Text(data)
	if err == nil {
		err = json.Unmarshal([]byte(text), &p)
	}
	switch {
	case p.Version > progressVersion:
		return Progress{}, ErrTooNew
	case err != nil:
		return Progress{}, say.Errorf("it is damaged: %w", err)
	case p.Version < 1:
		return Progress{}, say.Errorf("it is not a record of lesson progress")
	}
	return p, nil
}

// Has reports whether a lesson has been finished.
func (p *Progress) Has(id string) bool { return slices.Contains(p.Finished, id) }

// Add marks lessons as finished.
func (p *Progress) Add(ids ...string) {
	p.Finished = slices.Compact(slices.Sorted(slices.Values(append(p.Finished, ids...))))
}

// Merge adds what another record has, and keeps the better of two scores.
func (p *Progress) Merge(other Progress) {
	p.Add(other.Finished...)
	for id, points := range other.Best {
		if p.Best == nil {
			p.Best = map[string]int{}
		}
		p.Best[id] = max(p.Best[id], points)
	}
}

// Marshal writes the progress as JSON.
func (p *Progress) Marshal() []byte {
	version := progressVersion
	if len(p.Best) == 0 {
		version = 1
	}
	data, _ := json.Marshal(Progress{version, append([]string{}, p.Finished...), p.Best})
	return append(data, '\n')
}

// Facts is what a list shows beside an entry: its time, and the learner's best score.
func (e Entry) Facts(lang Language, p Progress) string {
	if best, scored := p.Best[e.ID]; scored {
		return lang.in(say.New("%d min, best score %d", e.Minutes, best))
	}
	return lang.in(say.New("%d min", e.Minutes))
}
