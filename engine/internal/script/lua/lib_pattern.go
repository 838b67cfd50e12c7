package lua

import (
	"strings"
)

func (l *State) newMatcher() *matcher {
	subject, pattern := l.StringArg(1), l.StringArg(2)
	l.Work(len(pattern) / 16)
	return &matcher{state: l, subject: subject, pattern: UntilZero(pattern)}
}

// search finds the first match that starts at from or later.
func (p *matcher) search(from int, anchors bool) (start, end int) {
	first := 0
	if anchors && strings.HasPrefix(p.pattern, "^") {
		first = 1
	}
	for start = from; start <= len(p.subject); start++ {
		p.state.Work(1)
		p.captures = p.captures[:0]
		if end = p.match(start, first, 0); end != noMatch || first == 1 {
			return start, end
		}
	}
	return start, noMatch
}

// results are the captures, or the whole match if there are none.
func (p *matcher) results(start, end int) []Value {
	values := make([]Value, max(len(p.captures), 1))
	for i := range values {
		values[i] = p.captured(i, p.subject[start:end])
	}
	return values
}

func (p *matcher) captured(i int, whole string) Value {
	if i == 0 && len(p.captures) == 0 {
		return whole
	} else if i >= len(p.captures) {
		p.state.Fail("invalid capture index")
	}
	c := p.captures[i]
	switch c.end {
	case stillOpen:
		p.state.Fail("unfinished capture")
	case positionOnly:
		return float64(c.start + 1)
	}
	return p.subject[c.start:c.end]
}

func (p *matcher) startArg() int {
	return min(max(p.state.positionArg(3, 1, p.subject)-1, 0), len(p.subject))
}

func stringFind(l *State) []Value {
	p := l.newMatcher()
	from := p.startArg()
	if truthy(l.Arg(4)) || !strings.ContainsAny(p.pattern, "^$*+?.([%-") {
		p.pattern = l.StringArg(2)
		at := strings.Index(p.subject[from:], p.pattern)
		if at < 0 {
			l.Work((len(p.subject) - from + len(p.pattern)) / bytesPerStep)
			return Values(nil)
		}
		l.Work((at + len(p.pattern)) / bytesPerStep)
		return Values(float64(from+at+1), float64(from+at+len(p.pattern)))
	}
	start, end := p.search(from, true)
	if end == noMatch {
		return Values(nil)
	}
	found := Values(float64(start+1), float64(end))
	if len(p.captures) > 0 {
		return append(found, p.results(start, end)...)
	}
	return found
}

func stringMatch(l *State) []Value {
	p := l.newMatcher()
	if start, end := p.search(p.startArg(), true); end != noMatch {
		return p.results(start, end)
	}
	return Values(nil)
}

func stringGmatch(l *State) []Value {
	l.Allocate(objectBytes + maxCaptures*valueBytes/2)
	p, from := l.newMatcher(), 0
	return Values(l.NewFunction(func(*State) []Value {
		start, end := p.search(from, false)
		if end == noMatch {
			return nil
		}
		from = max(end, start+1)
		return p.results(start, end)
	}))
}

func stringGsub(l *State) []Value {
	p, out := l.newMatcher(), l.NewBuffer()
	most := l.OptionalInt(4, len(p.subject)+1)
	with := l.Arg(3)
	l.Check(isText(with) || TypeName(with) == "table" || TypeName(with) == "function", 3, "string/function/table expected")
	if strings.HasPrefix(p.pattern, "^") {
		most = min(most, 1)
	}
	count, copied := 0, 0
	for from := 0; count < most; count++ {
		start, end := p.search(from, true)
		if end == noMatch {
			break
		}
		out.Add(p.subject[copied:start])
		p.replace(out, with, start, end)
		copied, from = end, max(end, start+1)
	}
	out.Add(p.subject[copied:])
	return Values(out.String(), float64(count))
}

func (p *matcher) replace(out *Buffer, with Value, start, end int) {
	l, whole := p.state, p.subject[start:end]
	switch with.(type) {
	case *Function:
		with = l.Apply(with, p.results(start, end)...)
	case *Table:
		with = l.Index(with, p.captured(0, whole))
	default:
		p.expand(out, Describe(with), whole)
		return
	}
	switch {
	case !truthy(with):
		out.Add(whole)
	case isText(with):
		out.Add(Describe(with))
	default:
		l.Fail("invalid replacement value (a %s)", TypeName(with))
	}
}

func (p *matcher) expand(out *Buffer, template, whole string) {
	for {
		plain, rest, found := strings.Cut(template, "%")
		if out.Add(plain); !found {
			return
		} else if rest == "" {
			rest = "\x00" // C reads the string's terminator.
		}
		switch index := int(rest[0]) - '0'; {
		case index < 0 || index > 9:
			out.Add(rest[:1])
		case index == 0:
			out.Add(whole)
		default:
			out.Add(Describe(p.captured(index-1, whole)))
		}
		template = rest[1:]
	}
}
