package tui

import (
	"slices"
	"strings"

	tea "charm.land/bubbletea/v2"

	"github.com/slotscope/slotscope/engine/lab"
	"github.com/slotscope/slotscope/tui/internal/canvas"
)

// binding is a key, what it does, and its help: one table for all three.
type binding struct {
	// keys are as Bubble Tea names them, separated by spaces.
	keys string
	// brief puts it in the footer.
	brief, help string
	do          func()
}

type bindingGroup struct {
	title    string
	bindings []binding
}

func (m *model) lookBindings() []binding {
	return []binding{
		{"right down", "", "select the next node", func() { m.selectNext(1) }},
		{"left up", "", "select the node before", func() { m.selectNext(-1) }},
		{"tab", "", "show the next pane; 1 to 7 choose one", func() { m.showPane(max(m.pane, map[bool]int{true: 1}[m.roomy()]) + 1) }},
		{"shift+tab", "", "show the pane before", func() { m.showPane(m.pane - 1) }},
		{"w", "why", "why is the selected node as it is?", func() { m.explain(m.lab.WhyNode(m.selected)) }},
		{"e", "events", "browse the log, and ask why of an event", m.browseLog},
		{"v", "", "see through the selected node's eyes, each client's, and the truth again", m.nextViewpoint},
		{"g", "", "type a key, and see its slot and owner", func() { m.showPane(paneIndex("slots")); m.openInput(locating, "") }},
		{"m", "", "shade the slot map by owner, keys or traffic", func() {
			m.showPane(paneIndex("slots"))
			m.slots.mode = (m.slots.mode + 1) % len(slotModes)
		}},
		{"M", "", "pick a message, and decode it", m.listMessages},
		{"/", "", "filter the log", func() { m.openInput(filtering, m.log.filter) }},
		{"d", "", "show every detail in the log", func() { m.log.details = !m.log.details }},
		{"pgup", "", "scroll up", func() { m.scroll(-5) }},
		{"pgdown", "", "scroll down", func() { m.scroll(5) }},
	}
}

func (m *model) timeBindings() []binding {
	brief := func(text string) string { return map[bool]string{true: text}[m.view.Clock.Fixed == ""] }
	return []binding{
		{"space", brief("pause"), "pause or play", m.togglePause},
		{"[", brief("rewind"), "rewind 5 s", func() { m.seek(m.view.Clock.NowMs - 5000) }},
		{"]", "", "skip 5 s", func() { m.seek(m.view.Clock.NowMs + 5000) }},
		{"p", "", "go back to just before the last notable event", m.seekMark},
		{"n", "", "step to the next notable event", func() { m.report(m.lab.StepEvent()) }},
		{".", "", "step to the next message", func() { m.report(m.lab.StepMessage()) }},
		{"+ =", "", "faster, up to 100×", func() { m.changeSpeed(1) }},
		{"-", "", "slower, down to 1/100×", func() { m.changeSpeed(-1) }},
	}
}

func (m *model) generalBindings() []binding {
	return []binding{
		{":", "console", "open the console", func() { m.openInput(typing, "") }},
		{"L", "lessons", "list the lessons", m.listLessons},
		{"o", "", "open a preset", m.listPresets},
		{"W", map[bool]string{true: "what-if"}[m.options.Lab != nil], "copy this layout into the simulator, or return to the real cluster", m.whatIf},
		{"ctrl+s", "", "save the run as a .lab file", m.save},
		{"?", "keys", "show this list", m.listKeys},
		{"q", "", "quit", func() { m.quitting = true }},
	}
}

func (m *model) groupsOfKeys() []bindingGroup {
	groups := []bindingGroup{{"Act", m.actionBindings()}, {"Look", m.lookBindings()}, {"Time", m.timeBindings()}, {"General", m.generalBindings()}}
	if m.session != nil {
		return append([]bindingGroup{{"Lesson", m.lessonBindings()}}, groups...)
	}
	return groups
}

// bindings are those of whatever has the focus.
func (m *model) bindings() []binding {
	label := m.language().Label
	switch c := &m.console; {
	case m.popup != nil:
		return m.popupBindings()
	case c.mode == typing:
		enter := label("run")
		if m.session != nil && len(c.text) == 0 {
			enter = m.enterLabel()
		}
		return []binding{
			{"enter", enter, "", m.submit}, {"esc", label("close"), "", func() { c.mode = closed }}, {"tab", "complete", "", m.complete},
			{"up", "history", "", func() { c.recall(1) }}, {"down", "", "", func() { c.recall(-1) }},
			{"pgup", label("scroll"), "", func() { m.log.scroll += 5 }}, {"pgdown", "", "", func() { m.log.scroll -= 5 }},
		}
	case c.mode != closed:
		return []binding{{"enter", "done", "", func() { c.mode = closed }}, {"esc", "cancel", "", func() { c.mode, m.log.filter = closed, "" }}}
	case m.log.focused:
		return []binding{
			{"enter w", "why", "", func() { m.explain(m.lab.WhyEvent(m.log.cursor)) }},
			{"up", "earlier", "", func() { m.log.move(-1) }}, {"down", "later", "", func() { m.log.move(1) }},
			{"d", "details", "", func() { m.log.details = !m.log.details }}, {"esc e q", "close", "", func() { m.log.focused = false }},
			{":", "", "", func() { m.openInput(typing, "") }},
		}
	}
	var all []binding
	for _, group := range m.groupsOfKeys() {
		all = append(all, group.bindings...)
	}
	return all
}

func (m *model) press(key tea.KeyPressMsg) {
	name := key.String()
	if m.console.mode == closed {
		m.notice = notice{}
	}
	for _, b := range m.bindings() {
		if slices.Contains(strings.Fields(b.keys), name) {
			b.do()
			return
		}
	}
	switch {
	case name == "ctrl+c":
		m.quitting = !m.lab.Interrupt()
	case m.popup != nil:
	case m.console.mode != closed:
		if m.console.edit(key); m.console.mode == filtering {
			m.log.filter = string(m.console.text)
		}
	case len(name) == 1 && '1' <= name[0] && name[0] <= '9':
		if m.asking() {
			m.session.Choose(int(name[0] - '1'))
		} else if i := int(name[0] - '1'); i < len(panes) {
			m.showPane(i)
		}
	}
}

func (m *model) selectNext(by int) {
	if nodes := m.view.Nodes; len(nodes) > 0 {
		at := slices.IndexFunc(nodes, func(n lab.Node) bool { return n.Name == m.selected })
		m.selected = nodes[(at+by+len(nodes))%len(nodes)].Name
	}
}

func (m *model) nextViewpoint() {
	order := []string{"", m.selected}
	for _, c := range m.view.Clients {
		if c.Kind == "smart" {
			order = append(order, c.Name)
		}
	}
	m.as = order[(max(slices.Index(order, m.as), 0)+1)%len(order)]
}

func (m *model) scroll(by int) {
	switch id := panes[m.pane].id; {
	case m.session != nil:
		m.lesson.scroll, m.lesson.scrolled = m.lesson.scroll+by, true
	case id == "requests" || id == "messages" || id == "inspect":
		m.paneScroll += by
	default:
		m.log.scroll -= by
	}
}

func (m *model) wheel(msg tea.MouseWheelMsg) {
	by := map[tea.MouseButton]int{tea.MouseWheelUp: -2, tea.MouseWheelDown: 2}[msg.Button]
	switch {
	case m.popup != nil:
		m.popup.move(by / 2)
	case m.session != nil && m.lesson.area.Contains(msg.X, msg.Y):
		m.scroll(by)
	case m.paneArea.Contains(msg.X, msg.Y):
		m.paneScroll += by
	default:
		m.log.scroll -= by
	}
}

func keyLabel(keys string) string {
	return strings.NewReplacer("right", "→", "left", "←", "pgup", "pgup", "pgdown", "pgdn", "up", "↑", "down", "↓").Replace(keys)
}

func (m *model) drawFooter(a area) {
	shown := slices.DeleteFunc(m.bindings(), func(b binding) bool { return b.brief == "" })
	if m.session != nil && m.popup == nil && m.console.mode == closed && !m.log.focused {
		label := m.language().Label
		shown = slices.DeleteFunc(m.lessonBindings(), func(b binding) bool { return b.brief == "" })
		shown = append(shown, binding{":", label("console"), "", func() { m.openInput(typing, "") }}, binding{"?", label("keys"), "", m.listKeys})
	}
	width := func() (total int) {
		for _, b := range shown {
			total += canvas.Width(keyLabel(strings.Fields(b.keys)[0])+b.brief) + 3
		}
		return total - 2
	}
	for _, spare := range []string{"r", "e", "enter", "R", "B", "w", "pgup", "L", "S", "["} {
		if width() > a.W && (spare != "enter" || m.session == nil && m.console.mode == closed && m.popup == nil) {
			shown = slices.DeleteFunc(shown, func(b binding) bool { return b.keys == spare })
		}
	}
	x := 0
	for _, b := range shown {
		end := a.Spans(x, 0, span{Style: m.theme.accent.Strong(), Text: keyLabel(strings.Fields(b.keys)[0])}, span{Style: m.theme.dim, Text: " " + b.brief})
		a.Sub(x, 0, end-x, 1).OnClick(func(int, int) { b.do() })
		x = end + 2
	}
}

func (m *model) listKeys() {
	p := &popup{title: "Keys (the mouse works too)"}
	for _, group := range m.groupsOfKeys() {
		p.items = append(p.items, item{text: []span{{Style: m.theme.plain.Strong(), Text: group.title}}})
		for _, b := range group.bindings {
			keys := keyLabel(b.keys)
			p.items = append(p.items, item{text: []span{{Style: m.theme.accent, Text: "  " + keys + strings.Repeat(" ", max(11-canvas.Width(keys), 1))}, {Text: b.help}}, indent: 13})
		}
	}
	legend := []span{{Style: m.theme.plain.Strong(), Text: "Messages  "}}
	for _, kind := range []string{"ping", "pong", "replication", "meet", "fail", "vote-request", "vote", "update", "publish"} {
		glyph, look := m.theme.message(kind)
		legend = append(legend, span{Style: look, Text: string(glyph)}, span{Text: " " + kind + "  "})
	}
	p.items = append(p.items, item{text: legend, indent: 2})
	m.open(p)
}
