package lab

import (
	"slices"
	"strconv"
	"strings"
	"sync"
	"time"
	"unicode"
)

// statement is one parsed line.
type statement struct {
	// text is the line without its "at" or "start".
	text string
	line int
	verb *verb
	// at is the time in the run before which it does not start.
	at time.Duration
	// background lets the next statement start without waiting for this one.
	background bool
	action     action
}

// action starts a statement's work. If it returns an error it has changed
// nothing. Work that takes time calls later or await on the job.
type action func(*job) error

// verb is one kind of statement. Its parse function is also its completion.
type verb struct {
	name string
	// forms are for help: each shows one way to write it, and what that does.
	forms []form
	parse func(*parser) action
	// passive is true for a statement that changes nothing.
	passive bool
}

type form struct{ usage, meaning string }

// verbGroup is the statements under one heading of the help.
type verbGroup struct {
	title string
	verbs []*verb
}

var verbGroups []verbGroup

// The help statement lists the table that it is in, so init has to fill it.
func init() {
	verbGroups = []verbGroup{
		{"Build", slices.Concat(buildVerbs(), shapeVerbs(), []*verb{topologyVerb})},
		{"Send commands", append([]*verb{commandVerb}, clientVerbs()...)},
		{"Break", slices.Concat(faultVerbs(), networkVerbs())},
		{"Administer", adminVerbs()},
		{"Wait and check", waitVerbs()},
		{"Ask", askVerbs()},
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

func trim(line string) string {
	return strings.TrimFunc(line, func(r rune) bool { return unicode.IsSpace(r) || r == '\ufeff' || r == '\u200b' })
}

func parseStatement(line string) (*statement, error) {
	if err := checkTypography(line); err != nil {
		return nil, err
	}
	p := newParser(line)
	s := p.statement()
	if err := p.finish(); err != nil {
		return nil, betterIfPasted(s.text, err)
	}
	return s, nil
}

// parseTyped is parseStatement for a console. It returns nil for a blank line.
func parseTyped(line string) (*statement, error) {
	if line = trim(line); line == "" || line[0] == '#' {
		return nil, nil
	}
	if strings.ContainsAny(line, "\r\n") {
		return nil, &Error{Err: mistake("the console takes one statement at a time")}
	}
	s, err := parseStatement(line)
	if err != nil && isRedisCommand(line) {
		s, err = parseStatement("> " + line)
	}
	if err == nil && s.at != 0 {
		err = mistake(`"at" belongs in a scenario file; here a statement starts as it is typed`)
	}
	if err != nil {
		return nil, &Error{Statement: line, Err: err}
	}
	return s, nil
}

func (p *parser) statement() *statement {
	s := new(statement)
	timed := p.accept("at")
	if timed {
		s.at = p.duration()
	}
	s.background = timed || p.accept("start")
	s.text = p.remaining()
	switch name := strings.ToLower(p.peek()); {
	case prompt.MatchString(s.text):
		s.verb = commandVerb
	case timed && s.text == "":
		p.offer(verbNames()...)
		return pauseUntil(s.at)
	case name == "seed" || name == "version":
		p.fail(mistakef("%q must come before every other statement of a scenario", name))
		return s
	default:
		s.verb = verbsByName()[p.choose("statement", verbNames()...)]
	}
	if s.verb != nil {
		p.verb = s.verb
		s.action = s.verb.parse(p)
	}
	return s
}

// String writes the statement as a line.
func (s *statement) String() string {
	switch {
	case s.at != 0 || s.text == "":
		return strings.TrimSpace("at " + seconds(s.at) + " " + s.text)
	case s.background:
		return "start " + s.text
	}
	return s.text
}

// seconds writes a time so that it is read back to the microsecond.
func seconds(d time.Duration) string {
	return strconv.FormatFloat(float64(d.Microseconds())/1e6, 'f', -1, 64) + "s"
}

// startedAt returns the statement as it has to be replayed.
func (s *statement) startedAt(at time.Duration) *statement {
	replayed := *s
	replayed.at, replayed.background = at, true
	return &replayed
}

func (s *statement) blame(err error) error { return &Error{Line: s.line, Statement: s.text, Err: err} }
