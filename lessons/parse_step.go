package lessons

import (
	"slices"
	"strings"

	"github.com/slotscope/slotscope/engine/say"
)

// routeJoint separates the statements of a route that is written on one line.
const routeJoint = " ;; "

func (p *parser) stepLine(key, value string) error {
	s := p.step
	if list := map[string]*[]text{"say": &s.say, "hint": &s.hints, "then": &s.then}[key]; list != nil {
		*list = append(*list, p.text(value))
		return nil
	}
	switch key {
	case "ask":
		s.question = p.text(value)
	case "option", "answer":
		p.option = &option{says: p.text(value)}
		if s.options = append(s.options, p.option); key == "answer" {
			s.answer = len(s.options) - 1
		}
	case "show":
		words := strings.Fields(value)
		if s.pane, s.nodes = words[0], words[1:]; !slices.Contains(panes, s.pane) {
			return say.Errorf("there is no pane %q; the panes are %s", s.pane, strings.Join(panes, ", "))
		}
	case "goal":
		return p.condition(&s.goals, value)
	case "miss":
		return p.condition(&s.misses, value)
	case "compare":
		if counted, ok := strings.CutPrefix(value, "count "); ok {
			p.worded = &goal{condition: value}
			s.compares = append(s.compares, p.worded)
			return checkStatement("expect " + counted + " 0")
		}
		return p.condition(&s.compares, value)
	case "meanwhile":
		return yesOrNo(&s.meanwhile, value)
	case "cause", "symptom", "drastic":
		return p.incidentLine(key, value)
	case "under", "each", "trial", "measure":
		return p.challengeLine(key, value)
	case "also":
		return p.route(&s.also, value)
	case "wrong":
		return p.route(&s.wrong, value)
	case "try":
		s.try = append(s.try, value)
		fallthrough
	default:
		list := map[string]*[]string{"setup": &s.setup, "do": &s.do, "after": &s.after, "try": &s.solution, "solve": &s.solution}[key]
		*list = append(*list, value)
		return checkStatement(value)
	}
	return nil
}

func (p *parser) condition(list *[]*goal, value string) error {
	p.worded = &goal{condition: value}
	*list = append(*list, p.worded)
	return checkStatement("expect " + value)
}

// words reads the text that belongs to the goal, miss or option just before.
func (p *parser) words(key, value string) error {
	switch {
	case key == "because" && p.option != nil:
		p.option.why, p.option = p.text(value), nil
	case key != "because" && p.worded != nil:
		p.worded.says, p.worded = p.text(value), nil
	default:
		return say.Errorf(`"means" follows a "goal" or "keep", "tell" a "miss", and "because" an "option"`)
	}
	return nil
}

// route reads a whole attempt. In format 1 a step had one, with a statement on each line.
func (p *parser) route(routes *[][]string, value string) error {
	statements := []string{value}
	if p.version > 1 {
		statements = strings.Split(value, routeJoint)
	}
	if p.version > 1 || len(*routes) == 0 {
		*routes = append(*routes, nil)
	}
	last := &(*routes)[len(*routes)-1]
	*last = append(*last, statements...)
	for _, statement := range statements {
		if err := checkStatement(statement); err != nil {
			return err
		}
	}
	return nil
}

func yesOrNo(flag *bool, value string) error {
	if *flag = value == "yes"; !*flag && value != "no" {
		return say.Errorf("write yes or no, not %q", value)
	}
	return nil
}
