package lua

import "strings"

// matcher matches Lua's patterns. Backtracking can take exponential time, so
// it pays for each step.
type matcher struct {
	state            *State
	subject, pattern string
	captures         []capture
}

type capture struct{ start, end int }

const (
	noMatch = -1
	// These two stand in for the end of a capture.
	stillOpen    = -1
	positionOnly = -2

	maxCaptures = 32
	// maxPatternDepth bounds the quantifiers and captures in progress, which use Go's stack.
	maxPatternDepth = 1000
)

// match returns where in the subject a match of pattern[i:] from at ends.
func (p *matcher) match(at, i, depth int) int {
	if depth > maxPatternDepth {
		p.state.Fail("pattern too complex")
	}
	for at != noMatch && i < len(p.pattern) {
		p.state.Work(1)
		switch rest := p.pattern[i:]; {
		case rest[0] == '(':
			return p.open(at, i, depth)
		case rest[0] == ')':
			return p.close(at, i, depth)
		case rest == "$":
			if at != len(p.subject) {
				return noMatch
			}
			return at
		case strings.HasPrefix(rest, "%b"):
			at, i = p.balanced(at, rest[2:]), i+4
		case strings.HasPrefix(rest, "%f"):
			at, i = p.frontier(at, i+2)
		case len(rest) > 1 && rest[0] == '%' && inClass(rest[1], 'd'):
			at, i = p.again(at, int(rest[1])-'1'), i+2
		default:
			item := p.item(i)
			if i += len(item); i < len(p.pattern) && strings.IndexByte("?*+-", p.pattern[i]) >= 0 {
				return p.repeat(at, item, i, depth)
			}
			if !p.accepts(item, at) {
				return noMatch
			}
			at++
		}
	}
	return at
}

// repeat applies the quantifier at pattern[i] to item.
func (p *matcher) repeat(at int, item string, i, depth int) int {
	least, most := at, at
	switch p.pattern[i] {
	case '-':
		for ; ; at++ {
			if end := p.match(at, i+1, depth+1); end != noMatch || !p.accepts(item, at) {
				return end
			}
		}
	case '+':
		least++
	}
	for (most == at || p.pattern[i] != '?') && p.accepts(item, most) {
		most++
	}
	for ; most >= least; most-- {
		if end := p.match(most, i+1, depth+1); end != noMatch {
			return end
		}
	}
	return noMatch
}

func (p *matcher) open(at, i, depth int) int {
	if len(p.captures) == maxCaptures {
		p.state.Fail("too many captures")
	}
	opened := capture{at, stillOpen}
	if strings.HasPrefix(p.pattern[i:], "()") {
		opened.end = positionOnly
		i++
	}
	p.captures = append(p.captures, opened)
	end := p.match(at, i+1, depth+1)
	if end == noMatch {
		p.captures = p.captures[:len(p.captures)-1]
	}
	return end
}

func (p *matcher) close(at, i, depth int) int {
	last := len(p.captures) - 1
	for last >= 0 && p.captures[last].end != stillOpen {
		last--
	}
	if last < 0 {
		p.state.Fail("invalid pattern capture")
	}
	p.captures[last].end = at
	end := p.match(at, i+1, depth+1)
	if end == noMatch {
		p.captures[last].end = stillOpen
	}
	return end
}

// again matches the text of an earlier capture.
func (p *matcher) again(at, index int) int {
	if index < 0 || index >= len(p.captures) || p.captures[index].end == stillOpen {
		p.state.Fail("invalid capture index")
	} else if p.captures[index].end == positionOnly {
		return noMatch
	}
	earlier := p.subject[p.captures[index].start:p.captures[index].end]
	if p.state.Work(len(earlier) / bytesPerStep); !strings.HasPrefix(p.subject[at:], earlier) {
		return noMatch
	}
	return at + len(earlier)
}

func (p *matcher) balanced(at int, pair string) int {
	if len(pair) < 2 {
		p.state.Fail("unbalanced pattern")
	}
	if at == len(p.subject) || p.subject[at] != pair[0] {
		return noMatch
	}
	for open, i := 1, at+1; i < len(p.subject); i++ {
		p.state.Work(1)
		switch p.subject[i] {
		case pair[1]:
			if open--; open == 0 {
				return i + 1
			}
		case pair[0]:
			open++
		}
	}
	return noMatch
}

func (p *matcher) frontier(at, i int) (end, next int) {
	if !strings.HasPrefix(p.pattern[i:], "[") {
		p.state.Fail("missing '[' after '%%f' in pattern")
	}
	set := p.item(i)
	var before, after byte
	if at > 0 {
		before = p.subject[at-1]
	}
	if at < len(p.subject) {
		after = p.subject[at]
	}
	if inSet(before, set) || !inSet(after, set) {
		return noMatch, i
	}
	return at, i + len(set)
}

// item returns the character, class or set that starts at pattern[i].
func (p *matcher) item(i int) string {
	rest := p.pattern[i:]
	switch rest[0] {
	case '%':
		if len(rest) == 1 {
			p.state.Fail("malformed pattern (ends with '%%')")
		}
		return rest[:2]
	case '[':
		first := len(rest) - len(strings.TrimPrefix(rest[1:], "^"))
		for j := first; j < len(rest); j++ {
			if rest[j] == '%' {
				j++
			} else if rest[j] == ']' && j > first {
				p.state.Work(j / 8)
				return rest[:j+1]
			}
		}
		p.state.Fail("malformed pattern (missing ']')")
	}
	return rest[:1]
}

func (p *matcher) accepts(item string, at int) bool {
	if p.state.Work(1 + len(item)/8); at >= len(p.subject) {
		return false
	}
	switch b := p.subject[at]; item[0] {
	case '.':
		return true
	case '%':
		return inClass(b, item[1])
	case '[':
		return inSet(b, item)
	default:
		return b == item[0]
	}
}

// inSet takes a set with its brackets.
func inSet(b byte, set string) bool {
	members, negated := strings.CutPrefix(set[1:len(set)-1], "^")
	for members != "" {
		found, size := b == members[0], 1
		if members[0] == '%' && len(members) > 1 {
			found, size = inClass(b, members[1]), 2
		} else if len(members) > 2 && members[1] == '-' {
			found, size = members[0] <= b && b <= members[2], 3
		}
		if found {
			return !negated
		}
		members = members[size:]
	}
	return negated
}

// classRanges gives each class as pairs of a first and a last byte.
var classRanges = [256]string{
	'a': "azAZ", 'c': "\x00\x1f\x7f\x7f", 'd': "09", 'l': "az", 'p': "!/:@[`{~", 's': "\t\r  ",
	'u': "AZ", 'w': "azAZ09", 'x': "09afAF", 'z': "\x00\x00",
}

func inClass(b, class byte) bool {
	lower := class | ('a' - 'A')
	ranges := classRanges[lower]
	if ranges == "" {
		return b == class
	}
	for ; ranges != ""; ranges = ranges[2:] {
		if ranges[0] <= b && b <= ranges[1] {
			return class == lower
		}
	}
	return class != lower
}
