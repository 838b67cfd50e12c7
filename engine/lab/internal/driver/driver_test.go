package driver

import (
	"errors"
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/slotscope/slotscope/engine/internal/event"
	"github.com/slotscope/slotscope/engine/lab/internal/fleet"
)

func play(t *testing.T, script ...*Statement) *Driver {
	f := fleet.New(fleet.Simulator(30001), fleet.Config{}, 1)
	t.Cleanup(f.End)
	return New(f, script, nil)
}

func (d *Driver) playTo(at time.Duration) { d.Advance(d.Started.Add(at), func() bool { return false }) }

// lasting is a statement that takes a while, and then ends with err.
func lasting(text string, length time.Duration, err error) *Statement {
	return &Statement{Text: text, Action: func(j *Job) error {
		j.Await(length, nil, func() error { return err })
		return nil
	}}
}

func TestStatementsStartAtTheSameTimesHoweverTimeIsDivided(t *testing.T) {
	for _, step := range []time.Duration{7 * time.Millisecond, 5 * time.Second} {
		background := lasting("b", time.Hour, nil)
		background.Background = true
		d := play(t, lasting("a", time.Second, nil), background, lasting("c", time.Second, errors.New("no")), lasting("d", 0, nil))
		for at := step; at <= 5*time.Second; at += step {
			d.playTo(at)
		}
		var told []string
		for _, e := range d.Log.All() {
			told = append(told, fmt.Sprint(e.TimeMs, " ", e.Says))
		}
		if !slices.Equal(told, []string{"0 a", "1000 b", "1000 c", "2000 no"}) || !d.Script().Done() || d.Script().Err() == nil {
			t.Errorf("in steps of %v: %q, %v", step, told, d.Script().Err())
		}
	}
}

func TestAForkKeepsThePastAtItsTimesAndDropsTheFuture(t *testing.T) {
	d := play(t, lasting("a", time.Second, nil), lasting("b", time.Second, nil), lasting("c", time.Second, nil))
	d.playTo(1500 * time.Millisecond)
	d.Submit(lasting("typed", 0, nil))
	if got, want := fmt.Sprint(d.Fork()), "[a at 1s b at 1.5s typed]"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
	if d.playTo(time.Minute); d.Log.Count(event.Statement.Name) != 3 {
		t.Errorf("the future was played: %v", d.Log.All())
	}
}
