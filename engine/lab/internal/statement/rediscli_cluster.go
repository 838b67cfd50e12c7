package statement

import (
	"cmp"
	"strconv"
	"strings"

	"github.com/slotscope/slotscope/engine/internal/host"
	"github.com/slotscope/slotscope/engine/internal/procedure"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/lab/internal/driver"
	"github.com/slotscope/slotscope/engine/lab/internal/fleet"
	"github.com/slotscope/slotscope/engine/lab/internal/syntax"
	"github.com/slotscope/slotscope/engine/say"
)

// clusterSubcommands put redis-cli's words into the lab's own, so that each procedure exists once.
func clusterSubcommands() map[string]func(*driver.Job, *cliLine) error {
	seeded := func(run func(*driver.Job, *cliLine) error) func(*driver.Job, *cliLine) error {
		return func(j *driver.Job, l *cliLine) (err error) {
			if j.Entry, err = l.takeNode(j.Fleet); err != nil {
				return err
			}
			return run(j, l)
		}
	}
	checked := seeded(func(j *driver.Job, _ *cliLine) error { return check(j) })
	return map[string]func(*driver.Job, *cliLine) error{
		"create": cliCreate, "add-node": cliAddNode, "check": checked, "info": checked,
		"reshard": seeded(cliReshard), "rebalance": seeded(cliRebalance), "del-node": seeded(cliDelNode), "fix": seeded(cliFix), "call": seeded(cliCall),
	}
}

// as carries a job out as another statement would.
func as(j *driver.Job, parse func(*syntax.Parser) driver.Action, words ...string) error {
	p := syntax.NewParser(strings.Join(words, " "))
	action := parse(p)
	if err := p.Finish(); err != nil {
		return err
	}
	return action(j)
}

// takeNode reads HOST:PORT, or HOST PORT.
func (l *cliLine) takeNode(f *fleet.Fleet) (*fleet.Member, error) {
	if len(l.words) == 0 {
		return nil, syntax.Mistakef("--cluster %s needs the address of a node, such as $n1.addr", l.options["--cluster"])
	}
	addr := l.words[0]
	if l.words = l.words[1:]; !strings.Contains(addr, ":") && len(l.words) > 0 {
		addr, l.words = addr+":"+l.words[0], l.words[1:]
	}
	return nodeAt(f, addr)
}

func (l *cliLine) number(option string, otherwise int) (string, error) {
	if !l.has(option) {
		return strconv.Itoa(otherwise), nil
	}
	if n, err := strconv.Atoi(l.options[option]); err != nil || n < 0 || n > maxKeys {
		return "", syntax.Mistakef("%s takes a whole number, not %s", option, resp.Quote(l.options[option]))
	}
	return l.options[option], nil
}

// nodeWithID wants an id as redis-cli does, so that the line would work there too.
func nodeWithID(f *fleet.Fleet, id string) (*fleet.Member, error) {
	if m := f.Members.WithID(id); m != nil {
		return m, nil
	}
	if m := f.Members.Named(id); m != nil {
		return nil, syntax.Mistakef("redis-cli wants a node's id, not its name: write $%s", m.Name)
	}
	return nil, syntax.Mistakef("no node has the id %s; CLUSTER NODES lists the ids, and $n1 stands for n1's", resp.Quote(id))
}

func cliCreate(j *driver.Job, l *cliLine) error {
	var names []string
	for len(l.words) > 0 || len(names) == 0 {
		m, err := l.takeNode(j.Fleet)
		if err != nil {
			return err
		}
		names = append(names, m.Name)
	}
	replicas, err := l.number("--cluster-replicas", 0)
	if err != nil {
		return err
	}
	if each, _ := strconv.Atoi(replicas); len(names)/(each+1) < 3 {
		return syntax.Mistakef("redis-cli wants at least 3 masters, and these nodes make %d", len(names)/(each+1))
	}
	return as(j, parseCreate, strings.Join(names, ","), "replicas="+replicas)
}

func cliAddNode(j *driver.Job, l *cliLine) error {
	added, err := l.takeNode(j.Fleet)
	if err == nil {
		j.Entry, err = l.takeNode(j.Fleet)
	}
	var master *fleet.Member
	if err == nil && l.has("--cluster-master-id") {
		master, err = nodeWithID(j.Fleet, l.options["--cluster-master-id"])
	}
	if err != nil {
		return err
	}
	return join(j, added, l.has("--cluster-slave"), master)
}

func cliReshard(j *driver.Job, l *cliLine) error {
	if !l.has("--cluster-from") || !l.has("--cluster-to") || !l.has("--cluster-slots") {
		return syntax.Mistakef("redis-cli would now ask three questions; answer them with --cluster-slots COUNT --cluster-to ID --cluster-from ID,ID (or all)")
	}
	count, err := l.number("--cluster-slots", 0)
	if err != nil {
		return err
	}
	words := []string{count}
	if from := l.options["--cluster-from"]; from != "all" {
		var names []string
		for id := range strings.SplitSeq(from, ",") {
			m, err := nodeWithID(j.Fleet, id)
			if err != nil {
				return err
			}
			names = append(names, m.Name)
		}
		words = append(words, "from", strings.Join(names, ","))
	}
	to, err := nodeWithID(j.Fleet, l.options["--cluster-to"])
	if err != nil {
		return err
	}
	batch, err := l.number("--cluster-pipeline", cliPipeline)
	if err != nil {
		return err
	}
	return as(j, parseReshard, append(words, "to", to.Name, "batch="+batch)...)
}

// redis-cli's defaults: the keys in one MIGRATE, and the percentage by which a master may be off its share.
const (
	cliPipeline  = 10
	cliThreshold = "2"
)

func cliDelNode(j *driver.Job, l *cliLine) error {
	if len(l.words) != 1 {
		return syntax.Mistakef("--cluster del-node takes an address, and then the id of the node to remove")
	}
	m, err := nodeWithID(j.Fleet, l.words[0])
	if err != nil {
		return err
	}
	// redis-cli leaves a node that it cannot reach out of its list.
	if !m.Running() {
		return say.Errorf("[ERR] No such node ID %s: redis-cli cannot reach %s. Send CLUSTER FORGET to every other node instead", l.words[0], m.Name)
	}
	return as(j, parseRemove, m.Name)
}

func cliFix(j *driver.Job, l *cliLine) error {
	if l.has("--cluster-fix-with-unreachable-masters") {
		return as(j, parseFix, "force")
	}
	return as(j, parseFix)
}

func cliCall(j *driver.Job, l *cliLine) error {
	if len(l.words) == 0 {
		return syntax.Mistakef("--cluster call takes an address, and then a command")
	}
	known := j.Members.BeliefsOf(j.Entry)
	return l.sendAfresh(j, j.Members.Where(func(m *fleet.Member) bool {
		return known[m] != nil && (!l.has("--cluster-only-masters") || m.IsMaster()) && (!l.has("--cluster-only-replicas") || !m.IsMaster())
	}), l.words)
}

// join brings a running blank node into the cluster.
func join(j *driver.Job, m *fleet.Member, replica bool, master *fleet.Member) error {
	joining := procedure.Joining{Replica: replica}
	if master != nil {
		joining.Master = master.Advertised().String()
	}
	if replica {
		if err := j.Budget.CheckReplica(cmp.Or(master, j.Entry)); err != nil {
			return err
		}
	}
	return operate(j, func(o *procedure.Operator, seed host.Addr) (say.Message, error) {
		return o.AddNode(m.Addr, seed, joining)
	})
}
