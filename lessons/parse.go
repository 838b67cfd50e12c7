package lessons

import (
	"errors"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/slotscope/slotscope/engine/lab"
	"github.com/slotscope/slotscope/engine/say"
	"github.com/slotscope/slotscope/engine/slot"
)

const (
	formatVersion = 2
	// MaxBytes bounds a lesson file.
	MaxBytes   = 1 << 20
	maxOptions = 9
)

var (
	validID   = regexp.MustCompile(`^[a-z0-9][a-z0-9-]{0,63}$`)
	wideColon = regexp.MustCompile(`^([A-Za-z-]+) *：`)
	slotOf    = regexp.MustCompile(`\[\[slot (\S+?)\]\]`)
	panes     = []string{"nodes", "slots", "keys", "beliefs", "requests", "traffic", "messages", "hashing"}
	stepKeys  = []string{"setup", "do", "show", "say", "ask", "option", "answer", "try", "solve", "also", "wrong", "goal", "miss", "meanwhile", "compare", "after", "under", "each", "trial", "measure", "cause", "symptom", "drastic", "hint", "then"}
)

type parser struct {
	*Lesson
	step *step
	// last is the text that a translation would belong to.
	last text
	// worded is the goal or miss, and option the option, that the next line may put into words.
	worded *goal
	option *option
}

// Parse reads a lesson file. An error names the line.
func Parse(file []byte) (*Lesson, error) {
	if len(file) > MaxBytes {
		return nil, say.Errorf("a lesson may be at most %d MiB", MaxBytes>>20)
	}
	source, err := lab.Text(file)
	if err != nil {
		return nil, err
	}
	p, number := &parser{Lesson: &Lesson{version: 1, kind: Guided}}, 0
	for line := range strings.Lines(source) {
		number++
		if line = strings.TrimSpace(strings.ReplaceAll(line, "\t", " ")); line == "" || line[0] == '#' {
			continue
		}
		if err := p.line(line); err != nil {
			return nil, say.Errorf("line %d: %w", number, err)
		}
	}
	if err := p.complete(); err != nil {
		return nil, err
	}
	return p.Lesson, nil
}

func (p *parser) text(value string) text {
	p.last = text{English: value}
	return p.last
}

func (p *parser) line(line string) error {
	// A Chinese keyboard types the colon after a key full-width.
	key, value, found := strings.Cut(wideColon.ReplaceAllString(line, "$1:"), ":")
	key, value = strings.ToLower(key), slotOf.ReplaceAllStringFunc(strings.TrimSpace(value), func(hole string) string {
		return strconv.Itoa(slot.Of(slotOf.FindStringSubmatch(hole)[1]))
	})
	switch {
	case strings.ContainsFunc(line, unicode.IsControl):
		return say.Errorf("it has a control character")
	case !found || value == "":
		return say.Errorf(`a line is "key: value"`)
	case slices.Contains(languageKeys(), key) && (p.last == nil || p.last[Language(key)] != ""):
		return say.Errorf("a translation must follow the text that it translates")
	case slices.Contains(languageKeys(), key):
		p.last[Language(key)] = value
		return nil
	}
	p.last = nil
	if key == "means" || key == "tell" || key == "because" {
		return p.words(key, value)
	}
	if p.worded, p.option = nil, nil; !slices.Contains(stepKeys, key) {
		return p.lessonLine(key, value)
	}
	if p.step == nil {
		return say.Errorf(`%q belongs after a "step"`, key)
	}
	return p.stepLine(key, value)
}

func (p *parser) lessonLine(key, value string) error {
	switch key {
	case "version":
		var err error
		if p.version, err = strconv.Atoi(value); err != nil || p.version < 1 || p.version > formatVersion {
			return say.Errorf("this lesson is in format %s, and this Slotscope reads up to %d; upgrade it", value, formatVersion)
		}
	case "id":
		if p.ID = value; !validID.MatchString(value) {
			return say.Errorf("an id is lower-case letters, digits and hyphens")
		}
	case "track":
		p.track = value
	case "title":
		p.title = p.text(value)
	case "summary":
		p.summary = p.text(value)
	case "keep":
		return p.condition(&p.keep, value)
	case "kind":
		if p.kind = Kind(value); !slices.Contains([]Kind{Guided, Challenge, Incident}, p.kind) {
			return say.Errorf("a kind is lesson, challenge or incident")
		}
	case "minutes":
		var err error
		if p.minutes, err = strconv.Atoi(value); err != nil || p.minutes < 1 {
			return say.Errorf("the minutes are a whole number")
		}
	case "core":
		return yesOrNo(&p.core, value)
	case "remember":
		p.remember = append(p.remember, p.text(value))
	case "redis":
		p.onRedis = append(p.onRedis, p.text(value))
	case "later":
		p.later = append(p.later, p.text(value))
	case "step":
		p.step = &step{title: p.text(value), answer: -1}
		p.steps = append(p.steps, p.step)
	default:
		return say.Errorf("unknown key %q; the keys are version, id, track, title, summary, kind, minutes, core, keep, remember, redis, step, means, tell, because, %s", key, strings.Join(slices.Concat([]string{"later"}, languageKeys(), stepKeys), ", "))
	}
	return nil
}

func checkStatement(line string) error {
	_, err := lab.Parse([]byte(line))
	return errors.Unwrap(err)
}

func (p *parser) complete() error {
	switch {
	case p.ID == "" || p.title == nil:
		return say.Errorf(`a lesson needs an "id" and a "title"`)
	case len(p.steps) == 0 || len(p.steps[0].setup) == 0:
		return say.Errorf(`a lesson needs a "step", and the first one a "setup" such as "cluster masters=3"`)
	}
	for i, s := range p.steps {
		if slices.ContainsFunc(s.misses, func(g *goal) bool { return g.says == nil }) {
			return say.Errorf(`step %d: a "miss" needs a "tell"`, i+1)
		}
		if s.challenge.incomplete() || s.challenge != nil && (len(s.setup) == 0 || len(s.goals) == 0) {
			return say.Errorf(`step %d: a challenge needs a "setup", a "goal", a "trial" and a "measure", the last two each with a "means"`, i+1)
		}
		if len(s.compares)+len(s.after) > 0 && !s.comparable() {
			return say.Errorf(`step %d: a comparison needs a "setup", a statement with "dialect=", and a "means" after each "compare"`, i+1)
		}
		if s.incident != nil && (len(s.incident.causes) == 0 || len(s.setup) == 0 || len(s.goals) == 0 || len(s.do) > 0) {
			return say.Errorf(`step %d: an incident needs a "setup", a "cause" and a "goal", and has no "do"`, i+1)
		}
		if s.incident != nil {
			s.say = append(s.say, s.incident.terms())
		}
		if (s.question != nil || len(s.options) > 0) && (s.question == nil || s.answer < 0 || len(s.options) > maxOptions) {
			return say.Errorf(`step %d: a question needs "ask", one "answer" and at most %d options`, i+1, maxOptions)
		}
	}
	return nil
}

// script joins statements that Parse has checked.
func script(lines []string) *lab.Scenario {
	scenario, err := lab.Parse([]byte(strings.Join(lines, "\n")))
	if err != nil {
		// Only a seed after another statement passes alone and fails here.
		return new(lab.Scenario)
	}
	return scenario
}
