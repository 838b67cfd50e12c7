package tui

import (
	"fmt"

	"github.com/slotscope/slotscope/lessons"
	"github.com/slotscope/slotscope/tui/internal/canvas"
)

// pageWriter sets a lesson's page in lines.
type pageWriter struct {
	*theme
	width int
	lines []canvas.Line
}

func (w *pageWriter) write(lead span, p lessons.Paragraph, click func()) {
	spans := []span{lead}
	for _, s := range p {
		spans = append(spans, span{Style: map[string]style{"code": w.accent, "strong": w.plain.Strong()}[s.Style], Text: s.Text})
	}
	for _, line := range canvas.Wrap(w.width, canvas.Width(lead.Text), spans...) {
		line.Click = click
		w.lines = append(w.lines, line)
	}
}

func (w *pageWriter) line(look style, text string) {
	w.lines = append(w.lines, canvas.Wrap(w.width, 0, span{Style: look, Text: text})...)
}

func (w *pageWriter) gap() {
	if len(w.lines) > 0 && len(w.lines[len(w.lines)-1].Spans) > 0 {
		w.lines = append(w.lines, canvas.Line{})
	}
}

func (w *pageWriter) paragraphs(lead span, list []lessons.Paragraph) {
	for _, p := range list {
		w.gap()
		w.write(lead, p, nil)
	}
}

func (m *model) writeQuestion(w *pageWriter, q *lessons.Question) {
	w.gap()
	w.write(span{Style: w.warn.Strong(), Text: "? "}, q.Text, nil)
	for i, option := range q.Options {
		lead := span{Style: w.accent.Strong(), Text: fmt.Sprint(" ", i+1, " ")}
		switch {
		case i == q.Answer:
			lead = span{Style: w.good.Strong(), Text: " ✓ "}
		case i == q.Chosen && q.Answer >= 0:
			lead = span{Style: w.bad, Text: " ✗ "}
		case i == q.Chosen:
			lead.Text = " ▶ "
		case q.Chosen >= 0:
			continue
		}
		w.write(lead, option, func() { m.session.Choose(i) })
	}
}

func (m *model) writeTask(w *pageWriter, page *lessons.Page) {
	label := m.language().Label
	if len(page.Try) > 0 && !page.Passed {
		w.gap()
		w.line(w.dim, label("Try"))
		for _, s := range page.Try {
			lead := map[bool]span{true: {Style: w.good, Text: " ✓ "}, false: {Style: w.accent, Text: " ▸ "}}[s.Tried]
			w.write(lead, lessons.Paragraph{{Text: s.Statement, Style: "code"}}, func() { m.openInput(typing, s.Statement) })
		}
	}
	if len(page.Goals) > 0 {
		w.gap()
		w.line(w.dim, label("Goals"))
	}
	for _, g := range page.Goals {
		w.write(map[bool]span{true: {Style: w.good.Strong(), Text: " ✓ "}, false: {Style: w.warn, Text: " ○ "}}[g.Met], lessons.Paragraph{{Text: g.Want}}, nil)
		if !g.Met {
			w.lines = append(w.lines, canvas.Wrap(w.width, 3, span{Style: w.dim, Text: "   " + label("now") + ": " + g.Have})...)
		}
	}
}

func (m *model) drawLesson(a area) {
	page, t, label := &m.lesson.page, &m.theme, m.language().Label
	m.lesson.area = a
	inside := a.Box(t.accent, canvas.Round)
	title := a.Sub(1, 0, a.W-2, 1)
	title.Sub(0, 0, title.Right(0, t.accent, fmt.Sprintf(" %d/%d ", min(page.Step, page.Steps), page.Steps)), 1).Text(0, 0, t.accent.Strong(), " "+page.Title+" ")
	inside = inside.Sub(1, 0, inside.W-2, inside.H)
	w := &pageWriter{theme: t, width: inside.W}
	w.line(t.plain.Strong(), page.Heading)
	w.paragraphs(span{}, page.Text)
	// news is the line from which the page has changed, to be scrolled into view.
	news := 0
	if page.Question != nil {
		if m.writeQuestion(w, page.Question); page.Question.Chosen >= 0 {
			news = len(w.lines)
		}
	}
	if m.writeTask(w, page); !page.Passed && len(page.Hints) > 0 {
		w.paragraphs(span{Style: t.warn, Text: "! "}, page.Hints)
		news = len(w.lines)
	}
	if page.Finished {
		w.gap()
		w.line(t.plain.Strong(), label("On real Redis"))
		w.paragraphs(span{}, page.Then)
	} else if page.Passed {
		if len(page.Goals) > 0 || page.Question != nil {
			news = len(w.lines)
		}
		w.paragraphs(span{Style: t.good, Text: "▌"}, page.Then)
	}
	if page.Problem != "" {
		w.line(t.bad, page.Problem)
	}
	if len(m.console.text) > 0 && m.console.mode == typing && news == 0 {
		news = len(w.lines)
	}
	if !m.lesson.scrolled {
		m.lesson.scroll = max(news, map[bool]int{true: m.lesson.scroll}[!page.Passed])
	}
	m.lesson.scroll = inside.Lines(w.lines, m.lesson.scroll)
	if edge := a.Sub(1, a.H-1, a.W-2, 1); m.lesson.scroll+inside.H < len(w.lines) {
		edge.Right(0, t.warn.Strong(), " ↓ pgdn: "+label("more")+" ")
	} else if m.lesson.scroll > 0 {
		edge.Right(0, t.dim, " ↑ pgup ")
	}
}

func (m *model) drawHashing(a area) {
	t, label := &m.theme, m.language().Label
	rows := min(max(a.H/4, 2), 4)
	for i, s := range m.lesson.page.Hashing {
		part := a.Sub(0, i*rows, a.W, rows)
		figures := fmt.Sprintf(" %s %2d%%", label("moved"), s.MovedPercent)
		if a.W > 38 {
			figures += fmt.Sprintf(" %s %.1f×", label("busiest"), s.Busiest)
		}
		part.Sub(0, 0, part.Right(0, t.warn, figures), 1).Text(0, 0, t.plain.Strong(), s.Name)
		for x := range a.W {
			if owner := s.Band[x*len(s.Band)/a.W]; owner >= 0 {
				part.Put(x, 1, t.hue(owner), t.block(owner, '█'))
			}
		}
		for k, x := 0, 0; k < len(s.Masters); k++ {
			x = part.Text(x, 2, t.hue(k), fmt.Sprintf("%s %d  ", s.Masters[k], s.Keys[k]))
		}
	}
}
