package fleet

import (
	"github.com/slotscope/slotscope/engine/internal/client"
	"github.com/slotscope/slotscope/engine/internal/host"
)

// shellClient stands for every run of redis-cli.
const shellClient = "redis-cli"

// SendAfresh is Send by a program that starts for this one command: it has no
// connection and no slot map, and knows only one node. A label goes before the reply.
func (cs *Clients) SendAfresh(to *Member, follow bool, label string, command []string, cause int, done func()) {
	c := cs.Named(shellClient)
	if c == nil {
		c = cs.Add(shellClient, DummyClient, nil)
	}
	c.worker.Go(func() {
		c.Cluster, c.transaction, c.Target = client.Cluster{Seeds: func() []host.Addr { return []host.Addr{to.Addr} }}, client.Transaction{}, to
		if follow {
			c.Target = nil
		}
		cs.converse(c, label, command, cause)
		for _, m := range cs.fleet.Members.All() {
			c.worker.Disconnect(m.Addr)
		}
		done()
	})
}
