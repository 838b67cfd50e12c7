package tui

import (
	"charm.land/bubbles/v2/viewport"

	"github.com/slotscope/slotscope/tui/internal/paint"
)

// line is one row of styled text. click, if set, answers the mouse.
type line struct {
	text  string
	click func()
}

// sheet sets text in lines of one width.
type sheet struct {
	width int
	lines []line
}

// add wraps styled text, which lines up after lead.
func (s *sheet) add(lead, text string) { s.addButton(lead, text, nil) }

func (s *sheet) addButton(lead, text string, click func()) {
	for _, row := range paint.Wrap(s.width, lead, text) {
		s.lines = append(s.lines, line{row, click})
	}
}

// gap parts two paragraphs.
func (s *sheet) gap() {
	if n := len(s.lines); n > 0 && s.lines[n-1].text != "" {
		s.lines = append(s.lines, line{})
	}
}

// scroller shows as many lines as fit, from offset on.
type scroller struct {
	offset int
	// at is where it was last drawn.
	at area
}

// show brings offset into range, and reports whether there is more below.
func (s *scroller) show(a area, lines []line) (more bool) {
	texts := make([]string, len(lines))
	for i, l := range lines {
		texts[i] = paint.Fit(l.text, a.W)
	}
	port := viewport.New(viewport.WithWidth(a.W), viewport.WithHeight(a.H))
	port.SetContentLines(texts)
	port.SetYOffset(s.offset)
	s.offset, s.at = port.YOffset(), a
	a.Put(0, 0, port.View())
	shown := lines[min(s.offset, len(lines)):]
	a.OnClick(func(_, y int) {
		if y < len(shown) && shown[y].click != nil {
			shown[y].click()
		}
	})
	return !port.AtBottom()
}
