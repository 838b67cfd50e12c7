package tui

import (
	"slices"
	"strings"

	"charm.land/bubbles/v2/textinput"
	tea "charm.land/bubbletea/v2"
	"charm.land/lipgloss/v2"

	"github.com/slotscope/slotscope/engine/lab"
	"github.com/slotscope/slotscope/tui/internal/paint"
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
	mode  inputMode
	input textinput.Model
	// back counts the steps taken into the history; draft is the line left for them.
	history []string
	back    int
	draft   string
	// offers are the completions to choose among.
	offers []string
	// stored counts the keys written by storeKey.
	stored int
}

func newConsole() console {
	input := textinput.New()
	input.Prompt = ""
	input.SetStyles(textinput.Styles{})
	input.SetVirtualCursor(false)
	// The terminal pastes; the other way would run a program to read the clipboard.
	input.KeyMap.Paste.Unbind()
	input.Focus()
	return console{input: input}
}

func (c *console) set(text string) {
	c.input.SetValue(text)
	c.input.CursorEnd()
	c.offers = nil
}

func (m *model) openInput(mode inputMode, text string) {
	m.console.mode, m.console.back, m.log.focused, m.welcoming = mode, 0, false, false
	m.console.set(text)
}

func (m *model) closeInput() {
	m.console.mode = closed
	m.dismissAnswer()
}

func (m *model) edit(msg tea.Msg) {
	c := &m.console
	c.input, _ = c.input.Update(msg)
	if c.offers = nil; c.mode == filtering {
		m.log.filter = c.input.Value()
	}
}

func (m *model) typingBindings() []binding {
	c := &m.console
	return []binding{
		bind("tab", when(m.session == nil, m.tr("complete")), m.tr("complete a word"), m.complete),
		bind("up", when(m.session == nil, m.tr("history")), m.tr("recall an earlier line"), func() { c.recall(1) }), bind("down", "", "", func() { c.recall(-1) }),
		bind("ctrl+o", "", m.tr("read the whole of the last reply"), m.readAnswer),
		bind("pgup", "", "", func() { m.scroll(-5) }), bind("pgdown", "", "", func() { m.scroll(5) }),
	}
}

func (c *console) recall(by int) {
	if c.back == 0 {
		c.draft = c.input.Value()
	}
	if c.back = min(max(c.back+by, 0), len(c.history)); c.back == 0 {
		c.set(c.draft)
	} else {
		c.set(c.history[len(c.history)-c.back])
	}
}

func (m *model) complete() {
	c := &m.console
	found := m.lab.Complete(c.input.Value())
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
	line := strings.TrimSpace(c.input.Value())
	c.set("")
	if c.back = 0; line != "" && (len(c.history) == 0 || c.history[len(c.history)-1] != line) {
		c.history = append(c.history, line)
	}
	if slices.Contains([]string{"q", "quit", "exit"}, line) {
		m.quitting = true
	} else {
		m.run(line)
	}
}

// run sends a line to the lab, and listens for the answer.
func (m *model) run(line string) {
	m.log.back, m.log.answered, m.notice, m.welcoming = 0, m.log.lastID, notice{}, false
	if m.lab.Submit(line) == nil && m.view.Clock.Paused && strings.Contains(line, ">") {
		m.tell("warning", m.tr("Time is paused, so no reply can come. Space plays, when you are not typing."))
	}
}

// paste carries out whole lines one after another, and leaves a single one to be edited.
func (m *model) paste(text string) {
	if m.popup != nil {
		return
	}
	if m.console.mode == closed {
		m.openInput(typing, "")
	}
	if text = strings.TrimRight(text, "\r\n"); m.console.mode != typing || !strings.ContainsAny(text, "\r\n") {
		m.edit(tea.PasteMsg{Content: text})
		return
	}
	scenario, err := lab.Parse([]byte(text))
	if m.report(err); err == nil {
		m.log.answered = m.log.lastID
		m.lab.Start(scenario)
	}
}

func (m *model) drawPrompt(a area) {
	c, t := &m.console, &m.theme
	x := a.Put(0, 0, t.Accent.Strong().Of(map[inputMode]string{typing: ": ", locating: m.tr("key##legend") + ": ", filtering: m.tr("filter") + ": "}[c.mode]))
	c.input.SetWidth(max(a.W-x-1, 1))
	c.input.SetCursor(c.input.Position())
	// The input has no styles, so what it shows is plain text.
	shown := paint.Safe(strings.TrimRight(c.input.View(), " "))
	a.Put(x, 0, shown)
	if m.popup == nil {
		m.cursor = tea.NewCursor(a.X+x+c.input.Cursor().X, a.Y)
	}
	switch text, end := c.input.Value(), x+lipgloss.Width(shown); {
	case c.mode == locating:
		a.Put(max(end+2, 20), 0, m.location(text))
	case c.mode != typing:
	case len(c.offers) > 0:
		a.Put(end+2, 0, t.Accent.Of(strings.Join(c.offers, " ")))
	case text == "" && m.session == nil:
		a.Put(end+1, 0, t.Dim.Of("GET k · n1> CMD · kill n2 · partition n1 · help"))
	case m.session == nil:
		if topic, ok := lab.Hint(text); ok {
			a.Put(end+3, 0, t.Dim.Of(topic.Usage))
		}
	}
}
