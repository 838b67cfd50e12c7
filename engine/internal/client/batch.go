package client

import (
	"strings"

	"github.com/slotscope/slotscope/engine/internal/host"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/slot"
)

// Order is one command of a batch, and what came of it.
type Order struct {
	Slot    int
	Command []string
	// Seen is told of each of its hops.
	Seen  func(Hop)
	Reply resp.Value
	Err   error
}

// DoAll sends each node its commands in one pipeline, node after node. One that
// is redirected or fails goes on alone, so order is kept only within a node.
func (c *Cluster) DoAll(caller Caller, orders []Order) {
	var nodes []host.Addr
	shares, hops := map[host.Addr][]int{}, make([]Hop, len(orders))
	for i := range orders {
		o := &orders[i]
		if hops[i], o.Err = c.firstHop(caller, o.Slot, o.Command, o.Seen); o.Err != nil {
			continue
		}
		to := hops[i].To
		if shares[to] == nil {
			nodes = append(nodes, to)
		}
		shares[to] = append(shares[to], i)
	}
	for _, to := range nodes {
		commands := make([][]string, len(shares[to]))
		for k, i := range shares[to] {
			commands[k], hops[i].Sent = orders[i].Command, caller.Now()
		}
		replies, err := caller.Pipeline(to, commands...)
		for k, i := range shares[to] {
			if hops[i].Err = err; err == nil {
				hops[i].Reply = replies[k]
			}
		}
	}
	for i := range orders {
		if o := &orders[i]; o.Err == nil {
			o.Reply, o.Err = c.pursue(caller, o.Slot, o.Command, hops[i], o.Seen)
		}
	}
}

// wordsPerKey lists the commands that libraries split. Redis refuses keys of two
// slots even on one node, so the parts are by slot, and are not atomic together.
var wordsPerKey = map[string]int{"MGET": 1, "DEL": 1, "UNLINK": 1, "EXISTS": 1, "TOUCH": 1, "MSET": 2}

// part is the keys of one slot, and their places among the command's keys.
type part struct {
	slot    int
	command []string
	places  []int
}

func (c *Cluster) partsOf(command []string) (parts []part) {
	if !c.Split || c.Group != "" {
		return nil
	}
	step := wordsPerKey[strings.ToUpper(command[0])]
	if step == 0 || (len(command)-1)%step != 0 {
		return nil
	}
	bySlot := map[int]int{}
	for at := 1; at < len(command); at += step {
		s := slot.Of(command[at])
		i, known := bySlot[s]
		if !known {
			i, bySlot[s] = len(parts), len(parts)
			parts = append(parts, part{slot: s, command: []string{command[0]}})
		}
		parts[i].command, parts[i].places = append(parts[i].command, command[at:at+step]...), append(parts[i].places, (at-1)/step)
	}
	return parts
}

// doParts joins the parts' replies into the one that a single server would give.
// If a part fails, that is the reply, though the others have been applied.
func (c *Cluster) doParts(caller Caller, command []string, parts []part, seen func(Hop)) (resp.Value, error) {
	orders := make([]Order, len(parts))
	for i, p := range parts {
		orders[i] = Order{Slot: p.slot, Command: p.command, Seen: func(hop Hop) {
			if !hop.Refresh {
				hop.Part = p.command
			}
			seen(hop)
		}}
	}
	c.DoAll(caller, orders)
	whole := orders[0].Reply
	if whole.Int = 0; whole.Items != nil {
		whole.Items = make([]resp.Value, len(command)-1)
	}
	for i, o := range orders {
		if o.Err != nil || o.Reply.Err() != nil {
			return o.Reply, o.Err
		}
		whole.Int += o.Reply.Int
		for k := range min(len(o.Reply.Items), len(parts[i].places), len(whole.Items)) {
			whole.Items[parts[i].places[k]] = o.Reply.Items[k]
		}
	}
	return whole, nil
}
