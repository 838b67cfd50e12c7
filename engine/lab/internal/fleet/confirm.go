package fleet

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/slotscope/slotscope/engine/internal/client"
	"github.com/slotscope/slotscope/engine/internal/host"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/say"
)

func (l *load) caller(w *client.Worker) client.Caller {
	if l.WaitReplicas == 0 {
		return w
	}
	return confirmer{w, l.fleet, l.WaitReplicas}
}

// confirmer follows each SET with WAIT, and fails it unless enough replicas have it.
type confirmer struct {
	*client.Worker
	fleet    *Fleet
	replicas int
}

func (c confirmer) Pipeline(to host.Addr, commands ...[]string) ([]resp.Value, error) {
	last := len(commands) - 1
	if commands[last][0] != "SET" {
		return c.Worker.Pipeline(to, commands...)
	}
	// The ledger is to hear of the write only if WAIT confirms it.
	inner := c.Observer
	held := &heldAnswer{Observer: inner}
	c.Observer = held
	replies, err := c.Worker.Pipeline(to, append(slices.Clip(commands), []string{"WAIT", strconv.Itoa(c.replicas), waitTimeoutMs})...)
	c.Observer = inner
	if err != nil {
		return nil, err
	}
	if confirmed := replies[last+1].Int; replies[last].Err() == nil && confirmed < int64(c.replicas) {
		replies[last] = resp.Value{Type: resp.TypeError, Str: fmt.Sprintf("WAIT: %d of %s confirmed the write", confirmed, say.Count(c.replicas, "replica"))}
		c.fleet.Ledger.Abandon(held.local)
	}
	inner.Answered(held.local)
	return replies[:last+1], nil
}

type heldAnswer struct {
	client.Observer
	local host.Addr
}

func (h *heldAnswer) Answered(local host.Addr) { h.local = local }
