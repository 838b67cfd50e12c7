package lab

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/slotscope/slotscope/engine/internal/config"
	"github.com/slotscope/slotscope/engine/internal/event"
	"github.com/slotscope/slotscope/engine/internal/host"
	"github.com/slotscope/slotscope/engine/internal/order"
	"github.com/slotscope/slotscope/engine/internal/roster"
)

// formingTime is far more than a cluster with sound settings needs.
const formingTime = time.Minute

var errHasNodes = mistake(`there are nodes already; "add" and "nodes" make more`)

func buildVerbs() []*verb {
	return []*verb{
		{name: "cluster", parse: parseCluster, forms: []form{
			{"cluster masters=3 replicas=1 [SETTING=VALUE ...]", "Start a formed, healthy cluster. Any Redis setting may follow, such as node-timeout=2s."},
		}},
		{name: "nodes", parse: parseNodes, forms: []form{
			{"nodes COUNT [SETTING=VALUE ...]", "Start blank nodes, to be joined by hand."},
		}},
		{name: "machine", parse: parseMachine, forms: []form{
			{"machine NAME NODES", "Put nodes on one machine. Its name then stands for all of them, so they fail together."},
		}},
		{name: "curtain", parse: func(*parser) action { return drawCurtain }, forms: []form{
			{"curtain", "Hide what has happened so far from the log, the timeline and the list of requests, as for a puzzle."},
		}},
		{name: "config", parse: parseConfig, forms: []form{
			{"config NODES SETTING=VALUE ...", "Change settings now and for later restarts. \"all\" is every node."},
		}},
	}
}

func parseCluster(p *parser) action {
	masters, replicas := 3, 1
	changes := p.settingsAnd([]string{"masters", "replicas"}, func(name, value string) {
		if name == "masters" {
			masters = p.asNumber(value, name, 1, maxNodes)
		} else {
			replicas = p.asNumber(value, name, 0, maxNodes-1)
		}
	})
	if count := masters * (1 + replicas); count > maxNodes {
		p.fail(mistakef("that is %d nodes, and the most is %d", count, maxNodes))
	}
	return func(j *job) error {
		if len(j.members.all) > 0 {
			return errHasNodes
		}
		settings, err := j.settingsWith(changes)
		if err != nil {
			return err
		}
		if err := j.writeCluster(masters, replicas, settings); err != nil {
			return err
		}
		j.form(j.members.all, fmt.Sprintf("cluster formed: %s with %s each, node timeout %s",
			event.Count(masters, "master"), event.Count(replicas, "replica"), event.Span(settings.Cluster.NodeTimeoutMs)), j.ready)
		return nil
	}
}

// writeCluster adds nodes whose nodes.conf files describe a finished cluster.
func (r *run) writeCluster(masters, replicas int, settings *config.Settings) error {
	count := masters * (1 + replicas)
	ids, addrs := make([]string, count), make([]host.Addr, count)
	for i := range count {
		ids[i], addrs[i] = host.NewID(r.own.Rand()), r.nextAddr(i)
	}
	return r.writeRoster(roster.Form(ids, addrs, masters), settings)
}

// writeRoster adds a node for each entry, which must have its nextAddr.
func (r *run) writeRoster(formed roster.Roster, settings *config.Settings) error {
	for i, e := range formed.Entries {
		m, err := r.addMember(settings)
		if err != nil {
			return err
		}
		if err := m.disk.Replace(settings.Cluster.ConfigFile, formed.FileFor(i)); err != nil {
			return err
		}
		m.formed, r.members.byID[e.ID] = true, m
	}
	return nil
}

// form starts nodes, and makes the job last until each is ready.
func (j *job) form(nodes []*member, sentence string, ready func(*member) bool) {
	j.log.forming++
	var failure error
	failed := func(err error) { failure = errors.Join(failure, err) }
	// Another program takes a while to listen, and a sentinel that finds its
	// master's port closed may replace it.
	var waitingFor, later []*member
	for _, m := range nodes {
		if j.backend.polled && m.isSentinel() {
			later = append(later, m)
		} else {
			waitingFor = append(waitingFor, m)
		}
	}
	j.startStaggered(waitingFor, failed)
	j.await(formingTime, func() bool {
		for len(waitingFor) > 0 && ready(waitingFor[0]) {
			waitingFor = waitingFor[1:]
		}
		if len(waitingFor) == 0 && len(later) > 0 {
			waitingFor, later = later, nil
			j.startStaggered(waitingFor, failed)
		}
		if len(waitingFor) > 0 && failure == nil && waitingFor[0].stoppedBy != nil {
			failure = fmt.Errorf("%s does not start: %w", waitingFor[0].name, waitingFor[0].stoppedBy)
		}
		if len(waitingFor) > 0 && failure == nil {
			return false
		}
		j.log.forming--
		if failure != nil {
			j.finish(failure)
			return false
		}
		j.formedAt = j.now()
		j.assignHues()
		j.record(event.Started, Event{Text: sentence})
		return true
	}, func() error {
		j.log.forming--
		return fmt.Errorf("%s did not become ready in %v: %s", waitingFor[0].name, formingTime, firstNote(waitingFor[0]))
	})
}

// ready reports whether a node serves, is in sync, and knows the others.
func (r *run) ready(m *member) bool {
	s := m.status()
	return linked(m) && (s.Cluster == nil || s.Cluster.OK) && (s.Sentinel == nil || r.knowsGroup(s.Sentinel))
}

// linked is true once a node has a link to its master and to each peer. A vote
// that it cast before then would go nowhere.
func linked(m *member) bool {
	if p, polled := m.instance.(interface{ polledSince(host.Time) bool }); polled && !p.polledSince(0) {
		return false
	}
	return m.alive() && (m.role() != Replica || m.status().Replication.LinkUp) &&
		!slices.ContainsFunc(m.beliefs(), func(e roster.Entry) bool { return !e.Flags.Has(roster.Myself) && (!e.Connected || e.PongReceived == 0) })
}

func firstNote(m *member) string {
	if notes := m.notes(); len(notes) > 0 {
		return notes[0].Text
	}
	return "it gives no reason"
}

// startStaggered starts nodes in order. Simulated ones are spread over one
// tick, since real servers never tick in step.
func (r *run) startStaggered(nodes []*member, failed func(error)) {
	if r.backend.mode != Simulated {
		for _, m := range nodes {
			if err := r.start(m); err != nil {
				failed(err)
				return
			}
		}
		return
	}
	delays := make([]time.Duration, len(nodes))
	for i := range delays {
		delays[i] = time.Duration(r.own.Rand().Int64N(int64(100 * time.Millisecond)))
	}
	order.By(delays, cmp.Compare)
	for i, m := range nodes {
		r.own.NewTimer(func() {
			if m.alive() {
				return
			}
			if err := r.start(m); err != nil {
				failed(err)
			}
		}).Reset(delays[i])
	}
}

func parseNodes(p *parser) action {
	count := p.number("the number of nodes", 1, maxNodes)
	changes := p.settings()
	return func(j *job) error {
		added, err := j.startBlank(count, changes)
		if err == nil {
			j.record(event.Started, Event{Text: event.List(namesOf(added)) + " started blank: no slots, and no other node known"})
		}
		return err
	}
}

func (r *run) startBlank(count int, changes []setting) ([]*member, error) {
	if total := len(r.members.all) + count; total > maxNodes {
		return nil, mistakef("that would be %d nodes, and the most is %d", total, maxNodes)
	}
	settings, err := r.settingsWith(changes)
	if err != nil {
		return nil, err
	}
	added := make([]*member, count)
	for i := range added {
		if added[i], err = r.addMember(settings); err == nil {
			err = r.start(added[i])
		}
		if err != nil {
			return nil, err
		}
	}
	return added, nil
}

func parseMachine(p *parser) action {
	name, names := p.newName("machine"), p.names()
	return func(j *job) error {
		nodes, err := j.membersNamed(names)
		if err != nil {
			return err
		}
		if j.clients.byName[name] != nil {
			return mistakef("%s is the name of a client", name)
		}
		for _, m := range nodes {
			m.machine = name
		}
		return nil
	}
}

func drawCurtain(j *job) error {
	j.log.hidden, j.formedAt, j.clients.typed = j.log.lastID, j.now(), nil
	return nil
}
