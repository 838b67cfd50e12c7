package lessons

import (
	"cmp"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/slotscope/slotscope/engine/lab"
	"github.com/slotscope/slotscope/engine/say"
)

// Page is what a front end shows of a Session. No slice is nil.
type Page struct {
	ID    string `json:"id"`
	Title string `json:"title"`
	Kind  Kind   `json:"kind"`
	// Step counts from 1, and is Steps+1 on the closing page.
	Step    int    `json:"step"`
	Steps   int    `json:"steps"`
	Heading string `json:"heading"`
	// Pane and Nodes are where to look.
	Pane  string   `json:"pane"`
	Nodes []string `json:"nodes"`

	Text     []Paragraph `json:"text"`
	Question *Question   `json:"question,omitempty"`
	// Try, Goals and Hints are empty until the question is answered.
	Try       []Suggestion `json:"try"`
	Goals     []Goal       `json:"goals"`
	Hints     []Paragraph  `json:"hints"`
	MoreHints bool         `json:"more_hints"`
	Solvable  bool         `json:"solvable"`
	// Feedback is about a likely mistake that the learner has just made.
	Feedback Paragraph `json:"feedback,omitempty"`
	// Passed shows Then: the explanation or, on the closing page, the way on real Redis.
	Passed   bool        `json:"passed"`
	Then     []Paragraph `json:"then"`
	Finished bool        `json:"finished"`
	// Later is on the closing page, and says what differs on later servers.
	Later []Paragraph `json:"later,omitempty"`
	// Comparison is set once a step that has one is passed.
	Comparison *Comparison `json:"comparison,omitempty"`
	// Score is set once a challenge or an incident has been judged.
	Score *Score `json:"score,omitempty"`
	// Earned is the points to keep as a best score, or zero.
	Earned int `json:"earned,omitempty"`
	// Trial says that RunTrial can be called, Replayable that ReplayWorst can, and Replaying that it has been.
	Trial      bool `json:"trial,omitempty"`
	Replayable bool `json:"replayable,omitempty"`
	Replaying  bool `json:"replaying,omitempty"`
	// Seed and Level are those of a generated incident. A link to it is #lesson=on-call&seed=SEED.
	Seed  string `json:"seed,omitempty"`
	Level int    `json:"level,omitempty"`
	// Problem is a statement of the lesson's own that failed.
	Problem string `json:"problem,omitempty"`
	// Hashing is set for the pane of that name.
	Hashing []Scheme `json:"hashing,omitempty"`
}

// Suggestion is a statement to try.
type Suggestion struct {
	Statement string `json:"statement"`
	Tried     bool   `json:"tried"`
}

// Goal is a line of the checklist. Have says what is true instead.
type Goal struct {
	Met  bool   `json:"met"`
	Want string `json:"want"`
	Have string `json:"have,omitempty"`
}

// Paragraph is text in pieces. It is never markup.
type Paragraph []Span

// Span is plain text, or has the style "code" or "strong".
type Span struct {
	Text  string `json:"text"`
	Style string `json:"style,omitempty"`
}

var (
	marked  = regexp.MustCompile("`[^`]+`|\\*\\*[^*]+\\*\\*")
	countOf = regexp.MustCompile(`\[\[count ([^\]]+)\]\]`)
)

func paragraph(text string) (p Paragraph) {
	at := 0
	for _, match := range marked.FindAllStringIndex(text, -1) {
		span := Span{text[match[0]+1 : match[1]-1], "code"}
		if text[match[0]] == '*' {
			span = Span{text[match[0]+2 : match[1]-2], "strong"}
		}
		p, at = append(p, Span{Text: text[at:match[0]]}, span), match[1]
	}
	return append(p, Span{Text: text[at:]})
}

// count is the value of a condition that takes an amount.
func count(l *lab.Lab, condition string) (string, error) {
	verdict, err := l.Check(condition + " 0")
	if err != nil || len(verdict.Have.Args) != 2 {
		return "", cmp.Or(err, say.Errorf("%q does not measure one number", condition))
	}
	return fmt.Sprint(verdict.Have.Args[1]), nil
}

// countsFor reads the figures that some texts quote from the cluster.
func countsFor(texts []text, l *lab.Lab) map[string]string {
	counts := map[string]string{}
	for _, t := range texts {
		for _, hole := range countOf.FindAllStringSubmatch(strings.Join(slices.Collect(maps.Values(t)), " "), -1) {
			counts[hole[0]], _ = count(l, hole[1])
		}
	}
	return counts
}

func (s *Session) paragraphs(texts []text) []Paragraph {
	list := make([]Paragraph, len(texts))
	for i, t := range texts {
		list[i] = paragraph(countOf.ReplaceAllStringFunc(t.in(s.Language), func(hole string) string { return s.counts[hole] }))
	}
	return list
}

// Page describes the present step.
func (s *Session) Page() Page {
	l := s.lesson
	p := Page{
		ID: l.ID, Kind: l.kind, Title: l.title.in(s.Language), Step: s.at + 1, Steps: len(l.steps), Pane: "nodes", Finished: s.Finished(), Passed: s.passed,
		Nodes: []string{}, Try: []Suggestion{}, Goals: []Goal{}, Hints: []Paragraph{}, Then: []Paragraph{},
	}
	s.debrief(&p)
	if s.showChallenge(&p); p.Score != nil && (s.passed || p.Finished) && !s.watched {
		p.Earned = p.Score.Points
	}
	s.showComparison(&p)
	if s.problem != nil {
		p.Problem = say.Language(s.Language).Error(s.problem)
	}
	if p.Finished {
		p.Heading, p.Text, p.Then, p.Passed = s.Language.Label("What to remember"), s.paragraphs(l.remember), s.paragraphs(l.onRedis), true
		p.Later = s.paragraphs(l.later)
		return p
	}
	step := l.steps[s.at]
	p.Heading, p.Text = step.title.in(s.Language), s.paragraphs(step.say)
	if step.pane != "" {
		p.Pane, p.Nodes = step.pane, step.nodes
	}
	if p.Pane == "hashing" {
		p.Hashing = s.hashing.compare(s.lab.View(""), s.Language)
	}
	if step.question != nil {
		if p.Question = s.question(step); s.chosen < 0 {
			return p
		}
	}
	p.Try, p.Hints, p.MoreHints, p.Solvable = s.suggestions(step), s.paragraphs(step.hints[:s.hints]), s.hints < len(step.hints), len(step.solution) > 0
	v := l.judge(step, cmp.Or(s.parked, s.lab), s.Language)
	if p.Goals = v.goals; v.feedback != nil && !s.passed {
		p.Feedback = paragraph(v.feedback.in(s.Language))
	}
	if s.passed && step.incident == nil {
		// A step that has been passed no longer waits for the cluster to settle.
		p.Goals = p.Goals[:min(len(p.Goals), len(step.goals)+len(l.keep))]
	}
	for i, g := range slices.Concat(step.goals, l.keep) {
		// Said in the lab's words, what is true instead would spell out the answer. It comes with the last hint.
		// Of a goal about events it would only name their kinds.
		if i < len(p.Goals) && g.says != nil && (strings.Contains(g.condition, "event ") || p.MoreHints || len(s.typed) == 0 || l.kind == Incident) {
			p.Goals[i].Have = ""
		}
	}
	if s.passed {
		for i := range p.Goals {
			p.Goals[i].Met, p.Goals[i].Have = true, ""
		}
		p.Then = s.paragraphs(step.then)
	}
	return p
}

func (s *Session) suggestions(step *step) []Suggestion {
	plain := func(statement string) string {
		return strings.ToLower(strings.Join(strings.Fields(strings.TrimPrefix(statement, ">")), " "))
	}
	for _, e := range s.lab.Events(s.lastEvent) {
		if s.lastEvent = e.ID; e.Kind == "statement" {
			s.typed[plain(e.Text)]++
		}
	}
	typed := maps.Clone(s.typed)
	// The step's own statements are in the log too.
	for _, statement := range step.do {
		typed[plain(statement)]--
	}
	list := make([]Suggestion, len(step.try))
	for i, statement := range step.try {
		list[i] = Suggestion{statement, typed[plain(statement)] > 0}
		typed[plain(statement)]--
	}
	return list
}
