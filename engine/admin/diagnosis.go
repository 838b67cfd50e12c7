package admin

import (
	"fmt"
	"slices"
	"strings"

	"github.com/slotscope/slotscope/engine/say"
)

// Diagnosis is what the doctor found. Its sentences are English until it is Translated.
type Diagnosis struct {
	Nodes    int       `json:"nodes"`
	Findings []Finding `json:"findings"`
	// Notes are worth knowing, and are no faults.
	Notes []string `json:"notes"`
	// PassedOver counts the lines of a text that were no part of a list of nodes.
	PassedOver int `json:"passed_over"`

	notes []say.Message
	lang  say.Language
}

// Finding is one problem.
type Finding struct {
	// Kind is one of the names in docs/your-own-cluster.md.
	Kind     string   `json:"kind"`
	Problem  string   `json:"problem"`
	Evidence []string `json:"evidence"`
	// Repair is the steps written out: commands, and comments that start with #.
	Repair []string `json:"repair"`
	// Lesson is the id of the lesson that explains it.
	Lesson string `json:"lesson"`
	Steps  []Step `json:"steps"`

	problem  say.Message
	evidence []say.Message
}

// Translated returns the diagnosis with its sentences in lang. Kinds, risks and
// commands stay as they are. One that was decoded from JSON stays English.
func (d Diagnosis) Translated(lang say.Language) Diagnosis {
	d.lang, d.Findings = lang, slices.Clone(d.Findings)
	for i, f := range d.Findings {
		if !f.problem.IsZero() {
			d.Findings[i] = f.translated(lang)
		}
	}
	if len(d.notes) > 0 {
		d.Notes = allIn(lang, d.notes)
	}
	return d
}

func allIn(lang say.Language, messages []say.Message) []string {
	texts := make([]string, len(messages))
	for i, m := range messages {
		texts[i] = m.In(lang)
	}
	return texts
}

func (f Finding) translated(lang say.Language) Finding {
	f.Problem, f.Evidence, f.Steps = f.problem.In(lang), allIn(lang, f.evidence), slices.Clone(f.Steps)
	for i, step := range f.Steps {
		f.Steps[i].Action, f.Steps[i].Cost = step.action.In(lang), step.cost.In(lang)
	}
	f.Repair = writeOut(f.Steps, lang)
	return f
}

// String writes the diagnosis for a terminal.
func (d Diagnosis) String() string {
	const nextLine = "\n             "
	var text strings.Builder
	for i, f := range d.Findings {
		fmt.Fprintf(&text, "%d. %s [%s]\n   %s\n   %s\n   %s\n\n", i+1, f.Problem, f.Kind,
			say.New("evidence: %s", strings.Join(f.Evidence, nextLine)).In(d.lang),
			say.New("repair:   %s", strings.Join(f.Repair, nextLine)).In(d.lang),
			say.New("learn:    %s", "slotscope learn "+f.Lesson).In(d.lang))
	}
	for _, note := range d.Notes {
		fmt.Fprintln(&text, say.New("Note: %s", note).In(d.lang))
	}
	if len(d.Findings) == 0 {
		return text.String() + say.New("No problem found in %v.", say.Count(d.Nodes, "node")).In(d.lang)
	}
	return text.String() + say.New("%v found in %v.", say.Count(len(d.Findings), "problem"), say.Count(d.Nodes, "node")).In(d.lang)
}
