package node_test

import (
	"bytes"
	"maps"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/slotscope/slotscope/engine/internal/command/usage"
	"github.com/slotscope/slotscope/engine/internal/config"
	"github.com/slotscope/slotscope/engine/internal/event"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/internal/simtest"
	"github.com/slotscope/slotscope/engine/internal/testenv"
)

var watched = simtest.Settings(func(s *config.Settings) {
	s.EnableDebugCommand, s.Watch.LatencyThresholdMs = "yes", 100
	_ = s.Set("notify-keyspace-events", "EAn")
})

// eventsOf subscribes to a node's notifications, and returns a function that takes those so far.
func eventsOf(w *simtest.World, s *simtest.Server) func() string {
	c := s.Connect()
	c.Call("PSUBSCRIBE", "__keyevent@0__:*")
	return func() string {
		var events []string
		for w.Wait(time.Second); len(c.Replies) > 0; {
			message := c.Next().Strings()
			events = append(events, strings.TrimPrefix(message[2], "__keyevent@0__:")+" "+message[3])
		}
		return strings.Join(events, ", ")
	}
}

func TestEachNodeAnnouncesOnlyItsOwnKeysAndAReplicaSeesExpiryAsADelete(t *testing.T) {
	w := simtest.New(t, 1)
	servers := w.Form(2, 1, watched)
	var heard []func() string
	for _, s := range servers {
		heard = append(heard, eventsOf(w, s))
	}
	servers[0].Expect("SET b 1 PX 300", "OK")
	var got []string
	for _, events := range heard {
		got = append(got, events())
	}
	if slices.Sort(got[1:]); !slices.Equal(got, []string{"new b, set b, expire b, expired b", "", "", "new b, set b, expire b, del b"}) {
		t.Errorf("%q", got)
	}
}

func TestAMigratedKeyIsDeletedHereAndRestoredThereAndItsTimeIsLogged(t *testing.T) {
	w := simtest.New(t, 1)
	from, to := w.Start(watched), w.Start(watched)
	from.Expect("SET k 1", "OK")
	left, came := eventsOf(w, from), eventsOf(w, to)
	to.Connect().Post("DEBUG", "SLEEP", "0.5")
	w.Wait(100 * time.Millisecond)
	from.Expect("MIGRATE "+to.Addr.IP+" "+to.Port()+" k 0 5000", "OK")
	if got := left() + "; " + came(); got != "del k; new k, restore k" {
		t.Error(got)
	}
	log := from.Call("SLOWLOG", "GET").Items
	if len(log) != 1 || log[0].Items[3].Items[0].Str != "MIGRATE" || log[0].Items[2].Int/100_000 != 4 {
		t.Errorf("the slow log is %v", log)
	}
}

func TestEvictionIsAnnounced(t *testing.T) {
	w := simtest.New(t, 1)
	s := w.Start(watched)
	s.Expect("SET k 1", "OK")
	events := eventsOf(w, s)
	s.Expect("CONFIG SET maxmemory-policy allkeys-random maxmemory 1", "OK")
	if s.Call("PING"); events() != "evicted k" {
		t.Error("no event")
	}
}

// Redis 7.0 puts the message inside the reply, which no client can read.
func TestASubscribersOwnEventFollowsItsReply(t *testing.T) {
	c := simtest.New(t, 1).Start().Connect()
	c.Call("HELLO", "3")
	c.Expect("CONFIG SET notify-keyspace-events Em", "OK")
	c.Call("SUBSCRIBE", "__keyevent@0__:keymiss")
	c.Expect("MGET k", "(nil)")
	if got := c.Next().Text(); got != "message __keyevent@0__:keymiss k" {
		t.Error(got)
	}
}

func TestOnlySimulatedTimeIsSlow(t *testing.T) {
	s := simtest.New(t, 1).Start(watched)
	for _, command := range []string{"DEBUG POPULATE 20000", "MULTI", "DEBUG SLEEP 0.25", "DEBUG SLEEP 0.05", "EXEC", "KEYS *"} {
		s.Call(strings.Fields(command)...)
	}
	log := s.Call("SLOWLOG", "GET").Items
	if len(log) != 2 || log[0].Items[2].Int != 50_000 || log[1].Items[2].Int != 250_000 {
		t.Errorf("the slow log is %v", log)
	}
	if got := s.Call("LATENCY", "LATEST").Items; len(got) != 1 || got[0].Items[0].Str != "command" || got[0].Items[3].Int != 250 {
		t.Errorf("the spikes are %v", got)
	}
	info := resp.InfoFields(s.Call("INFO", "all").Str)
	if got := info["cmdstat_exec"] + " " + info["latency_percentiles_usec_debug"]; !strings.HasPrefix(got, "calls=1,usec=300000,usec_per_call=300000.00,") ||
		!strings.HasSuffix(got, " p50=48234.496,p99=243269.632,p99.9=243269.632") {
		t.Error(got)
	}
}

func TestEveryPipelinedCommandIsInItsHistogram(t *testing.T) {
	s := simtest.New(t, 1).Start()
	s.Call("SET", "big", strings.Repeat("x", 5000))
	c := s.Connect()
	// The last command is cut short, and so cannot end the lap.
	c.Send(append(bytes.Repeat([]byte("GET a\r\nGET big\r\nINCR n\r\nINCR n\r\n"), 50), "GET"...))
	for range 200 {
		c.Next()
	}
	if got := s.Call("LATENCY", "HISTOGRAM", "get", "incr").Text(); got != "get calls 100 histogram_usec 1 100 incr calls 100 histogram_usec 1 100" {
		t.Error(got)
	}
}

func TestAReplicasMonitorSeesTheStreamAndItsBytesAreCounted(t *testing.T) {
	w, master, replica := masterAndReplica(t)
	c := replica.Connect()
	c.Expect("MONITOR", "OK")
	master.Expect("INCRBYFLOAT a 1.5", "2.5")
	awaitCopies(w, master, replica)
	w.Wait(10 * time.Millisecond)
	if got := c.Replies[len(c.Replies)-1].Str; !strings.HasSuffix(got, " [0 "+master.Addr.String()+`] "SET" "a" "2.5" "KEEPTTL"`) {
		t.Error(got)
	}
	count := func(s *simtest.Server, name string) int {
		n, _ := strconv.Atoi(resp.InfoFields(s.Call("INFO", "stats").Str)[name])
		return n
	}
	// What was sent also has the lines around the snapshot.
	if sent, got := count(master, "total_net_repl_output_bytes"), count(replica, "total_net_repl_input_bytes"); got < 100 || sent < got || sent > got+200 {
		t.Errorf("%d bytes were sent, and %d received", sent, got)
	}
}

func TestInfoCountsClientsAndWhatTheyHold(t *testing.T) {
	w := simtest.New(t, 1)
	s := w.Form(3, 0)[0]
	s.Connect().Post("BLPOP", "b", "100")
	s.Connect().Post("BLPOP", "b", "0")
	s.Connect().Expect("CLIENT TRACKING ON BCAST PREFIX x PREFIX y", "OK")
	s.Expect("CLIENT TRACKING ON", "OK")
	s.Call("MGET", "{b}1", "{b}2", "{b}3")
	s.Call("ECHO", strings.Repeat("x", 1000))
	for name, want := range map[string]string{
		"clients_in_timeout_table": "1", "cluster_connections": "4", "tracking_total_items": "3", "tracking_total_prefixes": "2",
		"client_recent_max_input_buffer": "1023", "rdb_last_bgsave_time_sec": "-1",
	} {
		expectInfoField(t, s, name, want)
	}
	s.Call("BGSAVE")
	w.Wait(9 * time.Second)
	expectInfoField(t, s, "client_recent_max_input_buffer", "14")
	expectInfoField(t, s, "rdb_last_bgsave_time_sec", "0")
}

func TestInfoHasNoFieldThatRedisLacksAndEachInRedissSection(t *testing.T) {
	redis, s := testenv.Dial(t, testenv.Redis(t).Addr), simtest.New(t, 1).Start()
	for _, section := range strings.Fields("server clients persistence stats replication cpu") {
		theirs := resp.InfoFields(redis.Must("INFO", section).Str)
		for _, name := range slices.Sorted(maps.Keys(resp.InfoFields(s.Call("INFO", section).Str))) {
			if _, found := theirs[name]; !found && name != "server_name" {
				t.Errorf("Redis has no %s in %s", name, section)
			}
		}
	}
}

func TestEveryCommandThatTakesArgumentsHasItsUsage(t *testing.T) {
	for _, d := range []string{"redis-7.0", "valkey-8"} {
		s := simtest.New(t, 1).Start(simtest.Settings(func(s *config.Settings) { _ = s.Set("dialect", d) }))
		for _, name := range s.Call("COMMAND", "LIST").Strings() {
			entry := s.Call("COMMAND", "INFO", name).Items[0]
			takesNone := entry.Items[1].Int == int64(1+strings.Count(name, "|")) || len(entry.Items[9].Items) > 0 || name == "quit"
			if takesNone != (len(usage.Of(name)) == 0) {
				t.Errorf("%s has arity %d, and in command/usage/usage.txt %q", name, entry.Items[1].Int, usage.Of(name))
			}
		}
	}
}

func TestATLSClientIsTurnedAwayAtOnce(t *testing.T) {
	w := simtest.New(t, 1)
	c := w.Start().Connect()
	c.Send([]byte("\x16\x03\x01\x00\xc8\x01\x00"))
	if got := c.Next().Text(); !strings.Contains(got, "does not support TLS") {
		t.Error(got)
	}
	w.Until("the connection is closed", time.Second, func() bool { return c.Gone })
	expectEvents(t, w, 1, event.LimitReached, "TLS")
}
