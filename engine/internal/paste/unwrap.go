package paste

import (
	"strings"

	"github.com/slotscope/slotscope/engine/internal/roster"
)

// A terminal wraps a line at its width, even inside a word, and a mail program
// wraps it at a space. Neither leaves a mark, so a join is kept only if it parses.

// unwrap returns the node that starts at line i, and the index of its last line.
func (r *reader) unwrap(i int) (text string, last int) {
	const mostBreaks = 4
	text, last, ok := r.joinHead(r.lines[i].text, i, mostBreaks)
	if !ok {
		return r.lines[i].text, i
	}
	var whole strings.Builder
	whole.WriteString(text)
	for ; last+1 < len(r.lines) && onlySlots.MatchString(r.lines[last+1].text) && !r.lines[last+1].afterBlank; last++ {
		sofar, next := whole.String(), r.lines[last+1].text
		end, start := sofar[strings.LastIndexAny(sofar, " \t")+1:], strings.Fields(next)[0]
		inOpenSlot := strings.HasPrefix(end, "[") && !strings.HasSuffix(end, "]")
		switch {
		case inOpenSlot, r.full(last) && isRange(end+start):
		case strings.Trim(next, "-") == "", roster.ValidID(next), last == i && !strings.ContainsAny(next, "-[ "):
			// It is a rule, or the next command's reply, such as that of DBSIZE.
			return sofar, last
		default:
			whole.WriteByte(' ')
		}
		whole.WriteString(next)
	}
	return whole.String(), last
}

func isRange(text string) bool {
	_, err := roster.ParseRange(text)
	return err == nil
}

func (r *reader) full(i int) bool { return r.lines[i].width >= r.width }

// joinHead adds lines to text, which ends with line i, until the fields before the slots are whole.
func (r *reader) joinHead(text string, i, breaks int) (whole string, last int, ok bool) {
	nodes := cutNodes(text)
	fields := nodes[len(nodes)-1]
	if _, err := parseNode(fields[:min(len(fields), headFields)]); err == nil {
		return text, i, true
	}
	// A damaged node must not pass for the margin of the next.
	if breaks == 0 || i+1 == len(r.lines) || len(fields) > headFields || startsNode(r.lines[i+1].text) {
		return "", 0, false
	}
	joints := []string{" ", ""}
	if r.full(i) {
		joints = []string{"", " "}
	}
	for _, joint := range joints {
		if whole, last, ok = r.joinHead(text+joint+r.lines[i+1].text, i+1, breaks-1); ok {
			return whole, last, true
		}
	}
	return "", 0, false
}

func startsNode(text string) bool {
	fields := cutNodes(text)[0]
	return len(fields) > 2 && strings.Contains(fields[1], ":") && flagsWord.MatchString(fields[2])
}
