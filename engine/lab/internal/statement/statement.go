// Package statement is the lab's verbs: each one's words, its help and
// completion, and what it has the fleet do.
package statement

import (
	"slices"
	"strings"
	"sync"

	"github.com/slotscope/slotscope/engine/lab/internal/driver"
	"github.com/slotscope/slotscope/engine/lab/internal/syntax"
	"github.com/slotscope/slotscope/engine/say"
)

// verb is one kind of statement. Its parse function is also its completion.
type verb struct {
	name string
	// forms are for help: each shows one way to write it, and what that does.
	forms []syntax.Form
	parse func(*syntax.Parser) driver.Action
	// passive is true for a statement that changes nothing.
	passive bool
}

// verbGroup is the statements under one heading of the help.
type verbGroup struct {
	title say.Message
	verbs []*verb
}

var verbGroups []verbGroup

// The help statement lists the table that it is in, so init has to fill it.
func init() {
	verbGroups = []verbGroup{
		{say.New("Build##group"), slices.Concat(buildVerbs(), shapeVerbs(), []*verb{topologyVerb})},
		{say.New("Send commands##group"), append([]*verb{commandVerb, redisCLIVerb}, clientVerbs()...)},
		{say.New("Break##group"), slices.Concat(faultVerbs(), networkVerbs())},
		{say.New("Administer##group"), adminVerbs()},
		{say.New("Wait and check##group"), waitVerbs()},
		{say.New("Ask##group"), append(askVerbs(), explainVerb)},
		{say.New("On call##group"), onCallVerbs()},
	}
}

var verbsByName = sync.OnceValue(func() map[string]*verb {
	byName := map[string]*verb{}
	for _, group := range verbGroups {
		for _, v := range group.verbs {
			byName[v.name] = v
		}
	}
	return byName
})

func verbNames() []string {
	var names []string
	for _, group := range verbGroups {
		for _, v := range group.verbs {
			names = append(names, v.name)
		}
	}
	return names
}

// Parse reads one line of a scenario.
func Parse(line string) (*driver.Statement, error) {
	s, err := parseExactly(line)
	if err != nil {
		return nil, syntax.TrueCause(line, err, func(mended string) bool {
			_, err := parseExactly(mended)
			return err == nil
		})
	}
	s.Warnings = syntax.Warnings(s.Text)
	return s, nil
}

func parseExactly(line string) (*driver.Statement, error) {
	if err := syntax.CheckTypography(line); err != nil {
		return nil, err
	}
	p := syntax.NewParser(line)
	s := read(p)
	if err := p.Finish(); err != nil {
		return nil, betterIfPasted(s.Text, err)
	}
	return s, nil
}

// ParseTyped is Parse for a console. It returns nil for a blank line.
func ParseTyped(line string) (*driver.Statement, error) {
	if line = syntax.Trim(line); line == "" || line[0] == '#' {
		return nil, nil
	}
	if strings.ContainsAny(line, "\r\n") {
		return nil, &syntax.Error{Err: syntax.Mistakef("the console takes one statement at a time")}
	}
	s, err := Parse(line)
	if err != nil && isRedisCommand(line) {
		s, err = Parse("> " + line)
	}
	if err == nil && s.At != 0 {
		err = syntax.Mistakef(`"at" belongs in a scenario file; here a statement starts as it is typed`)
	}
	if err != nil {
		return nil, &syntax.Error{Statement: line, Err: err}
	}
	return s, nil
}

func read(p *syntax.Parser) *driver.Statement {
	s := new(driver.Statement)
	timed := p.Accept("at")
	if timed {
		s.At = p.Duration()
	}
	s.Background = timed || p.Accept("start")
	if strings.HasPrefix(shellPrompt.ReplaceAllString(p.Remaining(), ""), redisCLIVerb.name) {
		p.Take(shellPrompt)
	}
	s.Text = p.Remaining()
	var v *verb
	switch name := strings.ToLower(p.Peek()); {
	case syntax.Prompt.MatchString(s.Text):
		v = commandVerb
	case timed && s.Text == "":
		p.Offer(verbNames()...)
		return driver.PauseUntil(s.At)
	case name == "seed" || name == "version":
		p.Fail(syntax.Mistakef("%q must come before every other statement of a scenario", name))
		return s
	default:
		v = verbsByName()[p.Choose(say.New("statement##kind"), verbNames()...)]
	}
	if v != nil {
		p.Usage(v.forms[0])
		s.Verb, s.Passive, s.Action = v.name, v.passive, onCall(s, v.parse(p))
	}
	return s
}
