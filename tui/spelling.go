package tui

import (
	"slices"
	"strings"
	"time"
	"unicode"

	"charm.land/bubbles/v2/key"
	tea "charm.land/bubbletea/v2"

	"github.com/slotscope/slotscope/engine/lab"
)

// lull is longer than the gap between two letters of a typed word.
const lull = 400 * time.Millisecond

// spelling tells a command that is typed without ":" from the keys that share its
// letters. A letter that could start one waits for the next, or for a lull.
type spelling struct {
	held []tea.KeyPressMsg
	// last is the key that has just acted, which a slow typist meant as a first letter.
	last string
	// presses tells the latest lull from those that a key has cut short.
	presses int
}

type lullMsg int

func (s *spelling) awaitLull() tea.Cmd {
	if len(s.held) == 0 {
		return nil
	}
	msg := lullMsg(s.presses)
	return tea.Tick(lull, func(time.Time) tea.Msg { return msg })
}

// spell sends a key to the prompt, holds it, or lets it act.
func (m *model) spell(pressed tea.KeyPressMsg) {
	s, text, word := &m.spelling, pressed.Text, ""
	s.presses++
	for _, held := range s.held {
		word += held.Text
	}
	if word != "" && m.startsALine(word+text) && text != "" {
		// The same key twice is more likely meant twice than as the start of SSCAN.
		if word == text {
			s.held = append(s.held, pressed)
		} else {
			s.held = nil
			m.openInput(typing, word+text)
		}
		return
	}
	m.release()
	last := s.last
	s.last = ""
	onStage := m.session == nil && m.popup == nil && m.console.mode == closed && !m.log.focused
	switch {
	case !onStage || len(text) != 1 || !unicode.IsLetter(rune(text[0])) && text != ">":
		m.press(pressed)
	case !slices.ContainsFunc(m.bindings(), func(b binding) bool { return key.Matches(pressed, b.Binding) }):
		m.openInput(typing, when(m.startsALine(last+text), last)+text)
	case m.startsALine(text):
		s.held = append(s.held, pressed)
	default:
		m.press(pressed)
	}
}

// release lets the held keys act.
func (m *model) release() {
	held := m.spelling.held
	m.spelling.held = nil
	for _, pressed := range held {
		m.press(pressed)
		m.refresh()
		m.spelling.last = pressed.Text
	}
}

// startsALine reports whether a command, a statement or a node's prompt starts so.
func (m *model) startsALine(text string) bool {
	starts := func(word string) bool { return strings.HasPrefix(strings.ToLower(word), strings.ToLower(text)) }
	return slices.ContainsFunc(m.view.Nodes, func(n lab.Node) bool { return strings.HasPrefix(n.Name, text) }) ||
		slices.ContainsFunc(m.lab.Complete(text).Words, starts) || slices.ContainsFunc(m.lab.Complete("> "+text).Words, starts)
}
