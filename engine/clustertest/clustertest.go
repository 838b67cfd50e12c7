//go:build !js

// Package clustertest starts a real Redis Cluster inside a Go test, on free
// loopback ports, and breaks it on demand. Tests may run in parallel.
//
// Nodes are called n1, n2, ..., masters first. Any method fails the test if it
// cannot do its work.
package clustertest

import (
	"context"
	"fmt"
	"strings"
	"time"

	"github.com/slotscope/slotscope/engine/lab"
	"github.com/slotscope/slotscope/engine/slot"
)

// TB is the part of testing.TB that a Cluster uses.
type TB interface {
	Helper()
	Fatalf(format string, args ...any)
	Cleanup(func())
}

// Option changes how a cluster starts.
type Option func(*plan)

type plan struct {
	masters, replicas int
	lab.LocalOptions
}

// Masters sets the number of masters. The default is 3.
func Masters(n int) Option { return func(p *plan) { p.masters = n } }

// Replicas sets the number of replicas of each master. The default is 1.
func Replicas(n int) Option { return func(p *plan) { p.replicas = n } }

// NodeTimeout sets cluster-node-timeout. The default is 1s, so that a failover
// takes about 2s.
func NodeTimeout(d time.Duration) Option {
	return Setting("cluster-node-timeout", fmt.Sprint(d.Milliseconds()))
}

// Password makes every node require a password.
func Password(password string) Option {
	return func(p *plan) { p.Settings = append(p.Settings, "requirepass="+password, "masterauth="+password) }
}

// Setting gives every node a setting of redis.conf.
func Setting(name, value string) Option {
	return func(p *plan) { p.Settings = append(p.Settings, name+"="+value) }
}

// Server runs a program such as redis-server for each node. Such nodes take
// seconds to start, and cannot be partitioned.
func Server(program string) Option { return func(p *plan) { p.Server = program } }

// Cluster is a running cluster. Its methods may be called from any goroutine
// that may fail the test.
type Cluster struct {
	t   TB
	lab *lab.Lab
}

// Start returns a cluster that serves, and that stops when the test ends.
func Start(t TB, options ...Option) *Cluster {
	t.Helper()
	p := plan{masters: 3, replicas: 1}
	for _, option := range append([]Option{NodeTimeout(time.Second)}, options...) {
		option(&p)
	}
	scenario, err := lab.Parse(fmt.Appendf(nil, "cluster masters=%d replicas=%d", p.masters, p.replicas))
	c := &Cluster{t: t}
	if err == nil {
		c.lab, err = lab.OpenLocal(scenario, lab.Options{}, p.LocalOptions)
	}
	if err == nil {
		t.Cleanup(c.lab.Close)
		err = c.lab.Finish(context.Background())
	}
	if err != nil {
		t.Fatalf("clustertest: %v", err)
	}
	return c
}

// Do carries out a lab statement or a Redis command, waits for its end, and
// returns its reply or answer as the console shows it. docs/lab-language.md
// lists the statements.
func (c *Cluster) Do(statement string) (answer string) {
	c.t.Helper()
	events, err := c.lab.Do(context.Background(), statement)
	if err != nil {
		c.t.Fatalf("clustertest: %s: %v", statement, err)
	}
	for _, e := range events {
		if e.Kind == "reply" || e.Kind == "answer" {
			answer = e.Text
		}
	}
	return answer
}

// Addrs lists the address of every node, for a client's options.
func (c *Cluster) Addrs() (addrs []string) {
	for _, n := range c.lab.View("").Nodes {
		addrs = append(addrs, n.Addr)
	}
	return addrs
}

// Addr returns one node's address.
func (c *Cluster) Addr(node string) string {
	c.t.Helper()
	inspection, err := c.lab.Inspect(node)
	if err != nil {
		c.t.Fatalf("clustertest: %v", err)
	}
	return inspection.Node.Addr
}

// Owner names the master of a key's slot.
func (c *Cluster) Owner(key string) string { return c.lab.Locate(key).Owner }

// Kill stops a node as kill -9 does, and returns at once.
func (c *Cluster) Kill(node string) { c.t.Helper(); c.Do("kill " + node) }

// Restart starts a node again with its data.
func (c *Cluster) Restart(node string) { c.t.Helper(); c.Do("restart " + node) }

// Failover swaps a master and its replica without losing a write, and waits
// until every node knows. Name either of the two.
func (c *Cluster) Failover(node string) {
	c.t.Helper()
	c.Do("wait until synced")
	c.Do("failover " + node)
	c.Do("wait until agreed")
}

// Partition cuts these nodes off from the others. The test's own clients still
// reach both sides.
func (c *Cluster) Partition(nodes ...string) {
	c.t.Helper()
	c.Do("partition " + strings.Join(nodes, ","))
}

// Heal ends a partition.
func (c *Cluster) Heal() { c.t.Helper(); c.Do("heal") }

// WaitUntil waits up to a minute for a condition such as "healthy" or "n4 role master".
func (c *Cluster) WaitUntil(condition string) { c.t.Helper(); c.Do("wait until " + condition) }

// HalfMove starts to move the key's slot to another master, moves that key
// alone, and leaves the slot open: the key is now behind ASK, and using it
// together with another of the slot gives TRYAGAIN. finish completes the move.
func (c *Cluster) HalfMove(key, to string) (finish func()) {
	c.t.Helper()
	from, s := c.Owner(key), slot.Of(key)
	auth := ""
	if _, password, _ := strings.Cut(c.Do(from+"> CONFIG GET requirepass"), "\n2) "); password != `""` {
		auth = " AUTH " + password
	}
	for _, statement := range []string{
		fmt.Sprintf("%s> CLUSTER SETSLOT %d IMPORTING $%s", to, s, from),
		fmt.Sprintf("%s> CLUSTER SETSLOT %d MIGRATING $%s", from, s, to),
		fmt.Sprintf("%s> MIGRATE $%s.ip $%[2]s.port %s 0 5000%s", from, to, quote(key), auth),
	} {
		if reply := c.Do(statement); reply != "OK" && reply != "NOKEY" {
			c.t.Fatalf("clustertest: cannot move slot %d from %s to %s: %s", s, from, to, reply)
		}
	}
	return func() { c.t.Helper(); c.Do("fix") }
}

func quote(key string) string {
	quoted := `"`
	for _, b := range []byte(key) {
		quoted += fmt.Sprintf(`\x%02x`, b)
	}
	return quoted + `"`
}
