//go:build !js

package fleet

import (
	"context"
	"net"
	"slices"
	"strings"
	"sync"

	"github.com/slotscope/slotscope/engine/internal/host"
	"github.com/slotscope/slotscope/engine/internal/live"
	"github.com/slotscope/slotscope/engine/internal/node"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/lab/internal/syntax"
	"github.com/slotscope/slotscope/engine/say"
)

// seal returns the only way in which our own nodes and clients may dial.
// Another program dials for itself, so it is told only what holds no address.
func (b *Backend) seal() func(context.Context, host.Addr) (net.Conn, error) {
	var ports sync.Map
	launch, refuse := b.launch, b.refuse
	b.launch = func(f *Fleet, m *Member) (instance, error) {
		started, err := launch(f, m)
		if err == nil {
			ports.Store(m.Addr.Port, true)
			ports.Store(m.busPort(), true)
		}
		return started, err
	}
	if b.polled {
		b.refuse = func(s Order) error {
			if !holdsNoAddress(s) {
				return syntax.Unsupportedf("this could make another program dial an address or write a file, so it is not sent from here; use redis-cli")
			}
			return refuse(s)
		}
	}
	return func(ctx context.Context, to host.Addr) (net.Conn, error) {
		if _, own := ports.Load(to.Port); !own || to.IP != b.ip {
			return nil, say.Errorf("only the cluster's own nodes may be dialled")
		}
		return live.DialTCP(ctx, to)
	}
}

var harmlessCommands = strings.Fields(`PING ECHO INFO ROLE DBSIZE KEYS SCAN MULTI EXEC DISCARD ASKING READONLY READWRITE WAIT FLUSHALL
	CLUSTER|INFO CLUSTER|NODES CLUSTER|SLOTS CLUSTER|SHARDS CLUSTER|MYID CLUSTER|KEYSLOT CLUSTER|COUNTKEYSINSLOT CLUSTER|GETKEYSINSLOT
	CLUSTER|SETSLOT CLUSTER|FAILOVER CLUSTER|REPLICATE CLUSTER|FORGET CONFIG|GET SENTINEL|MASTERS SENTINEL|GET-MASTER-ADDR-BY-NAME`)

func holdsNoAddress(s Order) bool {
	words, err := resp.SplitWords(s.Text[len(syntax.Prompt.FindString(s.Text)):])
	if err != nil || s.Verb != ">" {
		return err == nil && !strings.Contains(strings.ToLower(strings.Join(words, " ")), "announce")
	}
	name := strings.ToUpper(words[0])
	if slices.Contains(harmlessCommands, name) || slices.Contains(harmlessCommands, strings.ToUpper(strings.Join(words[:min(2, len(words))], "|"))) {
		return true
	}
	// A script can call MIGRATE.
	return len(node.KeysOf(words)) > 0 && name != "MIGRATE" && !strings.HasPrefix(name, "EVAL")
}
