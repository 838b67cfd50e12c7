package lab

import (
	"errors"
	"slices"

	"github.com/slotscope/slotscope/engine/internal/client"
	"github.com/slotscope/slotscope/engine/internal/event"
	"github.com/slotscope/slotscope/engine/internal/host"
	"github.com/slotscope/slotscope/engine/internal/procedure"
)

var (
	createVerb = &verb{name: "create", parse: parseCreate, forms: []form{
		{"create [NODES] [replicas=1]", "Join blank nodes into a cluster, as redis-cli --cluster create does."},
	}}
	addVerb = &verb{name: "add", parse: parseAdd, forms: []form{
		{"add master [SETTING=VALUE ...]", "Start one more node, and join it to the cluster with no slots."},
		{"add replica [of NODE] [SETTING=VALUE ...]", "The same, as a replica of that master, or of the one with the fewest."},
	}}
	removeVerb = &verb{name: "remove", parse: parseRemove, forms: []form{
		{"remove NODE", "Have every node forget one that owns no slots, and stop it."},
	}}
)

func parseCreate(p *parser) action {
	names, replicas := []string{"all"}, 1
	if p.offer(anyName); !p.atEnd() && plainName.MatchString(p.peek()) {
		names = p.names()
	}
	if name, value, ok := p.option("replicas"); ok {
		replicas = p.asNumber(value, name, 0, maxNodes)
	}
	return func(j *job) error {
		nodes, err := j.membersNamed(names)
		if err != nil {
			return err
		}
		addrs := make([]host.Addr, len(nodes))
		for i, m := range nodes {
			addrs[i] = m.addr
		}
		return j.operate(func(o *procedure.Operator, _ host.Addr) (string, error) { return o.Create(addrs, replicas) })
	}
}

func parseAdd(p *parser) action {
	as, of := procedure.Joining{Replica: p.choose("role", "master", "replica") == "replica"}, ""
	if as.Replica && p.accept("of") {
		of = p.name()
	}
	changes := p.settings()
	return func(j *job) (err error) {
		as, master := as, j.leader()
		if of != "" {
			if master, err = j.member(of); err != nil {
				return err
			}
			as.Master = master.addr.String()
		}
		if j.shape != clusterShape && as.Replica {
			return j.addPlainReplica(master, changes)
		}
		seed, err := j.entryPoint()
		if err != nil {
			return err
		}
		if of != "" && master.role() != Master {
			return mistakef("%v, and in a cluster only a master has replicas", j.rolePhrase(master))
		}
		added, err := j.startBlank(1, changes)
		if err != nil {
			return err
		}
		j.record(event.Started, Event{Node: added[0].name, Text: added[0].name + " started blank"})
		return j.operate(func(o *procedure.Operator, _ host.Addr) (string, error) {
			if err := awaitWith(o, formingTime, added[0].name+" did not answer", func() bool { return added[0].entry().ID != "" }); err != nil {
				return "", err
			}
			return o.AddNode(added[0].addr, seed.addr, as)
		})
	}
}

// addPlainReplica may follow a replica: outside cluster mode there are chains.
func (j *job) addPlainReplica(master *member, changes []setting) error {
	switch {
	case master == nil || master.isSentinel():
		return mistake("name a node that holds data: add replica of n1")
	case len(j.members.all) >= maxNodes:
		return mistakef("the most is %d nodes", maxNodes)
	}
	settings, err := j.settingsWith(changes)
	if err != nil {
		return err
	}
	m, err := j.addMember(following(settings, master))
	if err == nil {
		err = j.start(m)
	}
	if err != nil {
		return err
	}
	j.record(event.Started, Event{Node: m.name, Text: m.name + " started as a replica of " + master.name})
	return j.administer(func(c client.Caller) (string, error) {
		if awaitWith(c, failoverPatience, "", func() bool { return linked(m) }) != nil {
			return "", errors.New(m.name + " has not synced: " + firstNote(m))
		}
		return "", nil
	})
}

func parseRemove(p *parser) action {
	name := p.name()
	return func(j *job) error {
		m, err := j.member(name)
		if err != nil {
			return err
		}
		return j.operate(func(o *procedure.Operator, seed host.Addr) (string, error) {
			outcome, err := o.DelNode(seed, m.addr.String())
			if err == nil {
				m.stop()
				m.removed = true
				j.network.Links = slices.DeleteFunc(j.network.Links, func(l Link) bool { return l.From == name || l.To == name })
				j.applyNetwork()
			}
			return outcome, err
		})
	}
}
