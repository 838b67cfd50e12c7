package lab

import (
	"fmt"
	"regexp"
	"slices"
	"time"
)

// defaultPatience outlasts a failover at Redis's default node timeout.
const defaultPatience = 60 * time.Second

func waitVerbs() []*verb {
	return []*verb{
		{name: "wait", parse: parseWait, passive: true, forms: []form{
			{"wait TIME", "Let time pass, such as 1500ms."},
			{"wait until CONDITION [within TIME]", "Let time pass until a condition holds. It fails after 60s, or the time given."},
			{"wait for KIND [by NODE] [about NODE] [within TIME]", "Let time pass until the next such event. \"help events\" lists the kinds."},
		}},
		{name: "expect", parse: parseExpect, passive: true, forms: []form{
			{"expect CONDITION", "Fail unless a condition holds now. \"help conditions\" lists them."},
		}},
	}
}

var withinSuffix = regexp.MustCompile(`(?i)\swithin\s+([^\s"']+)$`)

func parseWait(p *parser) action {
	if p.offer("until", "for"); p.atEnd() || p.nextIsNumber() || p.peek()[0] == '-' {
		d := p.duration()
		return func(j *job) error {
			j.await(d, nil, nil)
			return nil
		}
	}
	forEvent := p.choose("word", "until", "for") == "for"
	// A reply's pattern runs to the end of the line, so the limit comes off first.
	within := defaultPatience
	if match := withinSuffix.FindStringSubmatchIndex(p.rest); match != nil {
		within, p.rest = p.asDuration(p.rest[match[2]:match[3]]), p.rest[:match[0]]
	}
	var wait action
	if forEvent {
		wait = waitFor(p.eventFilter(), within)
	} else {
		wait = waitUntil(p.condition(), within)
	}
	if p.optional("word", "within") != "" {
		p.duration()
	}
	return wait
}

func waitFor(f eventFilter, within time.Duration) action {
	return func(j *job) error {
		if err := f.checkNames(j.run); err != nil {
			return err
		}
		seen := j.log.lastID
		j.await(within, func() bool {
			i, _ := j.log.index(seen + 1)
			seen = j.log.lastID
			return slices.ContainsFunc(j.log.events[i:], func(e Event) bool { return f.matches(&e) })
		}, func() error { return fmt.Errorf("no event %v within %v", f.phrase(), within) })
		return nil
	}
}

func waitUntil(c condition, within time.Duration) action {
	return func(j *job) error {
		verdict, err := c(j.run)
		if err != nil || verdict.Met {
			return err
		}
		j.await(within, func() bool {
			if verdict, err = c(j.run); err != nil {
				j.finish(err)
			}
			return err == nil && verdict.Met
		}, func() error { return fmt.Errorf("still not true after %v: %v", within, verdict.Have) })
		return nil
	}
}

func parseExpect(p *parser) action {
	c := p.condition()
	return func(j *job) error {
		verdict, err := c(j.run)
		if err == nil && !verdict.Met {
			err = fmt.Errorf("not true: %v", verdict.Have)
		}
		return err
	}
}
