package tui

import (
	"slices"
	"strings"

	"charm.land/bubbles/v2/key"
	tea "charm.land/bubbletea/v2"
)

// binding is a key, what it does, and its help: one table for all three. It is
// in the footer if it has a brief help, and in the list of keys if it has a full one.
type binding struct {
	key.Binding
	full string
	do   func()
}

var arrowNames = strings.NewReplacer("right", "→", "left", "←", "pgup", "pgup", "pgdown", "pgdn", "up", "↑", "down", "↓")

// bind takes keys as Bubble Tea names them, separated by spaces.
func bind(keys, brief, full string, do func()) binding {
	names := strings.Fields(keys)
	return binding{key.NewBinding(key.WithKeys(names...), key.WithHelp(arrowNames.Replace(names[0]), brief)), full, do}
}

func when(possible bool, text string) string {
	if possible {
		return text
	}
	return ""
}

type bindingGroup struct {
	title    string
	bindings []binding
}

func (m *model) lookBindings() []binding {
	return []binding{
		bind("right down", "", m.tr("select the next node"), func() { m.selectNext(1) }),
		bind("left up", "", m.tr("select the node before"), func() { m.selectNext(-1) }),
		bind("tab", m.tr("panes"), m.tr("show the next pane; 1 to 9 choose one"), func() { m.nextPane(1) }),
		bind("shift+tab", "", m.tr("show the pane before"), func() { m.nextPane(-1) }),
		bind("esc", when(m.pane != stagePane, m.tr("stage")), m.tr("go back to the stage"), func() { m.showPane(stagePane) }),
		bind("w", when(!m.welcoming, m.tr("why")), m.tr("why is the selected node as it is?"), func() { m.explain(m.lab.WhyNode(m.selected)) }),
		bind("e", "", m.tr("browse the log, and ask why of an event"), m.browseLog),
		bind("v", "", m.tr("see through the selected node's eyes, each client's, and the truth again"), m.nextViewpoint),
		bind("g", "", m.tr("type a key, and see its slot and owner"), func() { m.showPane(slotsPane); m.openInput(locating, "") }),
		bind("m", "", m.tr("shade the slot map by owner, keys or traffic"), func() { m.showPane(slotsPane); m.shading = (m.shading + 1) % shadings }),
		bind("M", "", m.tr("pick a message, and decode it"), m.listMessages),
		bind("/", "", m.tr("filter the log"), func() { m.showPane(logPaneID); m.openInput(filtering, m.log.filter) }),
		bind("d", "", m.tr("show every detail in the log"), func() { m.showPane(logPaneID); m.log.details = !m.log.details }),
		bind("pgup", "", m.tr("scroll up"), func() { m.scroll(-5) }),
		bind("pgdown", "", m.tr("scroll down"), func() { m.scroll(5) }),
	}
}

func (m *model) timeBindings() []binding {
	c := m.view.Clock
	pause := when(c.Fixed == "" && !m.welcoming, m.tr("pause"))
	if c.Paused {
		pause = m.tr("play")
	}
	return []binding{
		bind("space", pause, m.tr("pause or play"), m.togglePause),
		bind("P", when(m.scene.Pace != "", m.tr("real speed")), m.tr("turn slow motion for telling moments off or on"), m.togglePace),
		bind("[", when(c.Fixed == "" && !m.welcoming, m.tr("rewind")), m.tr("rewind 5 s"), func() { m.seek(c.NowMs - 5000) }),
		bind("]", "", m.tr("skip 5 s"), func() { m.seek(c.NowMs + 5000) }),
		bind("p", "", m.tr("go back to just before the last notable event"), m.seekMark),
		bind("n", "", m.tr("step to the next notable event"), func() { m.report(m.lab.StepEvent()) }),
		bind(".", "", m.tr("step to the next message"), func() { m.report(m.lab.StepMessage()) }),
		bind("+ =", "", m.tr("faster, up to 100×"), func() { m.changeSpeed(1) }),
		bind("-", "", m.tr("slower, down to 1/100×"), func() { m.changeSpeed(-1) }),
	}
}

func (m *model) generalBindings() []binding {
	return []binding{
		bind("W", when(m.options.Lab != nil, m.tr("what-if")), m.tr("copy this layout into the simulator, or return to the real cluster"), m.whatIf),
		bind("L", m.tr("lessons"), m.tr("list the lessons"), m.listLessons),
		bind("o", when(m.welcoming, m.tr("presets")), m.tr("open a preset"), m.listPresets),
		bind("C f2", "", m.tr("switch between English and Chinese"), m.switchLanguage),
		bind("ctrl+o", "", m.tr("read the whole of the last reply"), m.readAnswer),
		bind("ctrl+s", "", m.tr("save the run as a .lab file"), m.save),
		bind("? f1", "", m.tr("show this list"), m.listKeys),
		bind("q", when(m.welcoming, m.tr("quit")), m.tr("quit"), func() { m.quitting = true }),
	}
}

func (m *model) groupsOfKeys() []bindingGroup {
	if m.session != nil {
		return []bindingGroup{{m.tr("Lesson"), m.lessonBindings()}, {m.tr("On an empty prompt"), m.emptyPromptBindings()}, {m.tr("Typing"), m.typingBindings()}}
	}
	return []bindingGroup{
		{m.tr("Act"), m.actionBindings()}, {m.tr("Look"), m.lookBindings()}, {m.tr("Time"), m.timeBindings()}, {m.tr("General"), m.generalBindings()},
	}
}

// bindings are those of whatever has the focus.
func (m *model) bindings() (all []binding) {
	switch mode := m.console.mode; {
	case m.popup != nil:
		return m.popupBindings()
	case m.session != nil && m.console.input.Value() == "":
		lesson := m.lessonBindings()
		return slices.Concat(lesson[:1], m.emptyPromptBindings(), lesson[1:], m.typingBindings())
	case m.session != nil:
		return slices.Concat(m.lessonBindings(), m.typingBindings())
	case mode == typing:
		return append([]binding{bind("enter", "", "", m.submit), bind("esc", m.tr("close"), "", m.closeInput)}, m.typingBindings()...)
	case mode != closed:
		return []binding{bind("enter", m.tr("done"), "", m.closeInput), bind("esc", m.tr("cancel"), "", func() { m.closeInput(); m.log.filter = "" })}
	case m.log.focused:
		return m.logBindings()
	}
	for _, group := range m.groupsOfKeys() {
		all = append(all, group.bindings...)
	}
	return all
}

func (m *model) press(pressed tea.KeyPressMsg) {
	if m.console.mode == closed && m.popup == nil && !slices.Contains([]string{"ctrl+o", "space"}, pressed.String()) {
		m.dismissAnswer()
	}
	for _, b := range m.bindings() {
		if key.Matches(pressed, b.Binding) {
			b.do()
			return
		}
	}
	switch name := pressed.String(); {
	case name == "ctrl+c":
		m.quitting = !m.lab.Interrupt()
	case m.popup != nil:
	case m.console.mode != closed:
		m.edit(pressed)
	case len(name) == 1 && '1' <= name[0] && name[0] <= '9':
		m.showPane(m.panes()[name[0]-'1'].id)
	}
}

// selectNext goes through the nodes as the stage has them: along the top row, and then each row below.
func (m *model) selectNext(by int) {
	var names []string
	for tier := 0; tier == 0 || len(names) < len(m.view.Nodes) && tier < len(m.view.Nodes); tier++ {
		for _, s := range m.scene.Shards {
			if tier < len(s.Cards) {
				names = append(names, s.Cards[tier].Name)
			}
		}
		for i := 0; tier == 0 && i < len(m.scene.Sentinels); i++ {
			names = append(names, m.scene.Sentinels[i].Name)
		}
	}
	if len(names) > 0 {
		m.selected, m.lesson.selecting = names[(slices.Index(names, m.selected)+by+len(names))%len(names)], true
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
	if m.pane == stagePane || m.pane == logPaneID {
		m.log.back -= by
	} else {
		m.paneScroll.offset += by
	}
}

func (m *model) wheel(msg tea.MouseWheelMsg) {
	by := map[tea.MouseButton]int{tea.MouseWheelUp: -2, tea.MouseWheelDown: 2}[msg.Button]
	switch {
	case m.popup != nil:
		m.popup.move(by / 2)
	case m.session != nil && m.lesson.scroll.at.Contains(msg.X, msg.Y):
		m.scrollLesson(by)
	case m.paneScroll.at.Contains(msg.X, msg.Y):
		m.paneScroll.offset += by
	default:
		m.log.back -= by
	}
}
