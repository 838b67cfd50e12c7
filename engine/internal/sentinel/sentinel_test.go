package sentinel_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/slotscope/slotscope/engine/internal/config"
	"github.com/slotscope/slotscope/engine/internal/event"
	"github.com/slotscope/slotscope/engine/internal/node"
	"github.com/slotscope/slotscope/engine/internal/simtest"
)

const fileName = "sentinel.conf"

// deployment is a master n1 called "m", its replicas, and sentinels that have found them all.
type deployment struct {
	*simtest.World
	t                   *testing.T
	master              *simtest.Server
	replicas, sentinels []*simtest.Server
}

type shape struct {
	replicas, sentinels, quorum int
	// lines are added to each sentinel's file, and option applies to the other servers.
	lines  string
	option func(*node.Options)
}

var usual = shape{replicas: 2, sentinels: 3, quorum: 2}

func addSentinel(t testing.TB, w *simtest.World, text string) *simtest.Server {
	s := w.Add(simtest.Settings(func(s *config.Settings) { s.SentinelFile = fileName }))
	if err := s.Files.Replace(fileName, []byte(text)); err != nil {
		t.Fatal(err)
	}
	return s
}

func deploy(t *testing.T, seed uint64, wanted shape) *deployment {
	d := &deployment{World: simtest.New(t, seed), t: t}
	if wanted.option == nil {
		wanted.option = func(*node.Options) {}
	}
	d.master = d.Start(wanted.option)
	for range wanted.replicas {
		d.replicas = append(d.replicas, d.Start(wanted.option, simtest.Settings(func(s *config.Settings) {
			s.Replication.MasterHost, s.Replication.MasterPort = d.master.Addr.IP, d.master.Addr.Port
		})))
	}
	d.Wait(100 * time.Millisecond)
	for range wanted.sentinels {
		s := addSentinel(t, d.World, fmt.Sprintf("sentinel monitor m 127.0.0.1 30001 %d\n"+
			"sentinel down-after-milliseconds m 2000\nsentinel failover-timeout m 10000\n%s", wanted.quorum, wanted.lines))
		s.Restart()
		d.sentinels = append(d.sentinels, s)
	}
	d.Wait(5 * time.Second)
	t.Cleanup(func() {
		for _, e := range d.Events {
			if strings.Contains(e.Says.String(), "%!") || !strings.HasPrefix(e.Says.String(), e.Node+" ") {
				t.Errorf("ill-formed sentence: %s", e.Says.String())
			}
		}
	})
	return d
}

// awaitAgreement waits until these sentinels all watch one master that is not old.
func (d *deployment) awaitAgreement(old *simtest.Server, sentinels ...*simtest.Server) (master *simtest.Server) {
	d.t.Helper()
	d.Until("the sentinels agree on a new master", 3*time.Minute, func() bool {
		master = d.Servers[sentinels[0].Status().Sentinel.Groups[0].Master.Addr.Port-30001]
		return master != old && !slices.ContainsFunc(sentinels, func(s *simtest.Server) bool {
			return s.Status().Sentinel.Groups[0].Master.Addr != master.Addr
		})
	})
	return master
}

func (d *deployment) awaitFollowing(master *simtest.Server, replicas ...*simtest.Server) {
	d.t.Helper()
	for _, replica := range replicas {
		d.Until(replica.Name+" follows "+master.Name, time.Minute, func() bool {
			status := replica.Status().Replication
			return replica == master || status.Master == master.Addr && status.LinkUp
		})
	}
}

func (d *deployment) expectEvent(kind *event.Kind, phrases ...string) {
	d.t.Helper()
	if len(d.Find(kind, phrases...)) == 0 {
		d.t.Errorf("no %s event says %q", kind.Name, phrases)
	}
}

func (d *deployment) expectNo(kind *event.Kind) {
	d.t.Helper()
	for _, e := range d.Find(kind) {
		d.t.Errorf("unexpected: %s", e.Says.String())
	}
}

func (d *deployment) expectNote(s *simtest.Server, phrase string) {
	d.t.Helper()
	if notes := fmt.Sprint(s.Notes()); !strings.Contains(notes, phrase) {
		d.t.Errorf("no note says %q: %s", phrase, notes)
	}
}

func TestFailoverHasOneLeaderAnEpochAndDemotesTheOldMaster(t *testing.T) {
	for seed := range uint64(25) {
		d := deploy(t, seed, usual)
		d.master.Expect("SET a 1", "OK")
		d.Wait(time.Duration(seed) * 40 * time.Millisecond)
		d.master.Kill()
		master := d.awaitAgreement(d.master, d.sentinels...)
		d.master.Restart()
		d.awaitFollowing(master, append(d.replicas, d.master)...)
		d.master.Expect("GET a", "1")
		if leaders, promotions := len(d.Find(event.LeaderElected)), len(d.Find(event.Promoted)); leaders != 1 || promotions != 1 {
			t.Fatalf("seed %d: %d leaders and %d promotions", seed, leaders, promotions)
		}
	}
}

func TestLeaderPublishesEachStep(t *testing.T) {
	d := deploy(t, 1, shape{replicas: 2, sentinels: 1, quorum: 1})
	d.replicas[1].Expect("CONFIG SET replica-priority 10", "OK")
	d.Wait(10 * time.Second)
	listener := d.sentinels[0].Connect()
	listener.Expect("PSUBSCRIBE *", "psubscribe * 1")
	d.master.Kill()
	d.awaitAgreement(d.master, d.sentinels...)
	d.Wait(10 * time.Millisecond)
	var got []string
	for _, message := range listener.Replies {
		got = append(got, strings.Join(message.Strings()[2:], " "))
	}
	short := strings.NewReplacer(
		" master m 127.0.0.1 30001", " M", "slave 127.0.0.1:30002 127.0.0.1 30002 @ m 127.0.0.1 30001", "R2",
		"slave 127.0.0.1:30003 127.0.0.1 30003 @ m 127.0.0.1 30001", "R3", d.sentinels[0].Status().Sentinel.ID, "ID")
	want := `+sdown M
+odown M #quorum 1/1
+new-epoch 1
+try-failover M
+vote-for-leader ID 1
+elected-leader M
+failover-state-select-slave M
+selected-slave R3
+failover-state-send-slaveof-noone R3
+failover-state-wait-promotion R3
-role-change R3 new reported role is master
+promoted-slave R3
+failover-state-reconf-slaves M
+slave-reconf-sent R2
+slave-reconf-inprog R2
+slave-reconf-done R2
+failover-end M
+switch-master m 127.0.0.1 30001 127.0.0.1 30003
+slave slave 127.0.0.1:30002 127.0.0.1 30002 @ m 127.0.0.1 30003
+slave slave 127.0.0.1:30001 127.0.0.1 30001 @ m 127.0.0.1 30003`
	if got := short.Replace(strings.Join(got, "\n")); got != want {
		t.Errorf("published:\n%s", got)
	}
	d.expectEvent(event.ReplicaSelected, "its replica-priority 10 is lower than n2's 100")
}

func TestQuorumWithoutAMajorityPromotesNobody(t *testing.T) {
	d := deploy(t, 1, shape{replicas: 1, sentinels: 2, quorum: 1})
	d.master.Kill()
	d.sentinels[1].Kill()
	d.Wait(17 * time.Second)
	d.expectEvent(event.ODown, "the quorum is 1")
	d.expectEvent(event.FailoverAborted, "it has 1 vote, and needs 2 votes (a majority of 2 sentinels)")
	d.expectNote(d.sentinels[0], "twice failover-timeout")
	d.expectNo(event.Promoted)
	d.sentinels[0].Expect("SENTINEL CKQUORUM m",
		"NOQUORUM 1 usable Sentinels. Not enough available Sentinels to reach the majority and authorize a failover")
	d.sentinels[1].Restart()
	d.awaitAgreement(d.master, d.sentinels...)
}

func TestMinorityLearnsOfTheFailoverWhenThePartitionHeals(t *testing.T) {
	d := deploy(t, 1, usual)
	d.Isolate(d.master, d.sentinels[0])
	master := d.awaitAgreement(d.master, d.sentinels[1:]...)
	d.master.Expect("SET lost 1", "OK")
	d.sentinels[0].Expect("SENTINEL GET-MASTER-ADDR-BY-NAME m", "127.0.0.1 30001")
	d.Wait(time.Minute)
	d.Isolate()
	d.awaitFollowing(master, d.master)
	d.master.Expect("GET lost", "(nil)")
	d.sentinels[0].Expect("SENTINEL GET-MASTER-ADDR-BY-NAME m", "127.0.0.1 "+master.Port())
}

func TestOneSentinelsOpinionIsNoQuorum(t *testing.T) {
	d := deploy(t, 1, usual)
	d.Isolate(d.sentinels[0])
	d.Wait(time.Minute)
	d.expectNote(d.sentinels[0], "only n4 thinks so, and the quorum is 2")
	d.expectNo(event.ODown)
}

func TestChoiceSkipsUnfitReplicasAndPrefersTheHigherOffset(t *testing.T) {
	d := deploy(t, 1, shape{replicas: 4, sentinels: 1, quorum: 1})
	d.replicas[0].Expect("CONFIG SET replica-priority 0", "OK")
	d.replicas[1].Freeze()
	d.Wait(10 * time.Second)
	d.master.Expect("CONFIG SET requirepass secret", "OK")
	d.replicas[2].Expect("CLIENT KILL TYPE master", "1")
	d.master.Expect("SET a 1", "OK")
	d.Wait(10 * time.Millisecond)
	d.master.Kill()
	d.awaitAgreement(d.master, d.sentinels...)
	d.expectEvent(event.ReplicaSelected, "picks n5", "is ahead of n4's", "n2 has replica-priority 0", "n3 is down")
}

func TestParallelSyncsPacesTheReplicas(t *testing.T) {
	for limit, together := range map[int]bool{1: false, 2: true} {
		d := deploy(t, 1, shape{replicas: 3, sentinels: 1, quorum: 1, lines: fmt.Sprintln("sentinel parallel-syncs m", limit)})
		d.sentinels[0].Expect("SENTINEL FAILOVER m", "OK")
		d.sentinels[0].Expect("SENTINEL FAILOVER m", "INPROG Failover already in progress")
		d.awaitAgreement(d.master, d.sentinels...)
		if orders := d.Find(event.Repointed, "parallel-syncs"); len(orders) != 2 || (orders[0].At == orders[1].At) != together {
			t.Errorf("with a limit of %d the orders were %v", limit, orders)
		}
	}
}

func TestFailoverTimesOutIfTheChosenReplicaGoesSilent(t *testing.T) {
	d := deploy(t, 1, shape{replicas: 1, sentinels: 1, quorum: 1})
	d.sentinels[0].Expect("SENTINEL FAILOVER m", "OK")
	d.replicas[0].Freeze()
	d.Wait(11 * time.Second)
	d.expectEvent(event.FailoverAborted, "n2 was not seen to become a master within 10 s")
	d.replicas[0].Thaw()
	d.Wait(time.Second)
	d.awaitFollowing(d.master, d.replicas[0])
}

func TestReplicaOfAnotherMasterIsBroughtBack(t *testing.T) {
	d := deploy(t, 1, usual)
	d.replicas[1].Expect("REPLICAOF 127.0.0.1 30002", "OK")
	d.awaitFollowing(d.master, d.replicas[1])
	d.expectEvent(event.Repointed, "it has followed n2 for more than 10 s")
}

func TestOneVoteAnEpochEvenAcrossARestart(t *testing.T) {
	d := deploy(t, 1, shape{sentinels: 1, quorum: 1})
	s, ask := d.sentinels[0], "SENTINEL IS-MASTER-DOWN-BY-ADDR 127.0.0.1 30001 "
	s.Expect(ask+"5 first", "0 first 5")
	s.Expect(ask+"5 second", "0 first 5")
	s.Expect(ask+"4 second", "0 first 5")
	s.Restart()
	s.Expect(ask+"5 second", "0 * 5")
	s.Expect(ask+"6 second", "0 second 6")
}

func TestPasswordIsUsedAndNamedWhenWrong(t *testing.T) {
	d := deploy(t, 1, shape{replicas: 1, sentinels: 1, quorum: 1, option: simtest.Settings(func(s *config.Settings) {
		s.RequirePass, s.Replication.MasterAuth = "two words", "two words"
	})})
	s := d.sentinels[0]
	d.expectEvent(event.SDown, "it wants a password, and auth-pass is not set")
	s.Expect("SENTINEL SET m auth-pass guess", "OK")
	d.Wait(3 * time.Second)
	d.expectNote(s, "the password in auth-pass is wrong")
	s.Expect(`SENTINEL SET m auth-pass "two words"`, "OK")
	s.Restart()
	d.Wait(3 * time.Second)
	d.master.Kill()
	d.awaitAgreement(d.master, s)
}

func TestSentinelThatWasFrozenOnlyWatchesForAWhile(t *testing.T) {
	d := deploy(t, 1, shape{replicas: 1, sentinels: 1, quorum: 1})
	d.sentinels[0].Freeze()
	d.Wait(3 * time.Second)
	d.master.Kill()
	d.sentinels[0].Thaw()
	d.Wait(29 * time.Second)
	d.expectNo(event.SDown)
	d.expectNote(d.sentinels[0], "TILT")
	d.Wait(2 * time.Second)
	d.expectEvent(event.SDown)
}

func TestReplacedSentinelIsNotCountedTwice(t *testing.T) {
	d := deploy(t, 1, usual)
	if err := d.sentinels[2].Files.Replace(fileName, []byte("sentinel monitor m 127.0.0.1 30001 2\n")); err != nil {
		t.Fatal(err)
	}
	d.sentinels[2].Restart()
	d.Wait(5 * time.Second)
	d.sentinels[2].Kill()
	if peers := d.sentinels[0].Status().Sentinel.Groups[0].Sentinels; len(peers) != 2 {
		t.Errorf("peers are %v", peers)
	}
	d.sentinels[0].Expect("SENTINEL RESET m*", "1")
	d.Wait(5 * time.Second)
	d.sentinels[0].Expect("SENTINEL CKQUORUM m", "OK 2 usable Sentinels. Quorum and failover authorization can be reached")
}
