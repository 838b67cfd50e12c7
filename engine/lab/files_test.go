package lab_test

import (
	"testing"

	"github.com/slotscope/slotscope/engine/lab"
)

func TestANodesFilesAndSettingsCanBeRead(t *testing.T) {
	play(t, `cluster masters=3 replicas=0 node-timeout=2s
n1> CONFIG SET cluster-node-timeout 5000
expect setting n1 cluster-node-timeout 5000 and not setting all cluster-node-timeout 5000
expect setting all cluster-node-timeout saved 2000
cat n1 redis.conf
expect event answer saying "cluster-node-timeout 2000"
n1> CONFIG REWRITE
expect setting n1 cluster-node-timeout saved 5000
kill n1
cat n1 redis.conf
expect event answer saying "cluster-node-timeout 5000"
cat n1 nodes.conf
expect event answer saying "myself,master*0-5460*vars currentEpoch"`, lab.Options{})
}
