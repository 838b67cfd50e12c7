//go:build !js

package lab_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/slotscope/slotscope/engine/internal/testenv"
	"github.com/slotscope/slotscope/engine/lab"
)

func TestAnAddressIsNamedAfterWhoeverHadItThen(t *testing.T) {
	l := play(t, "cluster replicas=0\nn1> PING\nrestart n1,n2 swapped\nn1> PING\nclient old stale\nold> GET a\nrestart n3 moved\nold> GET a", lab.Options{})
	var names []string
	for _, q := range l.Requests(10) {
		names = append(names, q.Hops[len(q.Hops)-1].Node)
	}
	if got := strings.Join(names, " "); got != "n1 n1 n3 127.0.0.1:30003" {
		t.Errorf("the requests ended at %s", got)
	}
	if addr := l.View("").Nodes[2].Addr; addr != "127.0.0.1:31003" {
		t.Errorf("n3 is shown at %s", addr)
	}
}

func TestAddressIncidents(t *testing.T) {
	for name, text := range map[string]string{
		"a replica keeps the old address": "replication\nrestart n1 moved\nwait 5s\nexpect n2 link down\nn2> REPLICAOF $n1.ip $n1.port\nwait until n2 follows n1 and n2 link up",
		"a moved sentinel is found":       "sentinel down-after=1s\nrestart s1 moved\nwait until s2 sees s1 ok",
		"a stranger takes stale writes": "cluster\nclient old stale\nold> GET b\nrestart n1 moved\nstranger at n1\nwait 3s\nold> SET b 1\nexpect reply OK\n" +
			"expect key b on n7 and slot 0 owner n1",
		"other ports must be announced": "cluster replicas=0 node-timeout=1s\nnat all offset=2000\nconfig all announce-ip=$n1.publicip\nrestart all\nwait until state fail\n" +
			"config n1 announce-port=$n1.publicport announce-bus-port=$n1.publicbusport\nconfig n2 announce-port=32002 announce-bus-port=42002\n" +
			"config n3 announce-port=32003 announce-bus-port=42003\nrestart all\nn1> CLUSTER MEET $n2.publicip $n2.publicport\nn1> CLUSTER MEET $n3.publicip $n3.publicport\n" +
			"wait until healthy\n> SET a 1\nexpect reply OK",
		"NAT cuts open connections": "cluster\n> GET a\nnat all\n> GET a\nexpect reply no reply*\nnat off\n> GET a\nexpect reply (nil)",
	} {
		t.Run(name, func(t *testing.T) { play(t, text, lab.Options{}) })
	}
}

func TestAFolderKeepsAddresses(t *testing.T) {
	t.Parallel()
	local := lab.LocalOptions{Dir: t.TempDir(), Port: testenv.Ports(t, 4)}
	first, err := openLocal(t, "cluster replicas=0 node-timeout=1s\nfill 20", local)
	if err != nil {
		t.Fatal(err)
	}
	wantVersion := func(version string) {
		if text, _ := os.ReadFile(filepath.Join(local.Dir, "slotscope.json")); !strings.Contains(string(text), `"version": `+version) {
			t.Errorf("want version %s in %.40s", version, text)
		}
	}
	wantVersion("1")
	do(t, first, "restart n1 moved", "wait until healthy", "stranger at n1", "nat n2")
	wantVersion("2")
	before := first.View("")
	first.Close()
	second, err := openLocal(t, "nodes 1", lab.LocalOptions{Dir: local.Dir})
	if err != nil {
		t.Fatal(err)
	}
	do(t, second, "wait until healthy and keys 20 and slot 0 owner n1", "nat off")
	for i, n := range second.View("").Nodes {
		if was := before.Nodes[i]; n.Addr != was.Addr || n.ID != was.ID {
			t.Errorf("%+v was %+v", n, was)
		}
	}
}
