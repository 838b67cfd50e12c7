package lessons

import (
	"context"
	"regexp"
	"slices"
	"strings"

	"github.com/slotscope/slotscope/engine/lab"
	"github.com/slotscope/slotscope/engine/say"
)

// Comparison is one step played under each dialect, with the same statements and seed.
type Comparison struct {
	// Both is the last few things that happened in every run before they parted.
	Both []string `json:"both"`
	// Measures name what each run's Outcomes are of.
	Measures []string `json:"measures"`
	// Runs come with the oldest server first.
	Runs []Run `json:"runs"`
}

// Run is one side of a Comparison.
type Run struct {
	Server string `json:"server"`
	// Parting is the first thing that happened in this run alone.
	Parting  string   `json:"parting"`
	Outcomes []string `json:"outcomes"`
}

var namedDialect = regexp.MustCompile(`(?i)\bdialect=\S+`)

// compared is what each run of a step's comparison plays.
func (s *step) compared() []string {
	return slices.Concat(s.setup, []string{"curtain"}, s.do, s.solution, s.after)
}

func (s *step) comparable() bool {
	return len(s.setup) > 0 && len(s.compares) > 0 && slices.ContainsFunc(s.compared(), namedDialect.MatchString) &&
		!slices.ContainsFunc(s.compares, func(g *goal) bool { return g.says == nil })
}

// compare plays the step's own solution and not the learner's, whose pauses
// would suit the timing of one server only.
func (s *step) compare(ctx context.Context, seed *uint64, lang Language) (*Comparison, error) {
	c := new(Comparison)
	for _, measure := range s.compares {
		c.Measures = append(c.Measures, measure.says.in(lang))
	}
	var stories [][]lab.Event
	for _, d := range lab.Dialects() {
		lines := s.compared()
		for i := range lines {
			lines[i] = namedDialect.ReplaceAllLiteralString(lines[i], "dialect="+d.Name)
		}
		l := lab.Open(script(lines), lab.Options{Seed: seed, Language: say.Language(lang)})
		run, err := Run{Server: d.Server}, l.Finish(ctx)
		for i := 0; i < len(s.compares) && err == nil; i++ {
			var value string
			value, err = outcome(l, s.compares[i].condition, lang)
			run.Outcomes = append(run.Outcomes, value)
		}
		stories, c.Runs = append(stories, l.Events(0)), append(c.Runs, run)
		if l.Close(); err != nil {
			return nil, say.Errorf("the step cannot be played as %s: %w", d.Server, err)
		}
	}
	for i, at := range partings(stories) {
		c.Runs[i].Parting = lang.in(say.New("nothing that the other run lacks"))
		if at < len(stories[i]) {
			c.Runs[i].Parting = brief(stories[i][at])
		}
		stories[i] = stories[i][:at]
	}
	c.Both = shared(stories)
	return c, nil
}

// outcome is a number for "count CONDITION", and yes or no for any other.
func outcome(l *lab.Lab, condition string, lang Language) (string, error) {
	if counted, ok := strings.CutPrefix(condition, "count "); ok {
		return count(l, counted)
	}
	verdict, err := l.Check(condition)
	if verdict.Met {
		return lang.in(say.New("yes##outcome")), err
	}
	return lang.in(say.New("no##outcome")), err
}

// partings finds in each story the first event that another lacks, or else its length.
// Which node is first to notice a thing is chance, so that is looked at only if
// the replies and the notable events are all alike.
func partings(stories [][]lab.Event) []int {
	gist := func(e lab.Event) string {
		switch {
		case e.Kind == "reply":
			return brief(e)
		case e.Notable:
			return e.Kind + " " + e.Peer
		}
		return ""
	}
	detail := func(e lab.Event) string { return e.Kind + " " + e.Node + " " + e.Peer }
	at := make([]int, len(stories))
	for _, key := range []func(lab.Event) string{gist, detail} {
		parted := false
		for i, story := range stories {
			for at[i] = 0; at[i] < len(story) && inAll(stories, key, story[at[i]]); {
				at[i]++
			}
			parted = parted || at[i] < len(story)
		}
		if parted {
			break
		}
	}
	return at
}

func inAll(stories [][]lab.Event, key func(lab.Event) string, e lab.Event) bool {
	want := key(e)
	return !slices.ContainsFunc(stories, func(story []lab.Event) bool {
		return !slices.ContainsFunc(story, func(other lab.Event) bool { return key(other) == want })
	})
}

// shared keeps only what every story has in the very same words.
func shared(stories [][]lab.Event) []string {
	const most = 2
	both := []string{}
	for _, e := range stories[0] {
		acts := e.Kind == "statement" && !strings.HasPrefix(e.Text, "wait ")
		if (acts || e.Notable) && inAll(stories, func(e lab.Event) string { return e.Text }, e) {
			both = append(both, brief(e))
		}
	}
	return both[max(len(both)-most, 0):]
}

var listMark = regexp.MustCompile(`(?m)^( *\d+[)#] )+(\(integer\) )?`)

// brief is an event in one line.
func brief(e lab.Event) string {
	const longest = 120
	if e.Kind != "reply" {
		return e.Text
	}
	reply := []rune(strings.Join(strings.Fields(listMark.ReplaceAllString(e.Text, "")), " "))
	if len(reply) > longest {
		reply = append(reply[:longest], '…')
	}
	return e.Command + " → " + string(reply)
}

// showComparison plays the runs once for each language that they are asked for in.
func (s *Session) showComparison(p *Page) {
	if !s.passed || s.Finished() {
		return
	}
	if step := s.lesson.steps[s.at]; len(step.compares) > 0 && s.comparedIn != s.Language {
		ctx, cancel := context.WithTimeout(context.Background(), setupPatience)
		defer cancel()
		var err error
		if s.comparison, err = step.compare(ctx, s.options.Seed, s.Language); err != nil {
			s.problem = err
		}
		s.comparedIn = s.Language
	}
	p.Comparison = s.comparison
}
