package canvas

import (
	"regexp"
	"strings"
	"unicode/utf8"
)

// Span is text in one style.
type Span struct {
	Style
	Text string
}

// Line is one row of text. Click, if set, answers the mouse.
type Line struct {
	Spans []Span
	Click func()
}

// Wrap breaks text into lines at spaces, and between wide characters. Later
// lines are indented.
func Wrap(width, indent int, spans ...Span) []Line {
	indent = min(indent, width/2)
	lines, x := []Line{{}}, 0
	add := func(style Style, text string) {
		last := &lines[len(lines)-1]
		last.Spans, x = append(last.Spans, Span{style, text}), x+Width(text)
	}
	newLine := func() {
		lines, x = append(lines, Line{}), 0
		add(Style{}, strings.Repeat(" ", indent))
	}
	for i, span := range spans {
		for text := span.Text; text != ""; {
			word := nextWord(text, max(width-indent, 2))
			text = text[len(word):]
			needs := Width(word)
			if text == "" && i+1 < len(spans) {
				needs += leadingPunctuation(spans[i+1].Text)
			}
			switch fits := x+needs <= width; {
			case word == "\n", word == " " && !fits && text != "":
				newLine()
			case word == " " && !fits:
			case !fits && x > indent:
				newLine()
				fallthrough
			default:
				add(span.Style, word)
			}
		}
	}
	return lines
}

var timeSpan = regexp.MustCompile(`^\d[\d.]* m?s\b[,.:;)]*`)

const punctuation = "，。：；！？、）,.:;!?)"

// leadingPunctuation is the width of a mark that has to stay with the span before it.
func leadingPunctuation(text string) int {
	if r, _ := utf8.DecodeRuneInString(text); strings.ContainsRune(punctuation, r) {
		return RuneWidth(r)
	}
	return 0
}

// nextWord returns what must stay together, up to a width. Chinese punctuation
// never starts a line, and nor does the unit of a time.
func nextWord(text string, most int) string {
	if span := timeSpan.FindString(text); span != "" && len(span) <= most {
		return span
	}
	width := 0
	for i, r := range text {
		breaks := r == ' ' || r == '\n' || RuneWidth(r) == 2 && !strings.ContainsRune(punctuation, r)
		previous, _ := utf8.DecodeLastRuneInString(text[:i])
		if width += RuneWidth(r); i > 0 && (breaks || width > most || previous == ' ' || previous == '\n' || RuneWidth(previous) == 2 && RuneWidth(r) == 1) {
			return text[:i]
		}
	}
	return text
}

// Spans draws spans in a row, and returns the column after them.
func (a Area) Spans(x, y int, spans ...Span) int {
	for _, span := range spans {
		x = a.Text(x, y, span.Style, span.Text)
	}
	return x
}

// Lines draws lines from the one at offset, which it first brings into range.
func (a Area) Lines(lines []Line, offset int) (shown int) {
	offset = max(min(offset, len(lines)-a.H), 0)
	for y, line := range lines[offset:min(len(lines), offset+a.H)] {
		if a.Spans(0, y, line.Spans...); line.Click != nil {
			a.Row(y).OnClick(func(int, int) { line.Click() })
		}
	}
	return offset
}
