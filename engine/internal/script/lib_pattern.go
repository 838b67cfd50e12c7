package script

import (
	"strings"

	lua "github.com/yuin/gopher-lua"
)

func (m *Machine) newMatcher() *matcher {
	return &matcher{machine: m, subject: m.stringArg(1), pattern: m.stringArg(2)}
}

// search finds the first match that starts at from or later.
func (p *matcher) search(from int, anchors bool) (start, end int) {
	first := 0
	if anchors && strings.HasPrefix(p.pattern, "^") {
		first = 1
	}
	for start = from; start <= len(p.subject); start++ {
		p.captures = p.captures[:0]
		if end = p.match(start, first, 0); end != noMatch || first == 1 {
			return start, end
		}
	}
	return start, noMatch
}

// results are the captures, or the whole match if there are none.
func (p *matcher) results(start, end int) []lua.LValue {
	if len(p.captures) == 0 {
		return []lua.LValue{lua.LString(p.subject[start:end])}
	}
	values := make([]lua.LValue, len(p.captures))
	for i, c := range p.captures {
		switch c.end {
		case stillOpen:
			p.machine.fail("unfinished capture")
		case positionOnly:
			values[i] = lua.LNumber(c.start + 1)
		default:
			values[i] = lua.LString(p.subject[c.start:c.end])
		}
	}
	return values
}

func (p *matcher) startArg() int {
	return min(max(fromEnd(p.machine.optionalInt(3, 1), p.subject)-1, 0), len(p.subject))
}

func (m *Machine) stringFind(l *lua.LState) int {
	p := m.newMatcher()
	from := p.startArg()
	if l.ToBool(4) || !strings.ContainsAny(p.pattern, "^$*+?.([%-") {
		at := strings.Index(p.subject[from:], p.pattern)
		if at < 0 {
			m.work((len(p.subject) - from + len(p.pattern)) / bytesPerStep)
			return m.give(lua.LNil)
		}
		m.work((at + len(p.pattern)) / bytesPerStep)
		return m.give(lua.LNumber(from+at+1), lua.LNumber(from+at+len(p.pattern)))
	}
	start, end := p.search(from, true)
	if end == noMatch {
		return m.give(lua.LNil)
	}
	count := m.give(lua.LNumber(start+1), lua.LNumber(end))
	if len(p.captures) > 0 {
		count += m.give(p.results(start, end)...)
	}
	return count
}

func (m *Machine) stringMatch(*lua.LState) int {
	p := m.newMatcher()
	if start, end := p.search(p.startArg(), true); end != noMatch {
		return m.give(p.results(start, end)...)
	}
	return m.give(lua.LNil)
}

func (m *Machine) stringGmatch(l *lua.LState) int {
	m.allocate(entryBytes)
	p, from := m.newMatcher(), 0
	return m.give(l.NewFunction(func(*lua.LState) int {
		start, end := p.search(from, false)
		if end == noMatch {
			return 0
		}
		from = max(end, start+1)
		return m.give(p.results(start, end)...)
	}))
}

func (m *Machine) stringGsub(l *lua.LState) int {
	p, out := m.newMatcher(), buffer{machine: m}
	l.CheckTypes(3, lua.LTString, lua.LTNumber, lua.LTTable, lua.LTFunction)
	most := m.optionalInt(4, len(p.subject)+1)
	if strings.HasPrefix(p.pattern, "^") {
		most = min(most, 1)
	}
	count, copied := 0, 0
	for from := 0; count < most; count++ {
		start, end := p.search(from, true)
		if end == noMatch {
			break
		}
		out.add(p.subject[copied:start])
		p.replace(&out, l.Get(3), start, end)
		copied, from = end, max(end, start+1)
	}
	out.add(p.subject[copied:])
	return m.give(out.value(), lua.LNumber(count))
}

func (p *matcher) replace(out *buffer, with lua.LValue, start, end int) {
	m, whole, captures := p.machine, p.subject[start:end], p.results(start, end)
	switch with.Type() {
	case lua.LTFunction:
		with = m.apply(with, captures...)
	case lua.LTTable:
		with = m.state.GetTable(with, captures[0])
	default:
		p.expand(out, text(with), whole, captures)
		return
	}
	switch {
	case lua.LVIsFalse(with):
		out.add(whole)
	case lua.LVCanConvToString(with):
		out.add(text(with))
	default:
		m.fail("invalid replacement value (a %s)", with.Type())
	}
}

func (p *matcher) expand(out *buffer, template, whole string, captures []lua.LValue) {
	for {
		plain, rest, _ := strings.Cut(template, "%")
		if out.add(plain); rest == "" {
			return
		}
		p.machine.work(1)
		switch index := int(rest[0]) - '0'; {
		case index < 0 || index > 9:
			out.add(rest[:1])
		case index == 0:
			out.add(whole)
		case index > len(captures):
			p.machine.fail("invalid capture index")
		default:
			out.add(text(captures[index-1]))
		}
		template = rest[1:]
	}
}
