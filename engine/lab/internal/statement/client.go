package statement

import (
	"errors"
	"strings"

	"github.com/slotscope/slotscope/engine/internal/client"
	"github.com/slotscope/slotscope/engine/lab/internal/driver"
	"github.com/slotscope/slotscope/engine/lab/internal/fleet"
	"github.com/slotscope/slotscope/engine/lab/internal/syntax"
	"github.com/slotscope/slotscope/engine/say"
)

const (
	maxRate  = 10000
	maxKeys  = 1000000
	maxBatch = 100
)

func clientVerbs() []*verb {
	return []*verb{
		{name: "client", parse: parseClient, forms: append([]syntax.Form{
			{Usage: "client NAME smart|dummy", Meaning: say.New("Make a client. A smart one caches the slot map; a dummy one asks the last node it talked to.")},
			{Usage: "client NAME direct NODE", Meaning: say.New("Make another plain connection to one node.")},
		}, clientOptionForms()...)},
		{name: "traffic", parse: parseTraffic, forms: []syntax.Form{
			{Usage: "traffic on [rate=20] [writes=50%] [keys=300] [pattern=app:%d] [client=app] [wait=0]",
				Meaning: say.New("Send SET and GET in the background, so many a second. Each acknowledged write that is lost is reported. wait=1 follows each write with WAIT.")},
			{Usage: "traffic on [pipeline=N] [mget=N] [publish=0%] [spublish=0%]",
				Meaning: say.New("Send N requests at a time, in one pipeline for each node. Read N keys with MGET. Make a share of the requests PUBLISH or SPUBLISH, on channels named like the keys.")},
			{Usage: "traffic off [CLIENT]", Meaning: say.New("Stop it.")},
		}},
		{name: "fill", parse: parseFill, forms: []syntax.Form{
			{Usage: "fill COUNT [PATTERN]", Meaning: say.New("Write that many keys, named like key:%%d, where %%d counts from 1.")},
		}},
	}
}

func parseClient(p *syntax.Parser) driver.Action {
	name, kind, targetName := p.NewName(say.New("client##kind")), p.Choose(say.New("kind of client##kind"), fleet.SmartClient, fleet.DummyClient, fleet.DirectClient, staleClient), ""
	var options fleet.ClientOptions
	if kind == fleet.DirectClient {
		targetName = p.Name()
	} else {
		options = readClientOptions(p, kind)
	}
	if kind == staleClient {
		kind = fleet.SmartClient
	}
	return func(j *driver.Job) (err error) {
		var target *fleet.Member
		if err = j.Clients.CheckNew(name); err == nil && targetName != "" {
			target, err = j.Members.Lookup(targetName)
		}
		if err == nil && options.ReadReplicas {
			err = j.NeedsCluster(say.Plain("reads=replica"))
		}
		if err == nil {
			j.Clients.Configure(j.Clients.Add(name, kind, target), options)
		}
		return err
	}
}

func parseTraffic(p *syntax.Parser) driver.Action {
	if p.Accept("off") {
		name := ""
		if !p.AtEnd() {
			name = p.Name()
		}
		return func(j *driver.Job) error { return j.Traffic.Stop(name) }
	}
	if p.Offer("on"); !p.AtEnd() && !strings.Contains(p.Peek(), "=") {
		p.Choose(say.New("word##kind"), "on", "off")
	}
	plan := readLoadPlan(p)
	return func(j *driver.Job) error {
		c := j.Clients.Named(plan.Client)
		if len(j.Members.All()) == 0 {
			_, err := j.Members.Lookup("n1")
			return err
		}
		if c == nil {
			if err := j.Clients.CheckNew(plan.Client); err != nil {
				return err
			}
			c = j.Clients.Add(plan.Client, fleet.SmartClient, nil)
		}
		if c.Target != nil {
			return syntax.Mistakef("%s is a direct client; traffic needs a smart or a dummy one", c.Name)
		}
		j.Traffic.Start(c, plan)
		return nil
	}
}

func readLoadPlan(p *syntax.Parser) fleet.LoadPlan {
	plan := fleet.LoadPlan{Client: "app", Rate: 20, WritePercent: 50, Keys: 300}
	for {
		name, value, ok := p.Option("rate", "writes", "keys", "pattern", "client", "wait", "pipeline", "mget", "publish", "spublish")
		if !ok {
			break
		}
		switch name {
		case "rate":
			plan.Rate = p.AsNumber(strings.TrimSuffix(value, "/s"), say.Plain(name), 1, maxRate)
		case "writes":
			plan.WritePercent = p.AsNumber(strings.TrimSuffix(value, "%"), say.Plain(name), 0, 100)
		case "publish":
			plan.PublishPercent = p.AsNumber(strings.TrimSuffix(value, "%"), say.Plain(name), 0, 100)
		case "spublish":
			plan.ShardPublishPercent = p.AsNumber(strings.TrimSuffix(value, "%"), say.Plain(name), 0, 100)
		case "pipeline":
			plan.Pipeline = p.AsNumber(value, say.Plain(name), 1, maxBatch)
		case "mget":
			plan.MGet = p.AsNumber(value, say.Plain(name), 1, maxBatch)
		case "keys":
			plan.Keys = p.AsNumber(value, say.Plain(name), 1, maxKeys)
		case "pattern":
			plan.Pattern = fleet.KeyPattern(value)
		case "client":
			plan.Client = p.AsNewName(value, say.New("client##kind"))
		case "wait":
			plan.WaitReplicas = p.AsNumber(value, say.Plain(name), 0, syntax.MaxNodes)
		}
	}
	if plan.PublishPercent+plan.ShardPublishPercent > 100 {
		p.Fail(syntax.Mistakef("publish and spublish come to more than 100%%"))
	}
	if plan.Pipeline > 1 && plan.WaitReplicas+plan.MGet > 0 {
		p.Fail(syntax.Mistakef("pipeline cannot be joined with wait or mget"))
	}
	if plan.Pattern == "" {
		plan.Pattern = fleet.KeyPattern(plan.Client + ":%d")
	}
	return plan
}

func parseFill(p *syntax.Parser) driver.Action {
	count, pattern := p.Number(say.New("the number of keys"), 1, maxKeys), fleet.KeyPattern("key:%d")
	if !p.AtEnd() {
		if pattern = fleet.KeyPattern(p.Text(say.New("a pattern"))); !strings.Contains(string(pattern), "%d") {
			p.Fail(syntax.Mistakef("the pattern needs a %%d, where each key's number goes"))
		}
	}
	return func(j *driver.Job) error {
		c, err := j.Clients.Lookup(syntax.DefaultClient)
		if err == nil {
			err = j.Budget.CheckFill(pattern, count)
		}
		if err != nil {
			return err
		}
		j.Later()
		written := 0
		j.Report(func() (int, int) { return written, count })
		j.Clients.Fill(c, pattern, count, &written, func(err error) {
			if errors.Is(err, client.ErrInterrupted) {
				// It was asked for, so it is no failure of the scenario.
				j.Answer(say.New("fill was interrupted, with at least %d of its %d keys written", written, count))
				err = nil
			} else if err == nil {
				j.Answer(say.New("wrote %v", say.Count(count, "key")))
			}
			j.Finish(err)
		})
		return nil
	}
}
