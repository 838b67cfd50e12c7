package lab_test

import (
	"cmp"
	"slices"
	"strings"
	"testing"

	"github.com/slotscope/slotscope/engine/admin"
	"github.com/slotscope/slotscope/engine/lab"
)

// incident is a way to break a cluster that has keys.
type incident struct {
	name, shape, breaking string
	// node is asked why, and for its CLUSTER NODES. cause holds what the answer must say, in order.
	node  string
	cause []string
	// finding is the doctor's, if the cause shows in CLUSTER NODES.
	finding string
	// gone is true if the stopped nodes cannot come back, and healed is what must hold in the end.
	gone   bool
	healed string
}

const passworded = "cluster masters=3 replicas=1 node-timeout=1s requirepass=sesame masterauth=sesame\n"

var heavyTraffic = "traffic on rate=600 writes=100% keys=10 pattern={b}:" + strings.Repeat("x", 190) + "%d\n"

var incidents = []incident{
	{name: "a reshard died", breaking: halfMoved, node: "n1", cause: []string{"MIGRATING to n2", "SETSLOT 3300 MIGRATING"}, finding: "open-slots"},
	{name: "stranded keys", breaking: stranded, node: "n2", cause: []string{"1 key of slot 3300, which it does not own", "STABLE"}},
	{
		name: "a failover in a reshard", breaking: halfMoved + "wait until synced\nkill n1\nwait until n4 role master\nwait 3s", node: "n2",
		cause: []string{"IMPORTING from n1", "now n4's", "n1 killed"}, finding: "open-slots", gone: true, healed: "state ok and agreed",
	},
	{
		name: "masters without slots", shape: "topology n1=0-16383 n2=n1 n3=empty n4=empty node-timeout=1s\n", breaking: "kill n1\nwait 8s", node: "n2",
		cause: []string{"n1 killed", "n3 and n4 have no slots, so they do not vote"}, finding: "cannot-vote", gone: true, healed: "state ok",
	},
	{
		name: "two masters died", breaking: "kill n1,n2\nwait 4s", node: "n3",
		cause: []string{"needs 2 votes", "n1 killed", "n2 killed"}, finding: "failed-node", gone: true, healed: "masters 3 and state ok",
	},
	{name: "two masters can come back", breaking: "kill n1,n2\nwait 4s", node: "n3", cause: []string{"no replica can be elected"}},
	{
		name: "a stale replica", breaking: "kill n1,n4\nwait until state fail\nrestart n4\nwait until n4 sees n1 fail\nwait 1s", node: "n4",
		cause: []string{"cluster-replica-validity-factor"}, finding: "failed-node", gone: true, healed: "masters 3 and state ok",
	},
	{
		name: "a master would come back empty", shape: "cluster masters=3 replicas=1 node-timeout=5s appendonly=no\n", breaking: "kill n1", node: "n1",
		cause: []string{"keeps nothing on disk"},
	},
	{
		name: "a node never joins", breaking: "nodes 1\nblock n7 bus\nn1> CLUSTER MEET $n7.ip $n7.port\nwait for handshake-expired", node: "n7",
		cause: []string{"knows no other node", "no answer on bus port"}, healed: "healthy and n7 knows 7",
	},
	{
		name: "no masterauth", shape: passworded, breaking: "config n1 masterauth=\"\"\nfailover n4\nwait 2s", node: "n1",
		cause: []string{"n1's masterauth is not n4's requirepass", "config n1 masterauth"},
	},
	{
		name: "an address that nobody reaches", shape: threeMasters, breaking: "config n3 announce-ip=192.0.2.3\nwait 3s", node: "n3",
		cause: []string{"192.0.2.3", "nobody reaches", "config n3 announce-ip"},
	},
	{name: "every address changed", breaking: "restart all moved\nwait 4s", node: "n1", cause: []string{"an address has changed", "it is now at"}, finding: "cut-off"},
	{name: "swapped addresses", shape: threeMasters, breaking: "restart n1,n2 swapped\nwait 3s", node: "n1", cause: []string{"lost track of n2", "which n1 had"}, finding: "no-address"},
	{
		name: "a buffer loop", shape: "cluster masters=3 replicas=1 node-timeout=2s\n", node: "n4", cause: []string{"n1 closed the link to n4 at client-output-buffer-limit", "CONFIG SET client-output-buffer-limit"},
		breaking: "n1> CONFIG SET client-output-buffer-limit \"replica 16kb 0 0\" repl-backlog-size 16kb\nlatency 300ms n1 n4\n" + heavyTraffic + "wait 3s",
	},
	{
		name: "a full-sync loop", node: "n1", cause: []string{"n1 closed the link to n4 at client-output-buffer-limit"},
		breaking: "config n1 rdb-key-save-delay=50000 repl-backlog-size=16kb client-output-buffer-limit=\"replica 16kb 0 0\"\n" + heavyTraffic + "restart n4 empty\nwait 3s",
	},
	{name: "NAT", shape: threeMasters, breaking: "nat all offset=100", node: "n1", cause: []string{"clients cannot reach", "behind NAT"}},
}

// follow takes the first advice of each answer, until there is none.
func (in incident) follow(t *testing.T, l *lab.Lab) {
	t.Helper()
	var taken []string
	for range 3 {
		why, _ := l.WhyNode(in.node)
		i := slices.IndexFunc(why.Reasons, func(r lab.Reason) bool {
			return r.Try != "" && !slices.Contains(taken, r.Try) && (!in.gone || !strings.Contains(r.Try, "restart"))
		})
		if i < 0 {
			return
		}
		taken = append(taken, why.Reasons[i].Try)
		if err := l.Exec(t.Context(), parse(t, strings.ReplaceAll(why.Reasons[i].Try, "PASSWORD", "sesame")+"\nwait 5s")); err != nil {
			t.Fatalf("%v, after\n%v", err, why)
		}
	}
}

func TestEachIncidentIsNamedAndItsAdviceHealsIt(t *testing.T) {
	for _, in := range incidents {
		t.Run(in.name, func(t *testing.T) {
			nodes := ""
			l := play(t, cmp.Or(in.shape, threeShards)+"fill 60\n> MSET {b}1 one {b}2 two\nwait until synced\nwait 1s\nbaseline\n"+in.breaking+"\n"+in.node+"> CLUSTER NODES",
				lab.Options{OnEvent: func(e lab.Event) {
					if e.Kind == "reply" {
						nodes = e.Text
					}
				}})
			why, err := l.WhyNode(in.node)
			if inOrder(t, why.String(), in.cause...); err != nil || !slices.ContainsFunc(why.Reasons, func(r lab.Reason) bool { return r.Try != "" }) {
				t.Fatalf("no advice (%v):\n%v", err, why)
			}
			diagnosis, err := admin.DiagnoseText([]byte(nodes))
			if in.finding != "" && !slices.ContainsFunc(diagnosis.Findings, func(f admin.Finding) bool { return f.Kind == in.finding }) {
				t.Errorf("the doctor does not find %s (%v):\n%v", in.finding, err, diagnosis)
			}
			in.follow(t, l)
			if err := l.Exec(t.Context(), parse(t, "wait until "+cmp.Or(in.healed, "healthy")+" and intact within 30s\n> GET {b}1\nexpect reply one")); err != nil {
				t.Errorf("%v, after\n%v", err, why)
			}
		})
	}
}

func TestWhyNamesAMasterThatCameBackEmpty(t *testing.T) {
	l := play(t, "cluster masters=3 replicas=1 appendonly=no\nfill 60\nwait until synced\nrestart n1\nwait until n4 keys 0\nwhy n4", lab.Options{})
	inOrder(t, lastAnswer(l), "came back as a master with none", "n1 restarted", "appendonly=yes")
}

func TestWhyEndsAtSlowWork(t *testing.T) {
	l := play(t, threeShards+"start n1> DEBUG SLEEP 5\nwait until n1 follows n4\nwhy n1", lab.Options{})
	inOrder(t, lastAnswer(l), "suspects n1", "DEBUG SLEEP", "n4 promoted")
	l = play(t, threeMasters+halfMoved+"> SETRANGE {b}2 100000 x\nbandwidth 100kb n1 n2\nn1> MIGRATE $n2.ip $n2.port {b}2 0 600\nwhy", lab.Options{})
	inOrder(t, lastAnswer(l), "IOERR", "MIGRATE's timeout", "at most", "MIGRATING", "`fix`")
}
