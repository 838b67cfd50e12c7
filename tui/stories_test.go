package tui

import (
	"fmt"
	"strings"
	"testing"
)

// Each story is told at 80×24 with the log hidden, and read off the screen.

const sixNodes = "cluster masters=3 replicas=1 node-timeout=2s\n"

// over checks that one text is above another, and starts within some cells of it.
func (m *model) over(t *testing.T, upper, lower string, within int) {
	t.Helper()
	x1, y1 := m.find(t, upper)
	if x2, y2 := m.find(t, lower); y1 >= y2 || max(x1-x2, x2-x1) > within {
		t.Errorf("%q is not over %q:\n%s", upper, lower, m.screen())
	}
}

func TestAKeyFindsItsNode(t *testing.T) {
	m := start(t, 80, 24, sixNodes)
	m.do("1s")
	m.enter("SET {user:1}:cart pen")
	m.expect(t, "SET {user:1}:cart")
	m.expectNo(t, "→ slot")
	m.watch(t, "{user:1}:cart → CRC16 27162 → slot 10778")
	m.watch(t, "▼{user:1}:cart")
	m.watch(t, "1 SET {user:1}:cart", "10778")
	m.expectNo(t, "▸{user:1}:cart")
	m.watch(t, "2 OK", "copy", "is copied to n5")
	m.over(t, "n2 master", "▸{user:1}:cart", 2)
	if strings.Count(m.screen(), "▸{user:1}:cart") != 2 {
		t.Errorf("the master and its replica do not both have it:\n%s", m.screen())
	}
}

func TestKeysFallOnTwoTicksOrWithATagOnOne(t *testing.T) {
	m := start(t, 80, 24, sixNodes)
	m.do("1s")
	m.enter("MSET foo 1 bar 2")
	m.watch(t, "2 CROSSSLOT", "▼5061", "▼12182", "← (error) CROSSSLOT")
	m.enter("MSET {bar}a 1 {bar}b 2")
	m.watch(t, "2 OK", "▼5061 ×2")
	m.expectNo(t, "12182")
	m.enter("fill 900 {shop}:%d")
	m.watch(t, "{shop}: 900 keys")
}

func TestRedirectsAreNumberedAndAStaleMapShows(t *testing.T) {
	m := start(t, 80, 24, sixNodes+"> SET bar 1\nreshard slots 5061 to n2")
	m.do("5s")
	m.expect(t, "▄!▄", "map is stale for 1 slot")
	m.enter("GET bar")
	m.watch(t, `← "1"`)
	m.do("30s")
	m.expect(t, "1 GET bar → 2 MOVED n2", "3 GET bar", `4 "1"`)
	m.expectNo(t, "is stale")
	m.enter("n6> GET bar")
	m.watch(t, "1 GET bar", "2 MOVED n2", "← (error) MOVED")
	m.expectNo(t, "3 GET")
}

func TestAReshardShowsTheOpenSlotAndItsKeys(t *testing.T) {
	m := start(t, 80, 24, sixNodes+`> MSET {shop}:gone apple {shop}:here pear
n2> CLUSTER SETSLOT 3808 IMPORTING $n1
n1> CLUSTER SETSLOT 3808 MIGRATING $n2`)
	m.do("1s")
	m.enter("n1> MIGRATE 127.0.0.1 $n2.port {shop}:gone 0 5000")
	m.watch(t, "crosses from n1 to n2", " MIGRATE {shop}:gone ")
	m.watch(t, "← OK")
	m.enter("GET {shop}:gone")
	m.watch(t, "MOVING", "3808 moving", "2 ASK n2", "3 ASKING, GET", `← "apple"`, "{shop}:gone (gone)", "migrating", "importing")
	m.over(t, "n2 master", "▸{shop}:gone", 2)
	m.enter("fix")
	m.watch(t, " OK ")
	m.enter("reshard slots 0-2999 to n3 pace=0ms")
	m.do("60s")
	m.over(t, "n3█", "n1 master", 8)
}

func TestAnAtomicMigrationIsDrawnPhaseByPhase(t *testing.T) {
	m := start(t, 80, 24, sixNodes+"fill 12 {shop}:%d\nfill 12 {b}:%d")
	m.do("1s")
	m.enter("reshard 4000 from n1 to n2 method=atomic batch=6 pace=500ms")
	for _, texts := range [][]string{
		{"MOVING", "still the owner", " copy {b}:", "slots → n2"}, {"12 keys hidden", "◦{b}:", "copied 12 of 24"},
		{"writes paused", " last writes "}, {"n1 lets go", " take the slots "}, {"n2 takes all of the slots at once"}, {"n1 deletes its copy"},
		{"Reshard done"},
	} {
		m.watch(t, texts...)
	}
	m.expectNo(t, "hidden")
}

func TestAFailoverIsToldInOrder(t *testing.T) {
	m := start(t, 80, 24, "")
	m.do("k")
	for _, texts := range [][]string{
		{"n1 killed", "n1 down"}, {"n1 silent ■"}, {"●○ 1/2 suspicions"}, {" PFAIL n1 "}, {"killed · FAIL", "─ FAIL"}, {"election: "},
		{"n4 candidate", "○○ 0 votes, 2 needed", "vote for me"}, {"●○ 1 vote, 2 needed", "voted for n4", " vote "},
	} {
		m.watch(t, texts...)
		m.expectNo(t, "n4 master")
	}
	m.watch(t, "n4 master", "●● 2 votes, 2 needed")
	m.over(t, "n4 master", "n1 killed", 0)
}

func TestWritesPileUpBehindAWallAndAreStruckOut(t *testing.T) {
	m := start(t, 80, 24, sixNodes+"traffic on rate=20 writes=100% pattern={b}%d")
	m.do("1s")
	m.enter("partition n1,app | rest")
	m.watch(t, "╍ partition ╍", "n1 cut off", "→ OK", "!{b}", "writes that no")
	m.over(t, " app ", "n1 cut off", 2)
	m.watch(t, "n4 master")
	m.enter("heal")
	m.watch(t, "✕{b}")
	lost := fmt.Sprint(m.view.Totals.Lost, " writes lost")
	m.do("1m", "esc", "9")
	if header, rest, _ := strings.Cut(m.screen(), "\n"); !strings.Contains(header, lost) || !strings.Contains(rest, "s "+lost) {
		t.Errorf("the header and the log do not both say %q:\n%s", lost, m.screen())
	}
}

func TestOtherShapesAndSizesTellTheSameStory(t *testing.T) {
	for scenario, texts := range map[string][][]string{
		"sentinel down-after=2s":                                   {{"s1 sentinel", "n1 silent"}, {"is it down?"}, {"ODOWN"}, {"REPLICAOF NO ONE"}, {"is the master now"}},
		"replication replicas=2":                                   {{"n1 killed", "n2 replica", "n3 replica", "not in sync"}},
		sixNodes + "machine a n1,n5\nmachine b n2,n4":              {{"n1 killed @a", "n5 replica @a"}, {"is the master now"}},
		"cluster masters=15 replicas=1 node-timeout=2s\nfill 1000": {{"n1 killed", "more shards", "■n15"}, {"/8 votes", "vote ×"}, {"n16 master"}},
	} {
		m := start(t, 80, 24, scenario)
		m.do("3s", "k")
		for _, together := range texts {
			m.watch(t, together...)
		}
	}
}
