package statement

import (
	"errors"
	"fmt"
	"time"

	"github.com/slotscope/slotscope/engine/internal/client"
	"github.com/slotscope/slotscope/engine/internal/event"
	"github.com/slotscope/slotscope/engine/internal/host"
	"github.com/slotscope/slotscope/engine/internal/procedure"
	"github.com/slotscope/slotscope/engine/lab/internal/driver"
	"github.com/slotscope/slotscope/engine/lab/internal/record"
	"github.com/slotscope/slotscope/engine/lab/internal/syntax"
)

// administer queues a procedure, which returns the sentence that ends it.
func administer(j *driver.Job, work func(client.Caller) (string, error)) error {
	j.Later()
	j.Admin.Go(j.Statement.Text, work, func(outcome string, err error) {
		e := record.Event{Text: outcome, Tone: string(event.Good), Causes: []int{j.EchoID}}
		if errors.Is(err, client.ErrInterrupted) {
			// It was asked for, so it is no failure of the scenario.
			e.Text, e.Tone, err = j.Statement.Verb+" was interrupted", string(event.Warning), nil
		}
		if err != nil {
			err = errors.New(j.Members.WithNames(err.Error()))
		} else if e.Text != "" {
			j.Log.Add(event.Procedure, e)
		}
		j.Finish(err)
	})
	return nil
}

func parseInterrupt(p *syntax.Parser) driver.Action {
	if p.Optional("word", "fill") != "" {
		return func(j *driver.Job) error { return j.Clients.InterruptFill() }
	}
	return func(j *driver.Job) error { return j.Admin.Interrupt() }
}

// Interrupting returns the statement that stops a job, or nil if none does.
func Interrupting(j *driver.Job) (s *driver.Statement) {
	switch {
	case j.Statement.Verb == "fill" && j.Clients.Filling():
		s, _ = Parse("interrupt fill")
	case j.Statement.Text == j.Admin.Busy():
		s, _ = Parse("interrupt")
	}
	return s
}

// operate queues a cluster procedure. It starts from a node that can be reached
// when its turn comes.
func operate(j *driver.Job, work func(o *procedure.Operator, seed host.Addr) (string, error)) error {
	if err := j.NeedsCluster(j.Statement.Verb); err != nil {
		return err
	}
	return administer(j, func(c client.Caller) (string, error) {
		seed, err := j.Admin.EntryPoint()
		if err != nil {
			return "", err
		}
		outcome, err := work(&procedure.Operator{Caller: c, Password: j.Clients.Password(), Tell: func(text string) {
			j.Log.Add(event.Progress, record.Event{Text: j.Members.WithNames(text), Causes: []int{j.EchoID}})
		}}, seed.Addr)
		return j.Members.WithNames(outcome), err
	})
}

// awaitWith sleeps until a condition holds.
func awaitWith(c client.Caller, within time.Duration, what string, reached func() bool) error {
	for deadline := c.Now().Add(within); !reached(); {
		if c.Now() >= deadline {
			return fmt.Errorf("%s within %v", what, within)
		}
		if err := c.Sleep(10 * time.Millisecond); err != nil {
			return err
		}
	}
	return nil
}
