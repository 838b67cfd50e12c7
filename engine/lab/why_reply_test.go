package lab_test

import (
	"strings"
	"testing"

	"github.com/slotscope/slotscope/engine/lab"
)

// inOrder checks that an answer has some parts, one after another.
func inOrder(t *testing.T, answer string, parts ...string) {
	t.Helper()
	rest := answer
	for _, part := range parts {
		var found bool
		if _, rest, found = strings.Cut(rest, part); !found {
			t.Errorf("%q is missing, or out of order:\n%s", part, answer)
			return
		}
	}
}

const (
	threeMasters = "cluster masters=3 replicas=0 node-timeout=1s\n"
	threeShards  = "cluster masters=3 replicas=1 node-timeout=1s\n"
	// halfMoved leaves {b}1 on n2, and {b}2 on n1.
	halfMoved = "> MSET {b}1 one {b}2 two\nn2> CLUSTER SETSLOT 3300 IMPORTING $n1\nn1> CLUSTER SETSLOT 3300 MIGRATING $n2\nn1> MIGRATE $n2.ip $n2.port {b}1 0 1000\n"
	stranded  = halfMoved + "n1> CLUSTER SETSLOT 3300 STABLE\nn2> CLUSTER SETSLOT 3300 STABLE\n"
	lostWrite = "> GET a\npartition n2,cli | rest\n> SET user:1 a\nwait for promoted\nheal\nwait for lost-write\nwait until healthy\n"
)

func TestWhyExplainsTheLastReply(t *testing.T) {
	for _, c := range []struct {
		scenario string
		parts    []string
	}{
		{threeMasters + "> MGET user:1:name user:1:cart", []string{"CROSSSLOT", `"user:1:name" is in slot 12440, on n3`, `"user:1:cart" is in`, `"{user:1}:name" and "{user:1}:cart" would share slot 10778`}},
		{threeMasters + "> MGET shop:cart:42 shop:order:42", []string{`"shop:cart:{42}" and "shop:order:{42}"`}},
		{threeMasters + "> MGET user:1 user:2", []string{`"{user}:1"`, `every key with the tag "user"`, "a request for each slot"}},
		{threeMasters + "> MGET {}a {}b", []string{"the first pair of braces is empty"}},
		{threeMasters + "> MGET {a}1 {a}2 {a}3 {a}4 {a}5 {a}6 {a}7 b", []string{`"b" is in slot 3300`, "and 2 more"}},
		{threeMasters + `> EVAL "return redis.call('HGET',KEYS[1],KEYS[2])" 2 cart apples`, []string{`"cart" is in slot 15997`, `"apples" is in slot 4458`, "belongs in ARGV"}},
		{threeMasters + `> EVAL "return redis.call('GET','b')" 1 a`, []string{"non local key", "ran on n3", `"b" is in slot 3300, on n1`, "in KEYS", "hash tag"}},
		{threeMasters + `n1> EVAL "return redis.call('GET',ARGV[1])" 0 a`, []string{"declares no key", `"a" is in slot 15495`}},
		{threeMasters + "> MULTI\n> GET a\n> GET b", []string{"MOVED", "open on n3", `"a" is in`, `"b" is in`, "of a transaction"}},
		{threeMasters + "> MULTI\n> GET a\n> GET b\n> EXEC", []string{"EXECABORT", "refused to queue GET b", `"a" is in slot 15495`, `"b" is in slot 3300`, "hash tag"}},
		{threeMasters + "> MULTI\n> GET b\n> GET c\n> EXEC", []string{`"b" is in`, `"c" is in`, "of a transaction"}},
		{threeMasters + "n1> MULTI\nn1> GET b\nn1> GET f\nn1> EXEC", []string{"CROSSSLOT", `"b" is in slot 3300, on n1`, `"f" is in slot 3168, on n1`, "even if one node"}},
		{threeMasters + "> MULTI\n> GET\n> EXEC", []string{"refused to queue GET", "help GET"}},
		{threeMasters + "n1> GET a\nwhere a\nstatus", []string{`"a" is in slot 15495, on n3`, "never forwards", "`> GET a`"}},
		{threeShards + "failover n4\nwait until healthy\nn1> SET b 1", []string{"n1 is a replica of n4", "n4 promoted", "failover n4"}},
		{threeMasters + halfMoved + "n1> GET {b}1", []string{`"{b}1" is on n2`, "ASKING", "MIGRATING to n2", "SETSLOT 3300 MIGRATING", "`fix`"}},
		{threeMasters + halfMoved + "> MGET {b}1 {b}2", []string{"TRYAGAIN", `"{b}1" is on n2`, `"{b}2" is on n1`, "`fix`"}},
		{threeMasters + halfMoved + "n2> CLUSTER SETSLOT 3300 STABLE\n> GET {b}1", []string{"n1 answers ASK, and names n2", "n2 answers MOVED, and names n1", "`fix`"}},
		{threeMasters + stranded + "> GET {b}1", []string{"(nil)", "stranded on n2", "STABLE"}},
		{threeShards + lostWrite + "> GET user:1", []string{"acknowledged, and then lost", "partitioned"}},
		{threeMasters + "kill n1\nwait until state fail\nn3> GET a", []string{"cluster-require-full-coverage", "n1 killed", "`restart n1`"}},
		{threeMasters + "config all allow-reads-when-down=yes\nfreeze n1\nwait until state fail\nn3> SET a 1", []string{"n1 frozen", "this is a write", "`thaw n1`"}},
		{threeMasters + "partition n3 | rest\nwait 3s\nn3> GET a", []string{"reaches 1 of 3", "partitioned", "`heal`"}},
		{threeMasters + "restart n3\nn3> GET a", []string{"after it starts", "n3 restarted"}},
		{threeMasters + "n1> CLUSTER DELSLOTS 3300\nn1> GET b", []string{"not served", "no owner of slot 3300", "DELSLOTS 3300", "`fix`"}},
		{threeMasters + "n1> CLUSTER DELSLOTS 3300\nwait 200ms\nn1> GET f", []string{"nobody owns 1 slot", "DELSLOTS 3300", "`fix`"}},
		{"replication\nfailover n2\nn1> SET a 1", []string{"READONLY", "n1 is a replica of n2", "failover n2", "`n2> SET a 1`"}},
		{threeShards + "config n1 min-replicas-to-write=1\nkill n4\nwait 2s\n> SET b 1", []string{"NOREPLICAS", "n4 killed", "config n1 min-replicas-to-write=1", "`restart n4`"}},
		{"replication\nconfig n2 replica-serve-stale-data=no\nkill n1\nwait 2s\nn2> GET a", []string{"MASTERDOWN", "config n2", "n1 killed"}},
		{threeMasters + "n1> CONFIG SET requirepass x\nn1> RESET\nn1> GET b", []string{"NOAUTH", "n1 has a password", "CONFIG SET requirepass", "AUTH PASSWORD"}},
		{threeMasters + "> SELECT 1", []string{"only database 0"}},
		{threeMasters + "> EVALSHA 0000000000000000000000000000000000000000 1 b", []string{"n1 does not have that script"}},
		{threeShards + "kill n1\n> GET b", []string{"no reply came: n1 is killed", "n1 killed"}},
		{threeMasters + "> GET a\ncut cli n1\nlatency 1ms\n> GET b", []string{"cli sent it to n1", "cut"}},
		{threeMasters + "n1> CLIENT PAUSE 9000\n> GET b", []string{"n1 had paused", "CLIENT PAUSE"}},
		{threeMasters + "config n3 announce-ip=192.0.2.3\nwait 3s\n> SET a 1", []string{"n3 announces 192.0.2.3", "config n3 announce-ip=192.0.2.3"}},
		{threeMasters + "> SET b 1\ncut n1 n2\nstart n1> MIGRATE $n2.ip $n2.port b 0 9000\nwait 10ms\n> GET b", []string{"no reply came", "MIGRATE", "cut"}},
		// A later statement makes the error old news.
		{threeShards + "> SELECT 1\nkill n1\nwait for promoted", []string{"n4 promoted"}},
	} {
		t.Run(c.parts[0], func(t *testing.T) { inOrder(t, lastAnswer(play(t, c.scenario+"\nwhy", lab.Options{})), c.parts...) })
	}
}

func TestAReplyIsExplainedAsThingsWereThen(t *testing.T) {
	inOrder(t, lastAnswer(play(t, threeMasters+"n1> GET a\nreshard slots 15495 to n1\nwhy reply", lab.Options{})), "slot 15495, on n3")
}

func TestNothingWrongIsSaidOnlyWhenTrue(t *testing.T) {
	if l := play(t, threeShards+"why n3", lab.Options{}); l.View("").Health != "ok" || !strings.Contains(lastAnswer(l), "nothing wrong") {
		t.Errorf("of a healthy cluster: %s", lastAnswer(l))
	}
	for _, c := range []struct{ scenario, node, named string }{
		{threeMasters + halfMoved, "n2", "marked IMPORTING from n1"},
		{threeMasters + stranded, "n1", "n2 holds 1 key of slot 3300"},
		{threeShards + lostWrite, "n5", "has lost 1 write"},
		{threeMasters + "config n3 announce-bus-port=1\n", "n3", "cluster-announce-bus-port"},
		{threeShards + "kill n4\n", "n1", "no working replica left"},
		{threeShards + "kill n1\nwait for promoted\n", "n4", "no working replica left"},
		{threeShards + "config n1 requirepass=x\nrestart n4\nwait 2s\n", "n1", "n4's masterauth"},
	} {
		l := play(t, c.scenario+"why "+c.node, lab.Options{})
		inOrder(t, lastAnswer(l), c.named)
		if l.View("").Health == "ok" {
			t.Errorf("the health is ok after\n%s", c.scenario)
		}
		for _, n := range l.View("").Nodes {
			if why, err := l.WhyNode(n.Name); err != nil || strings.Contains(why.String(), "nothing wrong") {
				t.Errorf("%v, %v after\n%s", why, err, c.scenario)
			}
		}
	}
}

func TestWhereSeesAKeyThatIsNotWithItsOwner(t *testing.T) {
	inOrder(t, lastAnswer(play(t, threeMasters+halfMoved+"where {b}1", lab.Options{})), "belongs to n1", "is on n2", "MIGRATING", "IMPORTING")
	inOrder(t, lastAnswer(play(t, threeMasters+stranded+"where {b}1", lab.Options{})), "belongs to n1", "stranded on n2", "`fix`")
}
