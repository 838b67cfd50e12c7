package syntax

import (
	"iter"
	"strconv"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"github.com/slotscope/slotscope/engine/internal/resp"
)

// Unquoted yields the offsets of the characters of a line that are outside quotes.
func Unquoted(line string) iter.Seq[int] {
	return func(yield func(int) bool) {
		var quote rune
		escaped := false
		for i, r := range line {
			switch {
			case escaped:
				escaped = false
			case quote != 0:
				if escaped = r == '\\'; r == quote {
					quote = 0
				}
			case r == '"' || r == '\'':
				quote = r
			case !yield(i):
				return
			}
		}
	}
}

// CheckTypography catches what a word processor or a web page does to a command.
func CheckTypography(line string) error {
	for i := range Unquoted(line) {
		r, _ := utf8.DecodeRuneInString(line[i:])
		startsWord := i == 0 || strings.ContainsRune(" \t>=", rune(line[i-1]))
		switch {
		case startsWord && strings.ContainsRune("“”„‘’«", r):
			return Mistakef(`%c is a curly quote, which Redis would store as text; retype the quotes as " or '`, r)
		case r == '\u00a0' || r == '\u3000' || r == '\u202f':
			return Mistakef("character %d is a special space (%U); retype it as a plain one", utf8.RuneCountInString(line[:i])+1, r)
		}
	}
	return nil
}

// Wildcard reports whether text is pattern, in which * stands for anything.
func Wildcard(pattern, text string) bool {
	parts := strings.Split(pattern, "*")
	if len(parts) == 1 {
		return pattern == text
	}
	text, ok := strings.CutPrefix(text, parts[0])
	for _, part := range parts[1 : len(parts)-1] {
		var found bool
		_, text, found = strings.Cut(text, part)
		ok = ok && found
	}
	return ok && strings.HasSuffix(text, parts[len(parts)-1])
}

// Trim drops spaces, invisible ones too, from both ends of a line.
func Trim(line string) string {
	return strings.TrimFunc(line, func(r rune) bool { return unicode.IsSpace(r) || r == '\ufeff' || r == '\u200b' })
}

// Seconds writes a time so that it is read back to the microsecond.
func Seconds(d time.Duration) string {
	return strconv.FormatFloat(float64(d.Microseconds())/1e6, 'f', -1, 64) + "s"
}

// FirstLine is text up to its first line break.
func FirstLine(text string) string {
	line, _, _ := strings.Cut(text, "\n")
	return line
}

// Clock writes a time in the run.
func Clock(at time.Duration) string {
	return strconv.FormatFloat(float64(at.Milliseconds())/1000, 'f', 3, 64) + "s"
}

// Shorten cuts text to a number of characters.
func Shorten(text string, most int) string {
	count := 0
	for i := range text {
		if count++; count > most {
			return text[:i] + "..."
		}
	}
	return text
}

// Shown writes a reply on one short line.
func Shown(reply resp.Value) string {
	return Shorten(strings.ReplaceAll(resp.Format(reply, resp.Quote), "\n", " "), 400)
}

// Millis writes a time as views have it.
func Millis(d time.Duration) float64 { return float64(d.Microseconds()) / 1000 }

// Listed joins names with no word of any language.
func Listed(names []string) string {
	const most = 6
	if len(names) > most {
		return strings.Join(names[:most], ", ") + ", ..."
	}
	return strings.Join(names, ", ")
}
