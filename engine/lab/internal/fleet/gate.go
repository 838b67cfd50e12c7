package fleet

import (
	"strconv"

	"github.com/slotscope/slotscope/engine/internal/host"
	"github.com/slotscope/slotscope/engine/internal/node"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/say"
)

// Admit implements node.Gate. On real sockets, what other programs send is their own affair.
func (t *tap) Admit(c node.Command, d node.Demand) error {
	f, b := t.fleet, &t.fleet.Budget
	if f.backend.mode != Simulated && !f.Clients.own[c.Client] {
		return nil
	}
	err := b.admit(t.member, c, d)
	if err == nil {
		return nil
	}
	b.refusal = err
	return resp.Error("OOM " + err.Error())
}

func (b *Budget) admit(m *Member, c node.Command, d node.Demand) error {
	ms := &b.fleet.Members
	if master := ms.toFollow(c); master != nil {
		if cost, what := costOfCopy(master, m); cost > 0 && ms.sourceOf(m) != ms.sourceOf(master) {
			return b.take(cost, what)
		}
	}
	if d.Reply > smallReply {
		if err := b.check(d.Reply*replyCopies, func() say.Message { return say.New("the reply") }); err != nil {
			return err
		}
	}
	if d.Copied+d.Own == 0 {
		return nil
	}
	// What is copied is in the append-only file too. Counting every node as a
	// replica is quick, and does until room is short.
	cost := d.Own + 2*d.Copied*int64(len(ms.all))
	if cost < b.Limit/64 && b.fits(cost) {
		b.promised += cost
		return nil
	}
	return b.take(d.Own+2*d.Copied*ms.copiesOf(m), func() say.Message { return say.New("this command") })
}

// toFollow returns the node that a command makes its receiver a replica of, or nil.
func (ms *Members) toFollow(c node.Command) *Member {
	switch c.Name {
	case "cluster|replicate":
		return ms.byID[string(c.Args[2])]
	case "replicaof", "slaveof":
		port, _ := strconv.Atoi(string(c.Args[2]))
		return ms.Find("", host.Addr{Port: port})
	}
	return nil
}

// Evicted implements node.Gate. Like a flush, an eviction is what the settings asked for, and no loss.
func (t *tap) Evicted(db int, key []byte) {
	if db == 0 {
		t.fleet.Ledger.Forget([][]byte{key})
	}
}
