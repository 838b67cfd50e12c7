package statement

import (
	"strings"

	"github.com/slotscope/slotscope/engine/lab/internal/driver"
	"github.com/slotscope/slotscope/engine/lab/internal/fleet"
	"github.com/slotscope/slotscope/engine/lab/internal/syntax"
	"github.com/slotscope/slotscope/engine/say"
)

// maxNATOffset keeps a published bus port a valid port.
const maxNATOffset = 9000

func restartVerb() *verb {
	return &verb{name: "restart", parse: parseRestart, forms: []syntax.Form{
		{Usage: "restart NODES", Meaning: say.New("Start nodes again from their disks, killing them first if they run.")},
		{Usage: "restart NODES empty", Meaning: say.New("The same, but only nodes.conf is kept: they come back without data.")},
		{Usage: "restart NODES blank", Meaning: say.New("The same, but nothing is kept: without nodes.conf they have new ids.")},
		{Usage: "restart NODES moved [empty|blank]", Meaning: say.New("They come back at new addresses, as pods do. $n1.oldaddr is the one that n1 left.")},
		{Usage: "restart NODES swapped [empty|blank]", Meaning: say.New("Each comes back at the address of the next.")},
		{Usage: "restart NODES dialect=valkey-8", Meaning: say.New("They come back as another server, with the same files: an upgrade. The default dialect is redis-7.0.")},
	}}
}

func strangerVerb() *verb {
	return &verb{name: "stranger", parse: parseStranger, forms: []syntax.Form{
		{Usage: "stranger at NODE", Meaning: say.New("Start a master of another cluster at the address that a moved or killed node has left.")},
	}}
}

func natVerb() *verb {
	return &verb{name: "nat", parse: parseNAT, forms: []syntax.Form{
		{Usage: "nat NODES [offset=0]", Meaning: say.New("Put nodes behind a gateway. They reach each other, but clients reach them only at $n1.publicip, on their ports plus the offset.")},
		{Usage: "nat off", Meaning: say.New("Remove the gateway.")},
	}}
}

func parseRestart(p *syntax.Parser) driver.Action {
	names, what := p.Names(), say.New("way to restart##kind")
	var move fleet.Move
	optional := func(valid ...string) string {
		if strings.Contains(p.Peek(), "=") {
			return ""
		}
		return p.Optional(what, valid...)
	}
	word := optional(string(fleet.Empty), string(fleet.Blank), string(fleet.Moved), string(fleet.Swapped))
	if word == string(fleet.Moved) || word == string(fleet.Swapped) {
		move, word = fleet.Move(word), optional(string(fleet.Empty), string(fleet.Blank))
	}
	var changes []syntax.Setting
	if name, value, ok := p.Option("dialect"); ok {
		changes = append(changes, p.AsSetting(name, value))
	}
	return func(j *driver.Job) error {
		nodes, err := j.Members.LookupAll(names)
		if err == nil {
			err = fleet.CheckRestart(nodes, move, fleet.Loss(word))
		}
		if err != nil {
			return err
		}
		if err := j.Restart(nodes, move, fleet.Loss(word), changes); err != nil {
			j.Finish(err)
		}
		return nil
	}
}

func parseStranger(p *syntax.Parser) driver.Action {
	p.Choose(say.New("word##kind"), "at")
	name := p.Name()
	return func(j *driver.Job) error {
		m, err := j.Members.Lookup(name)
		if err == nil {
			err = j.CheckStranger(m)
		}
		if err != nil {
			return err
		}
		if err := j.StartStranger(m); err != nil {
			j.Finish(err)
		}
		return nil
	}
}

func parseNAT(p *syntax.Parser) driver.Action {
	if p.Accept("off") {
		return func(j *driver.Job) error { return j.EndNAT() }
	}
	names, offset := p.Names(), 0
	if name, value, ok := p.Option("offset"); ok {
		offset = p.AsNumber(value, say.Plain(name), 0, maxNATOffset)
	}
	return func(j *driver.Job) error {
		nodes, err := j.Members.LookupAll(names)
		if err != nil {
			return err
		}
		return j.PutBehindNAT(nodes, offset)
	}
}
