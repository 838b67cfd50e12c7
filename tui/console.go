package tui

import (
	"slices"
	"strings"
	"unicode"

	tea "charm.land/bubbletea/v2"

	"github.com/slotscope/slotscope/engine/lab"
	"github.com/slotscope/slotscope/tui/internal/canvas"
)

type inputMode int

const (
	closed inputMode = iota
	typing
	locating
	filtering
)

// console is the one line of input: for statements, a key, or the log's filter.
type console struct {
	mode inputMode
	text []rune
	at   int
	// back counts the steps taken into the history; draft is the line left for them.
	history []string
	back    int
	draft   string
	// offers are the completions to choose among.
	offers []string
}

func (c *console) set(text string) { c.text, c.offers = []rune(text), nil; c.at = len(c.text) }

func (m *model) openInput(mode inputMode, text string) {
	m.console.mode, m.console.back, m.log.focused = mode, 0, false
	m.console.set(text)
}

func (c *console) insert(text string) {
	runes := []rune(strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return ' '
		}
		return r
	}, text))
	c.text, c.at = slices.Insert(c.text, c.at, runes...), c.at+len(runes)
}

func (c *console) cut(from, to int) {
	if from, to = max(from, 0), min(to, len(c.text)); from < to {
		c.text, c.at = slices.Delete(c.text, from, to), from
	}
}

func (c *console) edit(key tea.KeyPressMsg) {
	switch c.offers = nil; key.String() {
	case "left", "ctrl+b":
		c.at = max(c.at-1, 0)
	case "right", "ctrl+f":
		c.at = min(c.at+1, len(c.text))
	case "home", "ctrl+a":
		c.at = 0
	case "end", "ctrl+e":
		c.at = len(c.text)
	case "backspace", "ctrl+h":
		c.cut(c.at-1, c.at)
	case "delete", "ctrl+d":
		c.cut(c.at, c.at+1)
	case "ctrl+u":
		c.cut(0, c.at)
	case "ctrl+k":
		c.cut(c.at, len(c.text))
	case "ctrl+w":
		head := strings.TrimRight(string(c.text[:c.at]), " ")
		c.cut(len([]rune(head[:strings.LastIndexByte(head, ' ')+1])), c.at)
	default:
		c.insert(key.Text)
	}
}

func (c *console) recall(by int) {
	if c.back == 0 {
		c.draft = string(c.text)
	}
	if c.back = min(max(c.back+by, 0), len(c.history)); c.back == 0 {
		c.set(c.draft)
	} else {
		c.set(c.history[len(c.history)-c.back])
	}
}

func (m *model) complete() {
	c := &m.console
	found := m.lab.Complete(string(c.text))
	if len(found.Words) == 0 {
		return
	}
	common := found.Words[0]
	for _, word := range found.Words {
		for !strings.HasPrefix(strings.ToLower(word), strings.ToLower(common)) {
			common = common[:len(common)-1]
		}
	}
	if len(found.Words) == 1 && !strings.HasSuffix(common, "=") {
		common += " "
	}
	if c.set(found.Stem + common); len(found.Words) > 1 {
		c.offers = found.Words
	}
}

func (m *model) submit() {
	c := &m.console
	line := strings.TrimSpace(string(c.text))
	if c.set(""); line == "" && m.session != nil {
		m.advanceLesson()
		return
	}
	if c.back, m.log.scroll, m.notice = 0, 0, (notice{}); line != "" && (len(c.history) == 0 || c.history[len(c.history)-1] != line) {
		c.history = append(c.history, line)
	}
	if slices.Contains([]string{"q", "quit", "exit"}, line) {
		m.quitting = true
	} else if m.lab.Submit(line) == nil && m.view.Clock.Paused && strings.Contains(line, ">") {
		m.tell("warning", "Time is paused, so no reply can come. Press esc, then space.")
	}
}

// paste carries out whole lines one after another, and leaves the last to be edited.
func (m *model) paste(text string) {
	if m.popup != nil {
		return
	}
	if m.console.mode == closed {
		m.openInput(typing, "")
	}
	if text = strings.TrimRight(text, "\r\n"); m.console.mode != typing || !strings.ContainsAny(text, "\r\n") {
		m.console.insert(text)
		return
	}
	scenario, err := lab.Parse([]byte(text))
	if m.report(err); err == nil {
		m.lab.Start(scenario)
	}
}

func (m *model) drawPrompt(a area) {
	c, t := &m.console, &m.theme
	if c.mode == closed {
		a.Text(0, 0, t.tone(m.notice.tone), m.notice.text)
		return
	}
	x := a.Text(0, 0, t.accent.Strong(), map[inputMode]string{typing: ": ", locating: "key: ", filtering: "filter: "}[c.mode])
	first := 0
	for width := canvas.Width(string(c.text[:c.at])); x+width >= a.W-1; first++ {
		width -= canvas.RuneWidth(c.text[first])
	}
	end := a.Text(x, 0, t.plain, string(c.text[first:]))
	m.cursor = tea.NewCursor(a.X+x+canvas.Width(string(c.text[first:c.at])), a.Y)
	switch {
	case c.mode == locating:
		m.drawLocation(a.Sub(max(end+2, 20), 0, a.W, 1), string(m.console.text))
	case c.mode != typing:
	case len(c.offers) > 0:
		a.Text(end+2, 0, t.accent, strings.Join(c.offers, " "))
	case len(c.text) == 0 && m.notice.tone == "warning":
		a.Text(end+1, 0, t.warn, m.notice.text)
	case len(c.text) == 0 && m.session == nil:
		a.Text(end+1, 0, t.dim, `a Redis command, or a statement such as "kill n2"; try "help"`)
	case m.session == nil:
		if topic, ok := lab.Hint(string(c.text)); ok {
			a.Text(end+3, 0, t.dim, topic.Usage)
		}
	}
}
