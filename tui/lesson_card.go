package tui

import (
	"fmt"
	"slices"
	"strings"

	"charm.land/lipgloss/v2"

	"github.com/slotscope/slotscope/lessons"
	"github.com/slotscope/slotscope/tui/internal/paint"
	"github.com/slotscope/slotscope/tui/internal/stage"
)

// drawLesson has the card beside the picture in a wide window, and under it in any other.
func (m *model) drawLesson(body area) {
	const wide, leastCard, snug = 130, 10, stage.SnugRows + 1
	// briefReply is how many lines of a reply are worth the picture's room.
	const briefReply = 3
	var card area
	// On call the picture has little to tell, and a long reply has much.
	answer, onStage := m.answer, m.view.Blind && len(m.answer(body.W-4)) > 2
	if onStage {
		answer = func(int) []line { return nil }
	}
	if body.W >= wide {
		// The card is as tall as its text, so that the prompt is right under the task.
		card, body = body.Left(min(body.W*3/8, 66), 1)
		card, _ = card.Top(max(len(m.writePage(card.W-4, true).lines)+max(len(answer(card.W-4)), 2)+4, leastCard))
	} else {
		rows := min(max(body.H*2/5, min(leastCard, body.H*3/5)), 18)
		// While there is nothing to watch, the text may have some of the picture's room.
		if needs := len(m.writePage(body.W-4, false).lines) + 3; m.lesson.page.Finished && m.lesson.page.Kind != lessons.Incident {
			rows = max(rows, min(needs, body.H))
		} else if m.asking() {
			rows = max(rows, min(needs, body.H-snug+3))
		} else if w := m.writePage(body.W-4, false); w.outcome > 0 {
			rows = max(rows, min(needs-w.news+min(len(answer(body.W-4)), briefReply), body.H-snug+3))
		}
		body, card = body.Bottom(rows)
	}
	if onStage {
		m.drawAnswer(body, m.answer(body.W))
	} else if body.H >= 6 {
		m.drawPicture(body)
	}
	m.drawCard(card, answer(card.W-4))
}

// drawCard holds the page, and under it the reply and the prompt.
func (m *model) drawCard(a area, answer []line) {
	page, t, l := &m.lesson.page, &m.theme, &m.lesson
	inside := a.Box(t.Accent, lipgloss.RoundedBorder()).Inset(1, 0)
	inside, prompt := inside.Bottom(1)
	w := m.writePage(inside.W, true)
	share := inside.H/2 - 1
	if tight := m.writePage(inside.W, false); tight.outcome > 0 {
		share = min(share, inside.H-len(tight.lines)+tight.news)
	}
	inside, reply := inside.Bottom(min(len(answer), max(share, inside.H-len(w.lines), 1)))
	m.drawAnswer(reply, answer)
	m.drawPrompt(prompt)

	title := page.Title
	if len(w.lines) > inside.H {
		w, title = m.writePage(inside.W, false), page.Heading
	}
	top := a.Inset(1, 0)
	top = top.Sub(0, 0, top.Right(0, t.Accent.Of(fmt.Sprintf(" %d/%d ", min(page.Step, page.Steps), page.Steps))), 1)
	top.Put(0, 0, t.Accent.Strong().Of(" "+title+" "))
	if !l.scrolled {
		l.scroll.offset = max(w.news, min(w.outcome, len(w.lines)-inside.H))
	}
	rim := a.Inset(1, 0).Row(a.H - 1)
	if l.scroll.show(inside, w.lines) {
		more := t.Warn.Strong().Inverted().Of(" ↓ pgdn " + m.tr("more") + " ")
		edge := max(rim.W-lipgloss.Width(more), 0)
		rim.Button(edge, 0, more, func() { m.scrollLesson(3) })
		rim = rim.Sub(0, 0, edge, 1)
	}
	if l.scroll.offset > 0 {
		top.Right(0, t.Dim.Of(" ↑ pgup "))
	}
	if m.popup == nil {
		m.drawFooter(rim)
	}
}

// pageWriter sets a lesson's page in lines.
type pageWriter struct {
	sheet
	*paint.Theme
	// airy pages have a heading, and space between their parts.
	airy bool
	// news is the line from which the page has changed, to be scrolled into view.
	news int
	// outcome is the line at which an explanation or a score starts, or zero. It has the first claim on the room.
	outcome int
}

// writePage lists the parts of a page, from top to bottom.
func (m *model) writePage(width int, airy bool) *pageWriter {
	page, w := &m.lesson.page, &pageWriter{sheet: sheet{width: width}, Theme: &m.theme, airy: airy}
	if airy {
		w.add("", w.Plain.Strong().Of(page.Heading))
	}
	w.paragraphs("", page.Text)
	for _, write := range []func(*pageWriter, *lessons.Page){m.writeQuestion, m.writeSuggestions, m.writeGoals, m.writeHints, m.writeFeedback, m.writeOutcome, m.writeScore} {
		write(w, page)
	}
	if page.Problem != "" {
		w.add("", w.Bad.Of(page.Problem))
	}
	return w
}

func (w *pageWriter) part() {
	if w.airy {
		w.gap()
	}
}

func (w *pageWriter) styled(p lessons.Paragraph) string {
	var text strings.Builder
	for _, s := range p {
		text.WriteString(map[string]ink{"code": w.Accent, "strong": w.Plain.Strong()}[s.Style].Of(s.Text))
	}
	return text.String()
}

func (w *pageWriter) paragraphs(lead string, list []lessons.Paragraph) {
	for _, p := range list {
		w.part()
		w.add(lead, w.styled(p))
	}
}

func (m *model) writeQuestion(w *pageWriter, page *lessons.Page) {
	q := page.Question
	if q == nil {
		return
	}
	w.part()
	w.add(w.Warn.Strong().Of("? "), w.styled(q.Text))
	if q.Chosen >= 0 {
		w.news = len(w.lines)
	}
	for i, option := range q.Options {
		lead := w.Accent.Strong().Inverted().Of(fmt.Sprint(" ", i+1, " ")) + " "
		switch {
		case i == q.Answer:
			lead = w.Good.Strong().Of("✓ ")
		case i == q.Chosen && q.Answer >= 0:
			lead = w.Bad.Of("✗ ")
		case i == q.Chosen:
			lead = w.Accent.Of("▶ ")
		case q.Chosen >= 0:
			continue
		}
		w.addButton(lead, w.styled(option), func() { m.session.Choose(i) })
	}
	if q.Why != nil {
		w.add("  ", w.styled(q.Why))
	}
}

func (m *model) writeSuggestions(w *pageWriter, page *lessons.Page) {
	if page.Passed || len(page.Try) == 0 {
		return
	}
	w.part()
	for i, s := range page.Try {
		lead := w.Dim.Of(m.tr("Try")) + w.Accent.Of(" ▸ ")
		if s.Tried {
			lead = w.Dim.Of(m.tr("Try")) + w.Good.Of(" ✓ ")
		}
		// Once the learner has begun, the task matters more than its preamble.
		if i == 0 && (s.Tried || m.console.input.Value() != "") {
			w.news = len(w.lines)
		}
		w.addButton(lead, w.Accent.Of(s.Statement), func() { m.console.set(s.Statement) })
	}
}

func (m *model) writeGoals(w *pageWriter, page *lessons.Page) {
	if len(page.Goals) > 0 {
		w.part()
	}
	goals := page.Goals
	if !w.airy {
		// The end of the list may be out of sight, so what is still to do goes first.
		goals = slices.Concat(
			slices.DeleteFunc(slices.Clone(goals), func(g lessons.Goal) bool { return g.Met }),
			slices.DeleteFunc(slices.Clone(goals), func(g lessons.Goal) bool { return !g.Met }))
	}
	for _, g := range goals {
		if lead := w.Dim.Of(m.tr("Goal")); g.Met {
			w.add(lead+w.Good.Strong().Of(" ✓ "), w.Plain.Of(g.Want))
		} else if g.Have == "" {
			w.add(lead+w.Warn.Of(" ○ "), w.Plain.Of(g.Want))
		} else {
			w.add(lead+w.Warn.Of(" ○ "), w.Plain.Of(g.Want)+w.Dim.Of(when(g.Have != "", " "+m.tr("(now: %s)", g.Have))))
		}
	}
}

func (m *model) writeHints(w *pageWriter, page *lessons.Page) {
	if !page.Passed && len(page.Hints) > 0 {
		w.paragraphs(w.Warn.Of("! "), page.Hints)
		w.news = len(w.lines)
	}
}

func (m *model) writeOutcome(w *pageWriter, page *lessons.Page) {
	switch {
	case page.Finished:
		w.gap()
		w.add("", w.Plain.Strong().Of(m.tr("On real Redis")))
		w.paragraphs("", page.Then)
		if len(page.Later) > 0 {
			w.gap()
			w.add("", w.Plain.Strong().Of(m.tr("On later servers")))
			w.paragraphs("", page.Later)
		}
	case page.Passed:
		if len(page.Goals) > 0 && page.Question == nil {
			w.news = len(w.lines) - 1
		}
		w.outcome = len(w.lines)
		if page.Comparison != nil {
			m.writeComparison(w, page.Comparison)
		}
		w.paragraphs(w.Good.Of("▌ "), page.Then)
	}
}
