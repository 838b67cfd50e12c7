package lessons

import (
	"slices"
	"strconv"
	"strings"

	"github.com/slotscope/slotscope/engine/lab"
	"github.com/slotscope/slotscope/engine/say"
)

// mostGuesses is how many wrong diagnoses end an attempt, so that the list cannot be tried in turn.
const mostGuesses = 3

// incident makes a step blind, and asks for a diagnosis beside its goals.
type incident struct {
	// causes must each be named, in any one of its ways.
	causes [][]string
	// symptoms are true, and are not the cause. They cost nothing.
	symptoms []string
	// drastic is how many drastic acts the repair needs.
	drastic int
}

func (p *parser) incidentLine(key, value string) error {
	if p.step.incident == nil {
		p.step.incident = new(incident)
	}
	in := p.step.incident
	if key == "drastic" {
		n, err := strconv.Atoi(value)
		if in.drastic += n; err != nil || n < 0 {
			return say.Errorf("the drastic acts are a whole number")
		}
		return nil
	}
	var ways []string
	for way := range strings.SplitSeq(strings.ToLower(value), " or ") {
		cause, nodes, _ := strings.Cut(way, " ")
		for node := range strings.SplitSeq(nodes, ",") {
			ways = append(ways, cause+" "+strings.TrimSpace(node))
			if err := checkStatement("diagnose " + ways[len(ways)-1]); err != nil {
				return err
			}
		}
	}
	if key == "cause" {
		in.causes = append(in.causes, ways)
	} else {
		in.symptoms = append(in.symptoms, ways...)
	}
	return nil
}

// review counts the causes that have been named, and the different guesses that
// were wrong. What is said once the attempt has ended is not marked.
func (in *incident) review(diagnoses []string) (named, wrong int) {
	var heard []string
	for _, d := range diagnoses {
		if wrong == mostGuesses {
			break
		}
		if in.wrong(d) && !slices.Contains(heard, d) {
			wrong++
		}
		heard = append(heard, d)
	}
	for _, ways := range in.causes {
		if slices.ContainsFunc(heard, func(d string) bool { return slices.Contains(ways, d) }) {
			named++
		}
	}
	return named, wrong
}

func (in *incident) wrong(diagnosis string) bool {
	return !slices.Contains(in.symptoms, diagnosis) && !slices.Contains(slices.Concat(in.causes...), diagnosis)
}

// judge adds the diagnosis to a verdict, and takes out what is true instead: that is the answer.
func (in *incident) judge(v *verdict, c lab.Conduct, lang Language) {
	diagnoses, notYet := c.Diagnoses, lang.in(say.New("not yet"))
	for i := range v.goals {
		if !v.goals[i].Met {
			v.goals[i].Have = notYet
		}
	}
	named, wrong := in.review(diagnoses)
	line := Goal{Met: named == len(in.causes) && wrong < mostGuesses, Want: lang.in(say.New("You have named the cause: diagnose CAUSE NODE."))}
	if len(in.causes) > 1 {
		line.Want = lang.in(say.New("You have named each of the %d causes: diagnose CAUSE NODE.", len(in.causes)))
	}
	if !line.Met {
		line.Have = lang.in(say.New("%d of %d named; %s of %s used", named, len(in.causes), minutes(timeUsed(c).Truncate(statementTime)), minutes(in.allowed())))
	}
	v.goals, v.passed = append(v.goals, line), v.passed && line.Met
	switch last := len(diagnoses) - 1; {
	case wrong >= mostGuesses:
		v.feedback = textOf(say.New("That makes %d wrong diagnoses, and the incident is taken off your hands. Start it over, and gather evidence first.", wrong))
	case last < 0 || line.Met:
	case in.wrong(diagnoses[last]):
		v.feedback = textOf(say.New("That is not it. What did you see that says so? Wrong diagnoses: %d, and %d end the attempt.", wrong, mostGuesses))
	case slices.Contains(in.symptoms, diagnoses[last]):
		v.feedback = textOf(say.New("That is true, and these nodes were built to survive it. Why have they not?"))
	}
}

func textOf(m say.Message) text {
	t := text{}
	for _, lang := range say.Languages() {
		t[Language(lang)] = m.In(lang)
	}
	return t
}

// shift is how an incident has gone, through all its attempts.
type shift struct {
	// hints, restarts and wrong count those of the attempts that were given up.
	hints, restarts, wrong int
	// shown is true once the solution has been played.
	shown bool
	// solved is the incident, and conduct what was done about it, once it is over.
	solved  *incident
	conduct lab.Conduct
}

// end takes the conduct down, and turns the truth on.
func (sh *shift) end(in *incident, l *lab.Lab) {
	if in != nil {
		sh.solved, sh.conduct = in, l.Conduct()
		l.SetBlind(false)
	}
}

// leaveStep keeps what an attempt has cost, since starting over must not wipe the slate.
func (s *Session) leaveStep(to int) {
	if s.lab == nil {
		return
	}
	sh := &s.shift
	sh.hints += s.hints
	switch {
	case sh.solved != nil && to == len(s.lesson.steps):
		// The debrief: all of it again, from just before the fault, with the truth on.
		_ = s.lab.Seek(0)
		_ = s.lab.SetPaused(false)
	case sh.solved != nil:
		*sh = shift{shown: to <= s.at}
	case !s.Finished() && s.lesson.steps[s.at].incident != nil:
		_, wrong := s.lesson.steps[s.at].incident.review(s.lab.Conduct().Diagnoses)
		sh.restarts, sh.wrong = sh.restarts+1, sh.wrong+wrong
	default:
		*sh = shift{}
	}
}

// debrief adds an incident's seed, and its score once it is over.
func (s *Session) debrief(p *Page) {
	if p.Seed, p.Level = s.lesson.seed, s.lesson.level; s.shift.solved == nil {
		return
	}
	sh := s.shift
	sh.hints += s.hints
	p.Score = sh.score(s.Language)
}
