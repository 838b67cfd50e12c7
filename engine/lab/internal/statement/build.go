package statement

import (
	"slices"

	"github.com/slotscope/slotscope/engine/internal/event"
	"github.com/slotscope/slotscope/engine/lab/internal/driver"
	"github.com/slotscope/slotscope/engine/lab/internal/fleet"
	"github.com/slotscope/slotscope/engine/lab/internal/record"
	"github.com/slotscope/slotscope/engine/lab/internal/syntax"
	"github.com/slotscope/slotscope/engine/say"
)

func buildVerbs() []*verb {
	return []*verb{
		{name: "cluster", parse: parseCluster, forms: []syntax.Form{
			{Usage: "cluster masters=3 replicas=1 [SETTING=VALUE ...]", Meaning: say.New("Start a formed, healthy cluster. Any Redis setting may follow, such as node-timeout=2s.")},
		}},
		{name: "nodes", parse: parseNodes, forms: []syntax.Form{
			{Usage: "nodes COUNT [SETTING=VALUE ...]", Meaning: say.New("Start blank nodes, to be joined by hand.")},
		}},
		{name: "machine", parse: parseMachine, forms: []syntax.Form{
			{Usage: "machine NAME NODES", Meaning: say.New("Put nodes on one machine. Its name then stands for all of them, so they fail together.")},
		}},
		{name: "curtain", parse: func(*syntax.Parser) driver.Action { return drawCurtain }, forms: []syntax.Form{
			{Usage: "curtain", Meaning: say.New("Hide what has happened so far from the log, the timeline and the list of requests, as for a puzzle.")},
		}},
		{name: "baseline", parse: parseBaseline, forms: []syntax.Form{
			{Usage: "baseline [PATTERN]", Meaning: say.New("Note the keys and their values, once, for the conditions intact and keys-lost.")},
		}},
		{name: "config", parse: parseConfig, forms: []syntax.Form{
			{Usage: "config NODES SETTING=VALUE ...", Meaning: say.New("Change settings now and for later restarts. \"all\" is every node.")},
		}},
	}
}

func parseCluster(p *syntax.Parser) driver.Action {
	masters, replicas := 3, 1
	changes := p.SettingsAnd([]string{"masters", "replicas"}, func(name, value string) {
		if name == "masters" {
			masters = p.AsNumber(value, say.Plain(name), 1, syntax.MaxNodes)
		} else {
			replicas = p.AsNumber(value, say.Plain(name), 0, syntax.MaxNodes-1)
		}
	})
	if count := masters * (1 + replicas); count > syntax.MaxNodes {
		p.Fail(syntax.Mistakef("that is %d nodes, and the most is %d", count, syntax.MaxNodes))
	}
	return func(j *driver.Job) error { return j.AwaitForming(j.StartCluster(masters, replicas, changes)) }
}

func parseNodes(p *syntax.Parser) driver.Action {
	count := p.Number(say.New("the number of nodes"), 1, syntax.MaxNodes)
	changes := p.Settings()
	return func(j *driver.Job) error {
		added, err := j.StartBlank(count, changes)
		if err == nil {
			j.Log.Add(event.Started, record.Event{Says: say.New("%v started blank: no slots, and no other node known", say.List(fleet.NamesOf(added)))})
		}
		return err
	}
}

func parseMachine(p *syntax.Parser) driver.Action {
	name, names := p.NewName(say.New("machine##kind")), p.Names()
	return func(j *driver.Job) error {
		nodes, err := j.Members.LookupAll(names)
		if err != nil {
			return err
		}
		if j.Clients.Named(name) != nil {
			return syntax.Mistakef("%s is the name of a client", name)
		}
		for _, m := range nodes {
			m.Machine = name
		}
		return nil
	}
}

func drawCurtain(j *driver.Job) error {
	j.DrawCurtain()
	return nil
}

func parseBaseline(p *syntax.Parser) driver.Action {
	pattern := "*"
	if !p.AtEnd() {
		pattern = p.Text(say.New("a pattern"))
	}
	return func(j *driver.Job) error { return j.TakeBaseline(pattern) }
}

func parseConfig(p *syntax.Parser) driver.Action {
	names, changes := p.Names(), p.Settings()
	if len(changes) == 0 {
		p.Missing(say.New("a setting"))
	}
	return func(j *driver.Job) error {
		nodes, err := j.Members.LookupAll(names)
		if err != nil {
			return err
		}
		if slices.Contains(names, "all") {
			nodes = slices.DeleteFunc(nodes, (*fleet.Member).IsSentinel)
		}
		if i := slices.IndexFunc(nodes, func(m *fleet.Member) bool { return m.State == fleet.Frozen }); i >= 0 {
			return syntax.Mistakef("%s is frozen, and cannot be told; thaw it first", nodes[i].Name)
		}
		changes, err := j.Members.ExpandSettings(changes)
		if err != nil {
			return err
		}
		if slices.Contains(names, "all") {
			if err := j.ChangeDefaults(changes); err != nil {
				return err
			}
		}
		j.Later()
		j.Configure(nodes, changes, j.Finish)
		return nil
	}
}
