package lab

import (
	"slices"

	"github.com/slotscope/slotscope/engine/lab/internal/stage"
	"github.com/slotscope/slotscope/engine/say"
	"github.com/slotscope/slotscope/engine/scene"
)

// SetLanguage chooses the language of all that the Lab returns from now on, its
// earlier events included. Redis's replies stay as they are.
func (l *Lab) SetLanguage(lang say.Language) {
	defer l.lock()()
	l.options.Language, l.stage.Language = lang, lang
}

// Scene returns what is on stage: the truth, or the belief of the node or client
// named by as. Without Options.Watch it has the nodes, and nothing of the story.
func (l *Lab) Scene(as string) scene.Scene {
	defer l.lock()()
	speed := l.player.speed
	if l.player.paused || speed > fastestPaced {
		speed = 0
	}
	return l.stage.Scene(as, speed)
}

// Line is one line of a log: an event, or one sentence for many that are alike.
type Line struct {
	// Event is the first of them, with the Text of the whole line.
	Event
	// Folded holds them all, and is empty for a line of one event.
	Folded []Event `json:"folded,omitempty"`
}

// Fold gathers repeats, such as 28 nodes that suspect n1, into the line of the
// first. A statement ends a run of repeats, and so does a long pause.
func (l *Lab) Fold(events []Event) []Line {
	const pauseMs = 3000
	unlock := l.lock()
	lang := l.options.Language
	unlock()
	lines, open := []Line{}, map[[2]string]int{}
	for _, e := range events {
		about := [2]string{e.Kind, e.Peer}
		if i, ok := open[about]; ok && e.TimeMs-lines[i].Folded[len(lines[i].Folded)-1].TimeMs < pauseMs && folds(lines[i].Event, e) {
			lines[i].Folded = append(lines[i].Folded, e)
			continue
		}
		if e.Console {
			clear(open)
		}
		open[about], lines = len(lines), append(lines, Line{e, []Event{e}})
	}
	for i := range lines {
		line := &lines[i]
		if len(line.Folded) == 1 {
			line.Folded = nil
			continue
		}
		nodes := each(line.Folded, func(e Event) string { return e.Node })
		slices.Sort(nodes)
		line.Text = stage.Repeats(line.Kind, line.Peer, len(line.Folded), len(slices.Compact(nodes))).In(lang)
	}
	return lines
}

func folds(first, next Event) bool {
	nodes := 2
	if first.Node == next.Node {
		nodes = 1
	}
	return !stage.Repeats(next.Kind, next.Peer, 2, nodes).IsZero()
}
