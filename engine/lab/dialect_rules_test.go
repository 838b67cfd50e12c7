package lab_test

import (
	"strings"
	"testing"

	"github.com/slotscope/slotscope/engine/internal/dialect"
	"github.com/slotscope/slotscope/engine/lab"
)

// Each run ends in a condition that holds as Valkey, and not as Redis 7.0.
func TestWhereTheDialectsPart(t *testing.T) {
	for rule, run := range map[string][2]string{
		"LightHeader":        {"cluster node-timeout=1m\nwait 2s\n" + strings.Repeat("n1> PUBLISH a b\n", 50), "bus-rate < 30000"},
		"ShardIDs":           {"cluster node-timeout=1s\nkill n1\nwait until n4 role master\nwait 1s\nn2> CLUSTER SHARDS", "not reply *slots  nodes*"},
		"RankByID":           {"cluster replicas=2 node-timeout=1s\nwait 2s\nkill n1\nwait for promoted", `event election-planned saying "rank 1"`},
		"AnnouncedReplicate": {"cluster node-timeout=1m\nn4> CLUSTER REPLICATE $n2\nwait 10ms\nn3> CLUSTER REPLICAS $n1", "not reply *slave*"},
		"FreshShard":         {"cluster node-timeout=1s\nfill 50\nfreeze n2\nn4> CLUSTER REPLICATE $n2\nkill n5\nwait 5s", "event election-refused by n4"},
		"LoadedStraysDropped": {
			"cluster\n> SET b 1\nn2> CLUSTER SETSLOT 3300 IMPORTING $n1\nn1> MIGRATE $n2.ip $n2.port b 0 1000\nn2> CLUSTER SETSLOT 3300 STABLE\nrestart n2",
			"event keys-dropped by n2",
		},
		"PrimaryNames": {"sentinel\ns1> SENTINEL GET-PRIMARY-ADDR-BY-NAME mymaster", "reply 127.0.0.1 *"},
		"SlotStats":    {"cluster\n> SET b 1\nn1> CLUSTER SLOT-STATS ORDERBY key-count LIMIT 1", "reply 3300 key-count 1"},
	} {
		for _, d := range dialect.All() {
			verdict, err := play(t, inDialect(t, run[0], d), lab.Options{}).Check(run[1])
			if err != nil || verdict.Met != (d == dialect.Valkey8) {
				t.Errorf("%s in %v: %v, %v", rule, d, verdict.Have, err)
			}
		}
	}
}
