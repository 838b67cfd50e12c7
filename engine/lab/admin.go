package lab

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/slotscope/slotscope/engine/internal/client"
	"github.com/slotscope/slotscope/engine/internal/event"
	"github.com/slotscope/slotscope/engine/internal/host"
	"github.com/slotscope/slotscope/engine/internal/procedure"
)

// adminTimeout allows for a MIGRATE of large keys.
const adminTimeout = 15 * time.Second

// admin is the operator: one client that runs procedures one after another.
type admin struct {
	worker *client.Worker
	// queue holds the job under way, and then those that wait for it.
	queue []*job
}

// administer queues a procedure, which returns the sentence that ends it.
func (j *job) administer(work func(client.Caller) (string, error)) error {
	a := &j.admin
	if a.worker == nil {
		a.worker = j.newWorker(adminName, adminName, adminTimeout)
	}
	j.later()
	a.queue = append(a.queue, j)
	a.worker.Go(func() {
		a.worker.Password = j.password()
		outcome, err := work(a.worker)
		a.queue = slices.Delete(a.queue, 0, 1)
		e := Event{Text: outcome, Tone: string(event.Good), Causes: []int{j.echoID}}
		if errors.Is(err, client.ErrInterrupted) {
			// It was asked for, so it is no failure of the scenario.
			e.Text, e.Tone, err = j.statement.verb.name+" was interrupted", string(event.Warning), nil
		}
		if err != nil {
			err = errors.New(j.named(err.Error()))
		} else if e.Text != "" {
			j.record(event.Procedure, e)
		}
		j.ledger.auditDue = true
		j.finish(err)
	})
	return nil
}

// operate queues a cluster procedure. It starts from a node that can be reached
// when its turn comes.
func (j *job) operate(work func(o *procedure.Operator, seed host.Addr) (string, error)) error {
	if err := j.needsCluster(j.statement.verb.name); err != nil {
		return err
	}
	return j.administer(func(c client.Caller) (string, error) {
		seed, err := j.entryPoint()
		if err != nil {
			return "", err
		}
		outcome, err := work(&procedure.Operator{Caller: c, Password: j.password(), Tell: func(text string) {
			j.record(event.Progress, Event{Text: j.named(text), Causes: []int{j.echoID}})
		}}, seed.addr)
		return j.named(outcome), err
	})
}

func interrupt(j *job) error {
	if len(j.admin.queue) == 0 {
		return mistake("no procedure is running")
	}
	j.admin.worker.Interrupt()
	return nil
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

// entryPoint is a node that can tell a procedure about the cluster.
func (r *run) entryPoint() (*member, error) {
	if err := r.needsCluster("this"); err != nil {
		return nil, err
	}
	var best *member
	known := 0
	for _, m := range r.members.running() {
		if c := m.status().Cluster; c != nil && c.Known > known && !r.network.apart(adminName, m.name) {
			best, known = m, c.Known
		}
	}
	if best == nil {
		return nil, errors.New("no node can be reached")
	}
	return best, nil
}
