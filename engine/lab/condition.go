package lab

import (
	"slices"
	"strings"
)

// Verdict is a condition, judged.
type Verdict struct {
	Met bool
	// Want says what the condition asks for, and Have what is true.
	Want, Have Phrase
}

// condition looks at a run, and changes nothing in it.
type condition func(*run) (Verdict, error)

// conditionForm is one kind of condition, named by its first word.
type conditionForm struct {
	name string
	form
	parse func(*parser) condition
}

// nodeForm is a kind of condition that follows a node's name.
type nodeForm struct {
	name string
	form
	parse func(*parser) nodeCondition
}

type nodeCondition func(*run, *member) (Verdict, error)

func conditionForms() []conditionForm {
	return slices.Concat(clusterConditions(), keyConditions(), historyConditions(), countConditions())
}

// Check judges a condition, written as it is after "expect".
func (l *Lab) Check(text string) (Verdict, error) {
	defer l.lock()()
	p := newParser(text)
	c := p.condition()
	if err := p.finish(); err != nil {
		return Verdict{}, err
	}
	return c(l.run)
}

// condition reads terms joined by "and" and "or", of which "and" binds tighter.
func (p *parser) condition() condition {
	c := p.conjunction()
	for p.accept("or") {
		c = join(c, p.conjunction(), func(a, b Verdict) Verdict {
			return Verdict{a.Met || b.Met, phrase("%v, or %v", a.Want, b.Want), both(a.Have, b.Have)}
		})
	}
	return c
}

func (p *parser) conjunction() condition {
	c := p.term()
	for p.accept("and") {
		c = join(c, p.term(), func(a, b Verdict) Verdict {
			v := Verdict{a.Met && b.Met, both(a.Want, b.Want), both(a.Have, b.Have)}
			switch {
			case a.Met && !b.Met:
				v.Have = b.Have
			case b.Met && !a.Met:
				v.Have = a.Have
			}
			return v
		})
	}
	return c
}

func both(a, b Phrase) Phrase {
	if a.String() == b.String() {
		return a
	}
	return phrase("%v, and %v", a, b)
}

func join(first, second condition, combine func(a, b Verdict) Verdict) condition {
	return func(r *run) (Verdict, error) {
		a, err := first(r)
		if err != nil {
			return a, err
		}
		b, err := second(r)
		return combine(a, b), err
	}
}

func (p *parser) term() condition {
	if !p.accept("not") {
		return p.simpleCondition()
	}
	inner := p.simpleCondition()
	return func(r *run) (Verdict, error) {
		v, err := inner(r)
		return Verdict{!v.Met, phrase("it is not true that %v", v.Want), v.Have}, err
	}
}

func (p *parser) simpleCondition() condition {
	if p.offer(anyName); nodeName.MatchString(strings.ToLower(p.peek())) {
		return p.nodeCondition()
	}
	forms := conditionForms()
	names := make([]string, len(forms))
	for i, f := range forms {
		names[i] = f.name
	}
	if i := slices.Index(names, p.choose("condition", names...)); i >= 0 {
		p.verb = &verb{forms: []form{forms[i].form}}
		return forms[i].parse(p)
	}
	return nil
}

func (p *parser) nodeCondition() condition {
	name, forms := p.name(), nodeConditions()
	names := make([]string, len(forms))
	for i, f := range forms {
		names[i] = f.name
	}
	i := slices.Index(names, p.choose("condition on a node", names...))
	if i < 0 {
		return nil
	}
	p.verb = &verb{forms: []form{forms[i].form}}
	c := forms[i].parse(p)
	return func(r *run) (Verdict, error) {
		m, err := r.member(name)
		if err != nil {
			return Verdict{}, err
		}
		return c(r, m)
	}
}

// holds is the verdict on something that is true unless there is a flaw.
func holds(want Phrase, flaw *Phrase) Verdict {
	if flaw != nil {
		return Verdict{false, want, *flaw}
	}
	return Verdict{true, want, want}
}

// amount is a test of a number.
type amount struct {
	relation string
	n        int
}

var relations = []string{"=", "!=", "<", "<=", ">", ">="}

// amount reads "3" or ">= 3".
func (p *parser) amount() amount {
	a := amount{relation: "="}
	p.offer(relations...)
	rest := p.remaining()
	if sign := rest[:len(rest)-len(strings.TrimLeft(rest, "=!<>"))]; sign != "" {
		if a.relation, p.rest = strings.Replace(sign, "==", "=", 1), rest[len(sign):]; !slices.Contains(relations, a.relation) {
			p.fail(unknown("comparison", sign, relations))
		}
	}
	a.n = p.number("the number to compare with", 0, 1<<53)
	return a
}

// judge compares a number, which noun describes.
func (a amount) judge(noun Phrase, n int) Verdict {
	v := Verdict{Have: phrase("%v is %v", noun, n)}
	switch a.relation {
	case "=":
		v.Met, v.Want = n == a.n, phrase("%v is %v", noun, a.n)
	case "!=":
		v.Met, v.Want = n != a.n, phrase("%v is not %v", noun, a.n)
	case "<":
		v.Met, v.Want = n < a.n, phrase("%v is less than %v", noun, a.n)
	case "<=":
		v.Met, v.Want = n <= a.n, phrase("%v is at most %v", noun, a.n)
	case ">":
		v.Met, v.Want = n > a.n, phrase("%v is more than %v", noun, a.n)
	default:
		v.Met, v.Want = n >= a.n, phrase("%v is at least %v", noun, a.n)
	}
	return v
}

// wildcard reports whether text is pattern, in which * stands for anything.
func wildcard(pattern, text string) bool {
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
