package stage

import (
	"slices"
	"strings"

	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/scene"
)

// nameServers says in the header what the nodes are and, where they differ, on each card.
// On call a mix goes unnamed: the odd one out might be the cause.
func (s *Stage) nameServers(sc *scene.Scene) {
	serverOf := func(c *scene.Card) string {
		return resp.Printable(s.fleet.Members.Named(c.Name).Status().Release.Series())
	}
	var cards []*scene.Card
	for _, shard := range append(slices.Clip(sc.Shards), scene.Shard{Cards: sc.Sentinels}) {
		for i := range shard.Cards {
			cards = append(cards, &shard.Cards[i])
		}
	}
	var servers []string
	for _, c := range cards {
		if server := serverOf(c); server != "" && !slices.Contains(servers, server) {
			servers = append(servers, server)
		}
	}
	if len(servers) > 1 && s.fleet.Shift != nil {
		return
	}
	slices.Sort(servers)
	if sc.Status.Server = strings.Join(servers, " + "); len(servers) > 1 {
		for _, c := range cards {
			c.Server = serverOf(c)
		}
	}
}
