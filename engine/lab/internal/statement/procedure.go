package statement

import (
	"errors"
	"time"

	"github.com/slotscope/slotscope/engine/internal/client"
	"github.com/slotscope/slotscope/engine/internal/event"
	"github.com/slotscope/slotscope/engine/internal/host"
	"github.com/slotscope/slotscope/engine/internal/procedure"
	"github.com/slotscope/slotscope/engine/lab/internal/driver"
	"github.com/slotscope/slotscope/engine/lab/internal/record"
	"github.com/slotscope/slotscope/engine/lab/internal/syntax"
	"github.com/slotscope/slotscope/engine/say"
)

// administer queues a procedure, which returns the sentence that ends it.
func administer(j *driver.Job, work func(client.Caller) (say.Message, error)) error {
	j.Later()
	j.Admin.Go(j.Statement.Text, work, func(outcome say.Message, err error) {
		e := record.Event{Says: outcome, Tone: string(event.Good), Causes: []int{j.EchoID}}
		if errors.Is(err, client.ErrInterrupted) {
			// It was asked for, so it is no failure of the scenario.
			e.Says, e.Tone, err = say.New("%s was interrupted", j.Statement.Verb), string(event.Warning), nil
		}
		if err != nil {
			err = say.Errorf("%v", j.Members.WithNames(say.New("%v", err)))
		} else if !e.Says.IsZero() {
			j.Log.Add(event.Procedure, e)
		}
		j.Finish(err)
	})
	return nil
}

func parseInterrupt(p *syntax.Parser) driver.Action {
	if p.Optional(say.New("word##kind"), "fill") != "" {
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
func operate(j *driver.Job, work func(o *procedure.Operator, seed host.Addr) (say.Message, error)) error {
	if err := j.NeedsCluster(say.Plain(j.Statement.Verb)); err != nil {
		return err
	}
	return administer(j, func(c client.Caller) (say.Message, error) {
		seed, err := j.Admin.EntryPoint()
		if j.Entry != nil {
			seed, err = j.Entry, nil
		}
		if err != nil {
			return say.Message{}, err
		}
		hosts := map[string]string{seed.Advertised().IP: seed.Addr.IP}
		outcome, err := work(&procedure.Operator{Caller: c, Hosts: hosts, Password: j.Clients.Password(), Tell: func(step say.Message) {
			j.Log.Add(event.Progress, record.Event{Says: j.Members.WithNames(step), Causes: []int{j.EchoID}})
		}}, seed.Addr)
		return j.Members.WithNames(outcome), err
	})
}

// awaitWith sleeps until a condition holds.
func awaitWith(c client.Caller, within time.Duration, what say.Message, reached func() bool) error {
	for deadline := c.Now().Add(within); !reached(); {
		if c.Now() >= deadline {
			return say.Errorf("%s within %v", what, within)
		}
		if err := c.Sleep(10 * time.Millisecond); err != nil {
			return err
		}
	}
	return nil
}
