//go:build !js

// Package clustertest starts a real Redis Cluster inside a Go test, on free
// loopback ports, and breaks it on demand. It can also start a master with
// replicas, with or without sentinels. Tests may run in parallel.
//
// Nodes are called n1, n2, ..., masters first, and sentinels s1, s2, ... Any
// method fails the test if it cannot do its work.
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

// Cluster is a running cluster. Its methods may be called from any goroutine
// that may fail the test.
type Cluster struct {
	t   TB
	lab *lab.Lab
}

// Start returns a cluster that serves, and that stops when the test ends.
func Start(t TB, options ...Option) *Cluster {
	t.Helper()
	var p plan
	for _, option := range append([]Option{NodeTimeout(time.Second)}, options...) {
		option(&p)
	}
	scenario, err := p.scenario()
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

// Addrs lists the address of every node, for a client's options. With Sentinels
// it lists only those, which know the master as MasterName.
func (c *Cluster) Addrs() []string { return c.lab.Addrs() }

// Addr returns one node's address.
func (c *Cluster) Addr(node string) string {
	c.t.Helper()
	inspection, err := c.lab.Inspect(node)
	if err != nil {
		c.t.Fatalf("clustertest: %v", err)
	}
	return inspection.Node.Addr
}

// Owner names the master of a key's slot. Outside cluster mode one master has every key.
func (c *Cluster) Owner(key string) string { return c.lab.Locate(key).Owner }

// Kill stops a node as kill -9 does, and returns at once.
func (c *Cluster) Kill(node string) { c.t.Helper(); c.Do("kill " + node) }

// Restart starts a node again with its data.
func (c *Cluster) Restart(node string) { c.t.Helper(); c.Do("restart " + node) }

// Failover swaps a master and its replica, and waits until every node knows.
// Name either of the two; sentinels choose the replica themselves. In a cluster
// no write is lost.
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
