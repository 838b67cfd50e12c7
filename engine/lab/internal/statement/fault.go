package statement

import (
	"errors"

	"github.com/slotscope/slotscope/engine/lab/internal/driver"
	"github.com/slotscope/slotscope/engine/lab/internal/fleet"
	"github.com/slotscope/slotscope/engine/lab/internal/syntax"
	"github.com/slotscope/slotscope/engine/say"
)

func faultVerbs() []*verb {
	return []*verb{
		{name: "kill", parse: parseKill, forms: []syntax.Form{
			{Usage: "kill NODES", Meaning: say.New("Stop nodes as kill -9 does. Their connections close and their disks stay.")},
			{Usage: "kill NODES power-cut", Meaning: say.New("The same, and what they had not synced to disk is lost.")},
		}},
		{name: "destroy", parse: parseDestroy, forms: []syntax.Form{
			{Usage: "destroy NODES", Meaning: say.New("Kill nodes for good: their machines are gone, so they cannot be restarted.")},
		}},
		restartVerb(),
		strangerVerb(),
		{name: "freeze", parse: parseFreeze, forms: []syntax.Form{
			{Usage: "freeze NODES", Meaning: say.New("Pause nodes as SIGSTOP does. Their connections stay open, and go silent.")},
		}},
		{name: "thaw", parse: parseThaw, forms: []syntax.Form{{Usage: "thaw NODES", Meaning: say.New("Let frozen nodes go on.")}}},
		{name: "disk", parse: parseDisk, forms: []syntax.Form{{Usage: "disk NODES full|ok", Meaning: say.New("Make writes to the nodes' disks fail, or work again.")}}},
	}
}

// onEach applies a fault to those of the named nodes that it applies to. It is
// a mistake if there is none.
func onEach(names []string, applies func(*fleet.Member) bool, apply func(*fleet.Member) error) driver.Action {
	return func(j *driver.Job) error {
		nodes, err := j.Members.LookupAll(names)
		if err != nil {
			return err
		}
		applied := false
		for _, m := range nodes {
			if applies(m) {
				applied, err = true, errors.Join(err, apply(m))
			}
		}
		if !applied {
			return syntax.Mistakef("cannot %s %s: it is %s", j.Statement.Verb, nodes[0].Name, nodes[0].State.Says())
		}
		if err != nil {
			j.Finish(err)
		}
		return nil
	}
}

func anyState(*fleet.Member) bool { return true }

func parseKill(p *syntax.Parser) driver.Action {
	names, powerCut := p.Names(), p.Optional(say.New("way to kill##kind"), "power-cut") != ""
	if powerCut {
		return onEach(names, (*fleet.Member).Alive, (*fleet.Member).CutPower)
	}
	return onEach(names, (*fleet.Member).Alive, sure((*fleet.Member).Kill))
}

func parseDestroy(p *syntax.Parser) driver.Action {
	return onEach(p.Names(), (*fleet.Member).Alive, sure((*fleet.Member).Destroy))
}

func parseFreeze(p *syntax.Parser) driver.Action {
	return onEach(p.Names(), (*fleet.Member).Running, sure((*fleet.Member).Freeze))
}

func parseThaw(p *syntax.Parser) driver.Action {
	return onEach(p.Names(), func(m *fleet.Member) bool { return m.State == fleet.Frozen }, sure((*fleet.Member).Thaw))
}

func parseDisk(p *syntax.Parser) driver.Action {
	names, full := p.Names(), p.Choose(say.New("state of a disk##kind"), "full", "ok") == "full"
	return onEach(names, anyState, func(m *fleet.Member) error { return m.SetDiskFull(full) })
}

// sure is for a fault that cannot fail.
func sure(apply func(*fleet.Member)) func(*fleet.Member) error {
	return func(m *fleet.Member) error {
		apply(m)
		return nil
	}
}
