package main

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"sync"
	"time"
	"unicode"

	"github.com/charmbracelet/x/ansi"
	"github.com/spf13/cobra"

	"github.com/slotscope/slotscope/engine/lab"
	"github.com/slotscope/slotscope/engine/say"
)

// The outcomes of a drill.
const (
	coped     = "coped"
	notCoped  = "failed"
	notJudged = "unjudged"
	notPlayed = "skipped"
)

// drillReport is what came of all the drills.
type drillReport struct {
	Coped  bool          `json:"coped"`
	Drills []drillResult `json:"drills"`
	// Findings are about no one drill.
	Findings []lab.ClientFinding `json:"findings"`

	out  io.Writer
	lang say.Language
	// later holds all output back until the end.
	later  bool
	output tail
}

type drillResult struct {
	Name     string              `json:"name"`
	About    string              `json:"about"`
	Outcome  string              `json:"outcome"`
	TimeMs   int64               `json:"ms"`
	Findings []lab.ClientFinding `json:"findings"`
}

func newDrillReport(command *cobra.Command, later bool) *drillReport {
	return &drillReport{out: command.OutOrStdout(), lang: languageOf(command), later: later}
}

// programEnded is the exit code of a program that did not last.
type programEnded int

func (programEnded) Error() string { return "the program has ended" }

// play goes on until something leaves nothing more to judge. Its error leaves no report.
func (r *drillReport) play(ctx context.Context, driller *lab.Driller, drills []lab.Drill) error {
	var stop error
	for _, d := range drills {
		result := drillResult{Name: d.Name, About: d.About.In(r.lang), Outcome: notPlayed, Findings: []lab.ClientFinding{}}
		if stop == nil {
			r.printNow(func() { r.printTitle(result) })
			began := time.Now()
			result.Findings, stop = driller.Play(ctx, d)
			if errors.Is(stop, lab.ErrMistake) {
				return say.Errorf("%s: %w", d.Name, stop)
			}
			if _, ended := errors.AsType[programEnded](stop); stop != nil && ctx.Err() != nil && !ended {
				return ctx.Err()
			}
			if stop != nil {
				result.Findings = append(result.Findings, r.findingOf(stop))
			}
			result.Outcome, result.TimeMs = outcomeOf(result.Findings), time.Since(began).Milliseconds()
			r.printNow(func() { r.printFindings(result.Findings) })
		}
		r.Drills = append(r.Drills, result)
	}
	return nil
}

func (r *drillReport) printNow(write func()) {
	if !r.later {
		write()
	}
}

func outcomeOf(findings []lab.ClientFinding) string {
	switch {
	case hasLevel(findings, "fault"):
		return notCoped
	case hasLevel(findings, "unjudged"):
		return notJudged
	}
	return coped
}

func hasLevel(findings []lab.ClientFinding, level string) bool {
	return slices.ContainsFunc(findings, func(f lab.ClientFinding) bool { return f.Level == level })
}

// findingOf tells why a drill did not reach its end.
func (r *drillReport) findingOf(stop error) lab.ClientFinding {
	kind, level, remedy, evidence := "drill-failed", "unjudged", say.Message{}, []string{}
	text := say.New("The drill did not go as written: %v", stop)
	if code, ended := errors.AsType[programEnded](stop); ended {
		kind, level, text = "program-ended", "fault", say.New("The program ended before the drills did, with exit code %d.", int(code))
		remedy = say.New("It has to send commands in a loop, and go on after an error. It is ended when the drills are over.")
	} else if errors.Is(stop, lab.ErrNoTraffic) {
		kind, text = "no-traffic", say.New("There was nothing to judge: %v.", stop)
		remedy = say.New("Have it connect to the addresses in SLOTSCOPE_ADDRS, and send commands in a loop. If it is slow to start, raise --patience.")
	}
	if kind != "drill-failed" {
		for _, line := range r.output.lines() {
			evidence = append(evidence, say.New("It printed: %s", line).In(r.lang))
		}
	}
	return lab.ClientFinding{Kind: kind, Level: level, Text: text.In(r.lang), Evidence: evidence, Remedy: remedy.In(r.lang)}
}

// end prints the rest, and gives the exit code.
func (r *drillReport) end(summary []lab.ClientFinding, asJSON bool) error {
	names := map[string][]string{}
	for _, d := range r.Drills {
		names[d.Outcome] = append(names[d.Outcome], d.Name)
	}
	r.Findings, r.Coped = summary, len(names[coped]) == len(r.Drills) && !hasLevel(summary, "fault")
	if asJSON {
		encoder := json.NewEncoder(r.out)
		encoder.SetEscapeHTML(false)
		_ = encoder.Encode(r)
	} else {
		r.printEnd(names)
	}
	if !r.Coped {
		return errReported
	}
	return nil
}

func (r *drillReport) printEnd(names map[string][]string) {
	for _, d := range r.Drills {
		if r.later && d.Outcome != notPlayed {
			r.printTitle(d)
			r.printFindings(d.Findings)
		}
	}
	if len(r.Findings) > 0 {
		fmt.Fprintln(r.out, say.New("Over the whole run").In(r.lang))
		r.printFindings(r.Findings)
	}
	verdict := []say.Message{say.New("The client was not shown to cope.")}
	if r.Coped {
		verdict[0] = say.New("The client coped.")
	} else if len(names[notCoped]) > 0 || hasLevel(r.Findings, "fault") {
		verdict[0] = say.New("The client did not cope.")
	}
	add := func(outcome string, sentence say.Message) {
		if len(names[outcome]) > 0 {
			verdict = append(verdict, sentence)
		}
	}
	add(notCoped, say.New("Failed: %v.", say.List(names[notCoped])))
	add(notJudged, say.New("Not judged: %v.", say.List(names[notJudged])))
	add(notPlayed, say.New("Not played: %v.", say.List(names[notPlayed])))
	add(coped, say.New("Passed: %v.", say.List(names[coped])))
	fmt.Fprintln(r.out, say.Join("%v %v", verdict).In(r.lang))
}

func (r *drillReport) printTitle(d drillResult) {
	fmt.Fprintln(r.out, strings.TrimSuffix(d.Name+": "+d.About, ": "))
}

func (r *drillReport) printFindings(findings []lab.ClientFinding) {
	marks := map[string]say.Message{
		"good": say.New("ok##finding"), "warning": say.New("note##finding"), "unjudged": say.New("unknown##finding"), "fault": say.New("FAULT##finding"),
	}
	const markWidth, textWidth = 9, 100
	line := func(mark, bullet, text string) {
		for part := range strings.SplitSeq(ansi.Wrap(text, textWidth, ""), "\n") {
			fmt.Fprintf(r.out, "  %s%*s%s%s\n", mark, markWidth-ansi.StringWidth(mark), "", bullet, part)
			mark, bullet = "", strings.Repeat(" ", len(bullet))
		}
	}
	for _, f := range findings {
		line(marks[f.Level].In(r.lang), "", f.Text)
		for _, evidence := range f.Evidence {
			line("", "- ", evidence)
		}
		if f.Remedy != "" {
			line("", "", say.New("Remedy: %s", f.Remedy).In(r.lang))
		}
		if f.Lesson != "" && f.Level != "good" {
			line("", "", say.New("Lesson: %s", "slotscope learn "+f.Lesson).In(r.lang))
		}
	}
	fmt.Fprintln(r.out)
}

// tail keeps the end of a program's output.
type tail struct {
	mutex sync.Mutex
	text  []byte
}

func (t *tail) Write(text []byte) (int, error) {
	const kept = 2000
	t.mutex.Lock()
	defer t.mutex.Unlock()
	t.text = append(t.text, text...)
	t.text = t.text[max(0, len(t.text)-kept):]
	return len(text), nil
}

// lines returns the last few, with nothing in them that a terminal would obey.
func (t *tail) lines() (lines []string) {
	const most = 8
	t.mutex.Lock()
	defer t.mutex.Unlock()
	for line := range strings.Lines(ansi.Strip(strings.ToValidUTF8(string(t.text), "?"))) {
		if line = strings.Join(strings.FieldsFunc(line, func(r rune) bool { return unicode.IsSpace(r) || unicode.IsControl(r) }), " "); line != "" {
			lines = append(lines, line)
		}
	}
	lines = slices.Compact(lines)
	return lines[max(0, len(lines)-most):]
}
