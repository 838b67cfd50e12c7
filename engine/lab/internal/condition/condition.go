// Package condition reads what follows "expect" and "wait until", and judges it
// against a fleet. It changes nothing.
package condition

import (
	"regexp"
	"slices"
	"strings"

	"github.com/slotscope/slotscope/engine/lab/internal/fleet"
	"github.com/slotscope/slotscope/engine/lab/internal/syntax"
	"github.com/slotscope/slotscope/engine/say"
)

// Verdict is a condition, judged.
type Verdict struct {
	Met bool
	// Want says what the condition asks for, and Have what is true.
	Want, Have say.Message
}

// Condition looks at a run, and changes nothing in it.
type Condition func(*fleet.Fleet) (Verdict, error)

// conditionForm is one kind of condition, named by its first word.
type conditionForm struct {
	name string
	syntax.Form
	parse func(*syntax.Parser) Condition
}

// nodeForm is a kind of condition that follows a node's name.
type nodeForm struct {
	name string
	syntax.Form
	parse func(*syntax.Parser) nodeCondition
}

type nodeCondition func(*fleet.Fleet, *fleet.Member) (Verdict, error)

func conditionForms() []conditionForm {
	return slices.Concat(clusterConditions(), keyConditions(), dataConditions(), placementConditions(), serviceConditions(), historyConditions(), countConditions(), clientConditions(), trafficConditions(), reshardConditions(), settingConditions())
}

// Read reads terms joined by "and" and "or", of which "and" binds tighter.
func Read(p *syntax.Parser) Condition {
	c := readConjunction(p)
	for p.Accept("or") {
		c = join(c, readConjunction(p), func(a, b Verdict) Verdict {
			return Verdict{a.Met || b.Met, say.New("%v, or %v", a.Want, b.Want), both(a.Have, b.Have)}
		})
	}
	return c
}

func readConjunction(p *syntax.Parser) Condition {
	c := readTerm(p)
	for p.Accept("and") {
		c = join(c, readTerm(p), func(a, b Verdict) Verdict {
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

func both(a, b say.Message) say.Message {
	if a.String() == b.String() {
		return a
	}
	return say.New("%v, and %v", a, b)
}

func join(first, second Condition, combine func(a, b Verdict) Verdict) Condition {
	return func(f *fleet.Fleet) (Verdict, error) {
		a, err := first(f)
		if err != nil {
			return a, err
		}
		b, err := second(f)
		return combine(a, b), err
	}
}

func readTerm(p *syntax.Parser) Condition {
	if !p.Accept("not") {
		return readSimpleCondition(p)
	}
	inner := readSimpleCondition(p)
	return func(f *fleet.Fleet) (Verdict, error) {
		v, err := inner(f)
		return Verdict{!v.Met, say.New("it is not true that %v", v.Want), v.Have}, err
	}
}

func readSimpleCondition(p *syntax.Parser) Condition {
	if p.Offer(syntax.AnyName); syntax.NodeName.MatchString(strings.ToLower(p.Peek())) {
		return readNodeCondition(p)
	}
	forms := conditionForms()
	names := make([]string, len(forms))
	for i, f := range forms {
		names[i] = f.name
	}
	if i := slices.Index(names, p.Choose(say.New("condition##kind"), names...)); i >= 0 {
		p.Usage(forms[i].Form)
		return forms[i].parse(p)
	}
	return nil
}

func readNodeCondition(p *syntax.Parser) Condition {
	name, forms := p.Name(), nodeConditions()
	names := make([]string, len(forms))
	for i, form := range forms {
		names[i] = form.name
	}
	i := slices.Index(names, p.Choose(say.New("condition on a node##kind"), names...))
	if i < 0 {
		return nil
	}
	p.Usage(forms[i].Form)
	c := forms[i].parse(p)
	return func(f *fleet.Fleet) (Verdict, error) {
		m, err := f.Members.Lookup(name)
		if err != nil {
			return Verdict{}, err
		}
		return c(f, m)
	}
}

// holds is the verdict on something that is true unless there is a flaw.
func holds(want say.Message, flaw say.Message) Verdict {
	if !flaw.IsZero() {
		return Verdict{false, want, flaw}
	}
	return Verdict{true, want, want}
}

// amount is a test of a number.
type amount struct {
	relation string
	n        int
}

var comparison = regexp.MustCompile(`^[=!<>]+`)

var relations = []string{"=", "!=", "<", "<=", ">", ">="}

// readAmount reads "3" or ">= 3".
func readAmount(p *syntax.Parser) amount {
	a := amount{relation: "="}
	p.Offer(relations...)
	if sign := p.Take(comparison); sign != nil {
		if a.relation = strings.Replace(sign[0], "==", "=", 1); !slices.Contains(relations, a.relation) {
			p.Fail(syntax.Unknown(say.New("comparison##kind"), sign[0], relations))
		}
	}
	a.n = p.Number(say.New("the number to compare with"), 0, 1<<53)
	return a
}

// judge compares a number, which noun describes.
func (a amount) judge(noun say.Message, n int) Verdict {
	v := Verdict{Have: say.New("%v is %v", noun, n)}
	switch a.relation {
	case "=":
		v.Met, v.Want = n == a.n, say.New("%v is %v", noun, a.n)
	case "!=":
		v.Met, v.Want = n != a.n, say.New("%v is not %v", noun, a.n)
	case "<":
		v.Met, v.Want = n < a.n, say.New("%v is less than %v", noun, a.n)
	case "<=":
		v.Met, v.Want = n <= a.n, say.New("%v is at most %v", noun, a.n)
	case ">":
		v.Met, v.Want = n > a.n, say.New("%v is more than %v", noun, a.n)
	default:
		v.Met, v.Want = n >= a.n, say.New("%v is at least %v", noun, a.n)
	}
	return v
}

// Forms lists every way to write a condition.
func Forms() []syntax.Form {
	var all []syntax.Form
	for _, f := range conditionForms() {
		all = append(all, f.Form)
	}
	for _, f := range nodeConditions() {
		all = append(all, f.Form)
	}
	return all
}
