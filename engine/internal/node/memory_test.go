package node_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/slotscope/slotscope/engine/internal/config"
	"github.com/slotscope/slotscope/engine/internal/event"
	"github.com/slotscope/slotscope/engine/internal/node"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/internal/simtest"
)

func infoNumber(s *simtest.Server, field string) int {
	n, _ := strconv.Atoi(resp.InfoFields(s.Call("INFO").Str)[field])
	return n
}

// each runs a command for the numbers 100 to 199, which stand in for #.
func each(s *simtest.Server, command string) {
	words := "'" + strings.ReplaceAll(strings.ReplaceAll(command, " ", "','"), "#", "'..i..'") + "'"
	s.Call("EVAL", "for i = 100, 199 do redis.call("+words+") end", "0")
}

// survivors fills a node with four kinds of key, and has it evict a quarter of them.
func survivors(t *testing.T, seed uint64, policy string) (keys []string) {
	w := simtest.New(t, seed)
	s := w.Start()
	s.Expect("CONFIG SET maxmemory-policy "+policy, "OK")
	each(s, "SET kept:# v")
	each(s, "SET idle:# v EX 9000")
	for range 10 {
		each(s, "GET kept:#")
		each(s, "GET idle:#")
	}
	w.Wait(5 * time.Second)
	each(s, "SET rare:# v EX 9000")
	each(s, "SET soon:# v EX 1000")
	each(s, "GET soon:#")
	each(s, "GET kept:#")
	limit := node.EmptyBytes + (infoNumber(s, "used_memory")-node.EmptyBytes)*3/4
	s.Expect(fmt.Sprint("CONFIG SET maxmemory ", limit), "OK")
	if used, evicted := infoNumber(s, "used_memory"), infoNumber(s, "evicted_keys"); used != limit || evicted != 100 {
		t.Errorf("%s: %d of %d bytes are used after %d evictions", policy, used, limit, evicted)
	}
	return s.Call("KEYS", "*").Strings()
}

func TestEachPolicyEvictsItsOwnKindOfKey(t *testing.T) {
	for policy, victim := range map[string]string{
		"allkeys-lru": "idle", "volatile-lru": "idle", "allkeys-lfu": "rare", "volatile-lfu": "rare", "volatile-ttl": "soon",
		"allkeys-random": "", "volatile-random": "",
	} {
		keys := survivors(t, 1, policy)
		for _, kind := range []string{"kept", "idle", "rare", "soon"} {
			least, most := 0, 30
			switch {
			case kind == "kept" && strings.HasPrefix(policy, "volatile"):
				most = 0
			case kind == victim:
				least, most = 70, 100
			case victim == "":
				least, most = 10, 50
			}
			if gone := 100 - strings.Count(strings.Join(keys, " "), kind); gone < least || gone > most {
				t.Errorf("%s evicted %d of the %s keys, want %d to %d", policy, gone, kind, least, most)
			}
		}
	}
}

func TestTheSeedDecidesWhatIsEvicted(t *testing.T) {
	keys := survivors(t, 1, "allkeys-lru")
	if !slices.Equal(keys, survivors(t, 1, "allkeys-lru")) || slices.Equal(keys, survivors(t, 2, "allkeys-lru")) {
		t.Error("one seed should keep the same keys, and another others")
	}
}

func TestFrequencyGrowsSlowlyAndDecays(t *testing.T) {
	w := simtest.New(t, 1)
	s := w.Start()
	s.Expect("CONFIG SET maxmemory-policy allkeys-lfu", "OK")
	s.Call("SET", "k", "v")
	s.Call("EVAL", "for i = 1, 1000 do redis.call('get', 'k') end", "0")
	// Redis comes to about 19.
	before := s.Call("OBJECT", "FREQ", "k").Int
	w.Wait(3 * time.Minute)
	if after := s.Call("OBJECT", "FREQ", "k").Int; before < 14 || before > 25 || after != before-3 {
		t.Errorf("1,000 uses count as %d, and three minutes later as %d", before, after)
	}
}

func TestAReplicaLeavesEvictionToItsMaster(t *testing.T) {
	w := simtest.New(t, 1)
	servers := w.Form(1, 1)
	master, replica := servers[0], servers[1]
	replica.Expect("CONFIG SET maxmemory 1 maxmemory-policy allkeys-random", "OK")
	each(master, "SET {a}# v")
	master.Expect("WAIT 1 0", "1")
	replica.Expect("DBSIZE", "100")

	master.Expect(fmt.Sprint("CONFIG SET maxmemory-policy allkeys-lru maxmemory ", node.EmptyBytes+40*120), "OK")
	master.Expect("DBSIZE", "40")
	w.Until("the replica has the same keys", time.Second, func() bool { return replica.DataDigest() == master.DataDigest() })
	if evicted, told := infoNumber(replica, "evicted_keys"), w.Find(event.Evicting); evicted != 0 || len(told) != 1 {
		t.Errorf("the replica evicted %d keys, and these were told: %v", evicted, told)
	}

	replica.Expect("CONFIG SET replica-ignore-maxmemory no", "OK")
	replica.Expect("DBSIZE", "0")
	master.Expect("DBSIZE", "40")
}

func TestAPauseHoldsEvictionBack(t *testing.T) {
	s := simtest.New(t, 1).Start()
	s.Call("SET", "k", "v")
	s.Expect("CLIENT PAUSE 10000 WRITE", "OK")
	s.Expect("CONFIG SET maxmemory 1 maxmemory-policy allkeys-lru", "OK")
	s.Expect("GET k", "v")
	s.Expect("CLIENT UNPAUSE", "OK")
	s.Expect("DBSIZE", "0")
}

func TestAFullNodeSaysSoOnce(t *testing.T) {
	w := simtest.New(t, 1)
	s := w.Start()
	s.Expect("CONFIG SET maxmemory 100kb", "OK")
	for range 3 {
		s.Expect("SETRANGE big 100000 x", "100001")
		wantPrefix(t, s.Call("SET", "k", "v"), "OOM command not allowed")
		s.Expect("DEL big", "1")
	}
	w.Wait(6 * time.Second)
	if full, freed := w.Find(event.MemoryFull, "161.77K", "100.00K", "noeviction"), w.Find(event.MemoryFreed); len(full) != 1 || len(freed) != 1 {
		t.Errorf("full: %v; freed: %v", full, freed)
	}
}

// A command that changed a value and did not say so would leave its key at the old size.
func TestUsedMemoryIsThatOfTheSameKeysLoadedAfresh(t *testing.T) {
	s := simtest.New(t, 1).Start(simtest.Settings(func(s *config.Settings) { s.EnableDebugCommand = "yes" }))
	templates, random := readTemplates(t, templateFile), rand.New(rand.NewPCG(7, 0))
	for step := range 4000 {
		line := templates[random.IntN(len(templates))]
		if line[0] == '~' {
			_, line, _ = strings.Cut(line, " ")
		}
		words, _ := resp.SplitWords(fillTemplate(random, line))
		if s.Call(words...); step%20 == 0 {
			kept := s.Status().Memory.Used
			if s.Expect("DEBUG RELOAD", "OK"); s.Status().Memory.Used != kept {
				t.Fatalf("by step %d it was kept at %d, and is %d after a reload", step, kept, s.Status().Memory.Used)
			}
		}
	}
}
