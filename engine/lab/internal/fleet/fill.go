package fleet

import (
	"strconv"

	"github.com/slotscope/slotscope/engine/internal/client"
	"github.com/slotscope/slotscope/engine/internal/host"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/lab/internal/syntax"
	"github.com/slotscope/slotscope/engine/say"
	"github.com/slotscope/slotscope/engine/slot"
)

const fillBatch = 500

// Fill has a client write count keys, counting them in written, and then calls done.
func (cs *Clients) Fill(c *Client, pattern KeyPattern, count int, written *int, done func(error)) {
	c.worker.Go(func() {
		c.worker.Password, c.worker.Timeout = cs.Password(), clientTimeout
		var err error
		cs.filling = c
		for first := 1; first <= count && err == nil; first += fillBatch {
			last := min(first+fillBatch-1, count)
			if err = fill(c, pattern, first, last); err == nil {
				*written = last
			}
		}
		cs.filling = nil
		done(err)
	})
}

// Filling reports whether a fill is under way.
func (cs *Clients) Filling() bool { return cs.filling != nil }

// InterruptFill stops it where it stands.
func (cs *Clients) InterruptFill() error {
	if cs.filling == nil {
		return syntax.Mistakef("no fill is running")
	}
	cs.filling.worker.Interrupt()
	return nil
}

// fill sends each node its keys in one pipeline, and any that it refuses singly.
func fill(c *Client, pattern KeyPattern, first, last int) error {
	ignore := func(client.Hop) {}
	var order []host.Addr
	batches := map[host.Addr][][]string{}
	for n := first; n <= last; n++ {
		key := pattern.key(n)
		hop, err := c.Cluster.Locate(c.worker, slot.Of(key), ignore)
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
			reply, err := c.Cluster.Do(c.worker, slot.Of(command[1]), command, ignore)
			if err == nil {
				err = reply.Err()
			}
			if err != nil {
				return say.Errorf("cannot write %s: %w", resp.Quote(command[1]), err)
			}
		}
	}
	return nil
}
