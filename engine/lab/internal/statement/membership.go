package statement

import (
	"cmp"

	"github.com/slotscope/slotscope/engine/internal/client"
	"github.com/slotscope/slotscope/engine/internal/event"
	"github.com/slotscope/slotscope/engine/internal/host"
	"github.com/slotscope/slotscope/engine/internal/procedure"
	"github.com/slotscope/slotscope/engine/lab/internal/driver"
	"github.com/slotscope/slotscope/engine/lab/internal/explain"
	"github.com/slotscope/slotscope/engine/lab/internal/fleet"
	"github.com/slotscope/slotscope/engine/lab/internal/record"
	"github.com/slotscope/slotscope/engine/lab/internal/syntax"
	"github.com/slotscope/slotscope/engine/say"
)

var (
	createVerb = &verb{name: "create", parse: parseCreate, forms: []syntax.Form{
		{Usage: "create [NODES] [replicas=1]", Meaning: say.New("Join blank nodes into a cluster, as redis-cli --cluster create does.")},
	}}
	addVerb = &verb{name: "add", parse: parseAdd, forms: []syntax.Form{
		{Usage: "add master [SETTING=VALUE ...]", Meaning: say.New("Start one more node, and join it to the cluster with no slots.")},
		{Usage: "add replica [of NODE] [SETTING=VALUE ...]", Meaning: say.New("The same, as a replica of that master, or of the one with the fewest.")},
		{Usage: "add shard [SETTING=VALUE ...]", Meaning: say.New("Add a master, and a replica of it if the others have any. Then rebalance.")},
	}}
	removeVerb = &verb{name: "remove", parse: parseRemove, forms: []syntax.Form{
		{Usage: "remove NODE", Meaning: say.New("Have every node forget one that owns no slots, and stop it.")},
	}}
)

func parseCreate(p *syntax.Parser) driver.Action {
	names, replicas := []string{"all"}, 1
	if p.Offer(syntax.AnyName); !p.AtEnd() && syntax.PlainName.MatchString(p.Peek()) {
		names = p.Names()
	}
	if name, value, ok := p.Option("replicas"); ok {
		replicas = p.AsNumber(value, say.Plain(name), 0, syntax.MaxNodes)
	}
	return func(j *driver.Job) error {
		nodes, err := j.Members.LookupAll(names)
		if err != nil {
			return err
		}
		addrs := make([]host.Addr, len(nodes))
		for i, m := range nodes {
			addrs[i] = m.Addr
		}
		return operate(j, func(o *procedure.Operator, _ host.Addr) (say.Message, error) { return o.Create(addrs, replicas) })
	}
}

func parseAdd(p *syntax.Parser) driver.Action {
	role := p.Choose(say.New("role##kind"), "master", "replica", "shard")
	if role == "shard" {
		return parseAddShard(p)
	}
	as, of := procedure.Joining{Replica: role == "replica"}, ""
	if as.Replica && p.Accept("of") {
		of = p.Name()
	}
	changes := p.Settings()
	return func(j *driver.Job) (err error) {
		as, master := as, j.Leader()
		if of != "" {
			if master, err = j.Members.Lookup(of); err != nil {
				return err
			}
			as.Master = master.Advertised().String()
		}
		if j.Shape != fleet.ClusterShape && as.Replica {
			return addPlainReplica(j, master, changes)
		}
		seed, err := j.Admin.EntryPoint()
		if err != nil {
			return err
		}
		if of != "" && master.Role() != fleet.Master {
			return syntax.Mistakef("%v, and in a cluster only a master has replicas", explain.RolePhrase(j.Fleet, master))
		}
		if as.Replica {
			if err := j.Budget.CheckReplica(cmp.Or(master, seed)); err != nil {
				return err
			}
		}
		added, err := startBlank(j, 1, changes)
		if err != nil {
			return err
		}
		return operate(j, func(o *procedure.Operator, _ host.Addr) (say.Message, error) { return admit(o, added[0], seed, as) })
	}
}

func parseAddShard(p *syntax.Parser) driver.Action {
	changes := p.Settings()
	return func(j *driver.Job) error {
		seed, err := j.Admin.EntryPoint()
		if err != nil {
			return err
		}
		replicas := j.Members.Where(func(m *fleet.Member) bool { return m.Role() == fleet.Replica })
		added, err := startBlank(j, 1+min(len(replicas), 1), changes)
		if err != nil {
			return err
		}
		return operate(j, func(o *procedure.Operator, _ host.Addr) (say.Message, error) {
			var as procedure.Joining
			for _, m := range added {
				if _, err := admit(o, m, seed, as); err != nil {
					return say.Message{}, err
				}
				as = procedure.Joining{Replica: true, Master: added[0].Advertised().String()}
			}
			return o.Rebalance(seed.Addr, nil, procedure.Pace{})
		})
	}
}

func startBlank(j *driver.Job, count int, changes []syntax.Setting) ([]*fleet.Member, error) {
	added, err := j.StartBlank(count, changes)
	for _, m := range added {
		j.Log.Add(event.Started, record.Event{Node: m.Name, Says: say.New("%v started blank", m.Name)})
	}
	return added, err
}

// admit waits for a node that has just started, and introduces it to the cluster.
func admit(o *procedure.Operator, m, seed *fleet.Member, as procedure.Joining) (say.Message, error) {
	if err := awaitWith(o, fleet.FormingTime, say.New("%v did not answer", m.Name), func() bool { return m.Entry().ID != "" }); err != nil {
		return say.Message{}, err
	}
	return o.AddNode(m.Addr, seed.Addr, as)
}

// addPlainReplica may follow a replica: outside cluster mode there are chains.
func addPlainReplica(j *driver.Job, master *fleet.Member, changes []syntax.Setting) error {
	m, err := j.AddReplica(master, changes)
	if err != nil {
		return err
	}
	return administer(j, func(c client.Caller) (say.Message, error) {
		if awaitWith(c, failoverPatience, say.Message{}, func() bool { return fleet.Linked(m) }) != nil {
			return say.Message{}, say.Errorf("%v has not synced: %v", m.Name, fleet.FirstNote(m))
		}
		return say.Message{}, nil
	})
}

func parseRemove(p *syntax.Parser) driver.Action {
	name := p.Name()
	return func(j *driver.Job) error {
		m, err := j.Members.Lookup(name)
		if err != nil {
			return err
		}
		return operate(j, func(o *procedure.Operator, seed host.Addr) (say.Message, error) {
			outcome, err := o.DelNode(seed, m.Advertised().String())
			if err == nil {
				m.Retire()
			}
			return outcome, err
		})
	}
}
