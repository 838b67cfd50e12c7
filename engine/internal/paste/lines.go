package paste

import (
	"regexp"
	"strings"
	"unicode/utf8"
)

// line is a line of the text, without what was put around it.
type line struct {
	number int
	text   string
	// width is its length as it was pasted.
	width int
	// afterBlank is true if a blank line comes before it.
	afterBlank bool
}

var (
	// colour also matches a code whose escape was lost, or spelled out.
	colour = regexp.MustCompile(`\x1b\[[0-9;?]*[A-Za-z]|\x1b\][^\a\x1b]*\a|(\^\[|\\033|\\x1b|\\u001b|\\e|\x{fffd}|␛)?\[\d{1,2}(;\d{1,3})*m`)
	// margin is what quoting, lists and logs put before each line.
	margin = regexp.MustCompile(`^(\s|>|[-*+•]\s|\d+[.)]\s|\[pod/\S+\]|[\w.-]+\s+\|\s|` +
		`\[?(\d{4}[-/]\d\d[-/]\d\d[T ])?\d\d:\d\d:\d\d([.,]\d+)?(Z|[-+]\d\d:?\d\d)?\]?( std(out|err) [FP])?(\s|$))+`)
	// typography undoes what editors and web pages do to plain text.
	typography = strings.NewReplacer("–", "-", "—", "-", "‑", "-", "−", "-", "“", `"`, "”", `"`, "‘", "'", "’", "'", "\u00a0", " ", "\u3000", " ",
		"\u200b", "", "\ufeff", "", "&gt;", ">", "&lt;", "<", "&quot;", `"`, "&nbsp;", " ", `\u003e`, ">", `\u003c`, "<", `\[`, "[", `\]`, "]", "^M", "")
	// innerBreak ends a line inside a reply that is shown as one string.
	innerBreak = regexp.MustCompile(`(\\+r)?\\+n|<br ?/?>|\r`)
	wholeReply = regexp.MustCompile(`connected|cluster_state:|role:(master|slave)|slots:`)
)

func split(text string) (lines []line) {
	number, blank := 0, false
	for whole := range strings.Lines(text) {
		number++
		whole = typography.Replace(colour.ReplaceAllString(strings.TrimRight(whole, "\n"), ""))
		parts := []string{whole}
		if wholeReply.MatchString(whole) {
			parts = innerBreak.Split(whole, -1)
		}
		for _, part := range parts {
			l := line{number: number, width: utf8.RuneCountInString(strings.TrimRight(part, " \t")), afterBlank: blank}
			l.text = strings.TrimSpace(strings.ReplaceAll(withoutMargin(part), "|", " "))
			// The quote that closes a string is no line of its own.
			if blank = l.text == "" || len(parts) > 1 && strings.Trim(l.text, `"',`) == ""; !blank {
				lines = append(lines, l)
			}
		}
	}
	return lines
}

// bareFields is the rest of a wrapped node, which may start like a list item
// ("- 0 17 1 connected"), and a table's row, which starts like a log's label.
var bareFields = regexp.MustCompile(`^[\s>]*(- \d+(\s|$)|\S+\s+\|\s+\S*:\d+\S*\s+\|)`)

func withoutMargin(text string) string {
	if strings.HasPrefix(text, ">-") && strings.Contains(text, "]") {
		// It was wrapped inside the arrow of [42->-ID].
		return text
	}
	if bareFields.MatchString(text) {
		return strings.TrimLeft(text, " \t>")
	}
	return text[len(margin.FindString(text)):]
}
