package statement

import (
	"regexp"
	"slices"
	"time"

	"github.com/slotscope/slotscope/engine/lab/internal/condition"
	"github.com/slotscope/slotscope/engine/lab/internal/driver"
	"github.com/slotscope/slotscope/engine/lab/internal/record"
	"github.com/slotscope/slotscope/engine/lab/internal/syntax"
	"github.com/slotscope/slotscope/engine/say"
)

// defaultPatience outlasts a failover at Redis's default node timeout.
const defaultPatience = 60 * time.Second

func waitVerbs() []*verb {
	return []*verb{
		{name: "wait", parse: parseWait, passive: true, forms: []syntax.Form{
			{Usage: "wait TIME", Meaning: say.New("Let time pass, such as 1500ms.")},
			{Usage: "wait until CONDITION [within TIME]", Meaning: say.New("Let time pass until a condition holds. It fails after 60s, or the time given.")},
			{Usage: "wait for KIND [by NODE] [about NODE] [within TIME]", Meaning: say.New("Let time pass until the next such event. \"help events\" lists the kinds.")},
		}},
		{name: "expect", parse: parseExpect, passive: true, forms: []syntax.Form{
			{Usage: "expect CONDITION", Meaning: say.New("Fail unless a condition holds now. \"help conditions\" lists them.")},
		}},
	}
}

var withinSuffix = regexp.MustCompile(`(?i)\swithin\s+([^\s"']+)$`)

func parseWait(p *syntax.Parser) driver.Action {
	if p.Offer("until", "for"); p.AtEnd() || p.NextIsNumber() || p.Peek()[0] == '-' {
		d := p.Duration()
		return func(j *driver.Job) error {
			j.Await(d, nil, nil)
			return nil
		}
	}
	forEvent := p.Choose(say.New("word##kind"), "until", "for") == "for"
	// A reply's pattern runs to the end of the line, so the limit comes off first.
	within := defaultPatience
	if match := p.TakeSuffix(withinSuffix); match != nil {
		within = p.AsDuration(match[1])
	}
	var wait driver.Action
	if forEvent {
		wait = waitFor(condition.ReadEventFilter(p), within)
	} else {
		wait = waitUntil(condition.Read(p), within)
	}
	if p.Optional(say.New("word##kind"), "within") != "" {
		p.Duration()
	}
	return wait
}

func waitFor(f condition.EventFilter, within time.Duration) driver.Action {
	return func(j *driver.Job) error {
		if err := f.CheckNames(j.Fleet); err != nil {
			return err
		}
		seen := j.Log.LastID()
		j.Await(within, func() bool {
			fresh := j.Log.After(seen)
			seen = j.Log.LastID()
			return slices.ContainsFunc(fresh, func(e record.Event) bool { return f.Matches(&e) })
		}, func() error { return say.Errorf("no event %v within %v", f.Phrase(), within) })
		return nil
	}
}

func waitUntil(c condition.Condition, within time.Duration) driver.Action {
	return func(j *driver.Job) error {
		verdict, err := c(j.Fleet)
		if err != nil || verdict.Met {
			return err
		}
		j.Await(within, func() bool {
			if verdict, err = c(j.Fleet); err != nil {
				j.Finish(err)
			}
			return err == nil && verdict.Met
		}, func() error { return say.Errorf("still not true after %v: %v", within, verdict.Have) })
		return nil
	}
}

func parseExpect(p *syntax.Parser) driver.Action {
	c := condition.Read(p)
	return func(j *driver.Job) error {
		verdict, err := c(j.Fleet)
		if err == nil && !verdict.Met {
			err = say.Errorf("not true: %v", verdict.Have)
		}
		return err
	}
}
