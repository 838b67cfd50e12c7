package lab

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/slotscope/slotscope/engine/internal/client"
	"github.com/slotscope/slotscope/engine/internal/event"
	"github.com/slotscope/slotscope/engine/internal/host"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/slot"
)

const (
	maxRate   = 10000
	maxKeys   = 1000000
	fillBatch = 500
)

func clientVerbs() []*verb {
	return []*verb{
		{name: "client", parse: parseClient, forms: []form{
			{"client NAME smart|dummy", "Make a client. A smart one caches the slot map; a dummy one asks the last node it talked to."},
			{"client NAME direct NODE", "Make another plain connection to one node."},
		}},
		{name: "traffic", parse: parseTraffic, forms: []form{
			{"traffic on [rate=20] [writes=50%] [keys=300] [pattern=app:%d] [client=app] [wait=0]",
				"Send SET and GET in the background, so many a second. Each acknowledged write that is lost is reported. wait=1 follows each write with WAIT."},
			{"traffic off [CLIENT]", "Stop it."},
		}},
		{name: "fill", parse: parseFill, forms: []form{
			{"fill COUNT [PATTERN]", "Write that many keys, named like key:%d, where %d counts from 1."},
		}},
	}
}

func (r *run) checkNewClient(name string) error {
	switch {
	case r.clients.byName[name] != nil || slices.Contains(r.members.machines(), name):
		return mistakef("the name %s is taken", name)
	case len(r.clients.all) >= maxClients:
		return mistakef("there can be at most %d clients", maxClients)
	}
	return nil
}

func parseClient(p *parser) action {
	name, kind, targetName := p.newName("client"), p.choose("kind of client", smartClient, dummyClient, directClient), ""
	if kind == directClient {
		targetName = p.name()
	}
	return func(j *job) (err error) {
		var target *member
		if err = j.checkNewClient(name); err == nil && targetName != "" {
			target, err = j.member(targetName)
		}
		if err == nil {
			j.addClient(name, kind, target)
		}
		return err
	}
}

// keyPattern names keys by number. Only %d is special.
type keyPattern string

func (p keyPattern) key(n int) string { return strings.ReplaceAll(string(p), "%d", strconv.Itoa(n)) }

func parseTraffic(p *parser) action {
	if p.accept("off") {
		name := ""
		if !p.atEnd() {
			name = p.name()
		}
		return func(j *job) error { return j.stopTraffic(name) }
	}
	if p.offer("on"); !p.atEnd() && !strings.Contains(p.peek(), "=") {
		p.choose("word", "on", "off")
	}
	plan := p.loadPlan()
	return func(j *job) error {
		c := j.clients.byName[plan.client]
		if len(j.members.all) == 0 {
			_, err := j.member("n1")
			return err
		}
		if c == nil {
			if err := j.checkNewClient(plan.client); err != nil {
				return err
			}
			c = j.addClient(plan.client, smartClient, nil)
		}
		if c.target != nil {
			return mistakef("%s is a direct client; traffic needs a smart or a dummy one", c.name)
		}
		j.startTraffic(c, plan)
		return nil
	}
}

func (p *parser) loadPlan() loadPlan {
	plan := loadPlan{client: "app", rate: 20, writePercent: 50, keys: 300}
	for {
		name, value, ok := p.option("rate", "writes", "keys", "pattern", "client", "wait")
		if !ok {
			break
		}
		switch name {
		case "rate":
			plan.rate = p.asNumber(strings.TrimSuffix(value, "/s"), name, 1, maxRate)
		case "writes":
			plan.writePercent = p.asNumber(strings.TrimSuffix(value, "%"), name, 0, 100)
		case "keys":
			plan.keys = p.asNumber(value, name, 1, maxKeys)
		case "pattern":
			plan.pattern = keyPattern(value)
		case "client":
			plan.client = p.asNewName(value, "client")
		case "wait":
			plan.waitReplicas = p.asNumber(value, name, 0, maxNodes)
		}
	}
	if plan.pattern == "" {
		plan.pattern = keyPattern(plan.client + ":%d")
	}
	return plan
}

func parseFill(p *parser) action {
	count, pattern := p.number("the number of keys", 1, maxKeys), keyPattern("key:%d")
	if !p.atEnd() {
		if pattern = keyPattern(p.text("a pattern")); !strings.Contains(string(pattern), "%d") {
			p.fail(mistake("the pattern needs a %d, where each key's number goes"))
		}
	}
	return func(j *job) error {
		c, err := j.clientNamed(defaultClient)
		if err != nil {
			return err
		}
		j.later()
		c.worker.Go(func() {
			c.worker.Password, c.worker.Timeout = j.password(), clientTimeout
			var err error
			for first := 1; first <= count && err == nil; first += fillBatch {
				err = fill(c, pattern, first, min(first+fillBatch-1, count))
			}
			if err == nil {
				j.answer("wrote " + event.Count(count, "key"))
			}
			j.finish(err)
		})
		return nil
	}
}

// fill sends each node its keys in one pipeline, and any that it refuses singly.
func fill(c *labClient, pattern keyPattern, first, last int) error {
	ignore := func(client.Hop) {}
	var order []host.Addr
	batches := map[host.Addr][][]string{}
	for n := first; n <= last; n++ {
		key := pattern.key(n)
		hop, err := c.cluster.Locate(c.worker, slot.Of(key), ignore)
		if err != nil {
			return err
		}
		if batches[hop.To] == nil {
			order = append(order, hop.To)
		}
		batches[hop.To] = append(batches[hop.To], []string{"SET", key, "value:" + strconv.Itoa(n)})
	}
	for _, addr := range order {
		replies, failure := c.worker.Pipeline(addr, batches[addr]...)
		for i, command := range batches[addr] {
			if failure == nil && replies[i].Err() == nil {
				continue
			}
			reply, err := c.cluster.Do(c.worker, slot.Of(command[1]), command, ignore)
			if err == nil {
				err = reply.Err()
			}
			if err != nil {
				return fmt.Errorf("cannot write %s: %w", resp.Quote(command[1]), err)
			}
		}
	}
	return nil
}
