package node_test

import (
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/slotscope/slotscope/engine/internal/config"
	"github.com/slotscope/slotscope/engine/internal/dialect"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/internal/simtest"
	"github.com/slotscope/slotscope/engine/internal/testenv"
)

// A transcript is a list of commands that is sent to a node and to Redis, on
// up to three connections. Everything that comes back must be equal.
//
//	b: SET k 1          send on connection b, not a
//	lua: return 1       short for EVAL "return 1" 0
//	CLIENT UNBLOCK $b   $b is that connection's id
//	CLUSTER FORGET $me  $me is the node's id, in a file named for cluster mode
//	until ok            wait until both say that the cluster is ok
//	redis-7.0: PING     only in that dialect; a file named for Valkey is only in valkey-8
//	~ids CLIENT ID      compare under a relaxation
func TestTranscriptsMatchRedis(t *testing.T) {
	files, err := filepath.Glob("testdata/services/*.txt")
	if err != nil || len(files) == 0 {
		t.Fatal("no transcripts", err)
	}
	for _, file := range files {
		for _, run := range twinRuns(filepath.Base(file)) {
			t.Run(filepath.Base(file)+"/"+run.dialect.String()+"/resp"+run.protocol, func(t *testing.T) {
				t.Parallel()
				text, err := os.ReadFile(file)
				if err != nil {
					t.Fatal(err)
				}
				twins := newTwinServersIn(t, run.dialect, run.protocol, strings.Contains(file, "cluster"))
				for line := range strings.Lines(string(text)) {
					if line = strings.TrimSpace(line); line != "" && line[0] != '#' {
						twins.play(line)
					}
				}
				// Whatever Redis sent and we did not shows up here at the latest.
				for _, name := range twinNames {
					twins.play(name + ": RESET")
				}
			})
		}
	}
}

type twinRun struct {
	dialect  dialect.Dialect
	protocol string
}

// twinRuns says how a file is played. A quick run gives Valkey one protocol.
func twinRuns(file string) (runs []twinRun) {
	if !strings.HasPrefix(file, "valkey") {
		runs = []twinRun{{dialect.Redis70, "2"}, {dialect.Redis70, "3"}}
	}
	if file == "acl_rules.txt" {
		// Rules are listed as Redis 7.0 lists them, in either dialect.
		return runs
	}
	if testenv.Thorough() {
		runs = append(runs, twinRun{dialect.Valkey8, "2"})
	}
	return append(runs, twinRun{dialect.Valkey8, "3"})
}

var (
	nodeIDs        = regexp.MustCompile(`[0-9a-f]{40}`)
	digitRuns      = regexp.MustCompile(`\d+`)
	timesAndPlaces = regexp.MustCompile(`^\d+\.\d{6} |[\d.]+:\d+`)
	deniedCounts   = regexp.MustCompile(`acl_access_denied\S+`)
	// connectionFacts are the fields of CLIENT LIST that describe a socket or a buffer.
	connectionFacts = regexp.MustCompile(`\b(id|addr|laddr|fd|age|idle|qbuf|qbuf-free|argv-mem|multi-mem|rbs|rbp|obl|oll|omem|tot-mem|events|tot-net-in|tot-net-out|tot-cmds)=\S*`)
)

// transcriptRelaxations are the ways in which a reply may differ from Redis's.
var transcriptRelaxations = map[string]func(*resp.Value){
	// Ids and times belong to one server.
	"ids": func(v *resp.Value) {
		v.Int, v.Str = 0, digitRuns.ReplaceAllString(nodeIDs.ReplaceAllString(v.Str, "0"), "0")
	},
	// Redis lists these in the order of a hash table.
	"order": func(v *resp.Value) {
		slices.SortFunc(v.Items, func(a, b resp.Value) int { return strings.Compare(a.Text(), b.Text()) })
	},
	// What MONITOR and SLOWLOG say of when, how long and from where.
	"places": func(v *resp.Value) {
		if v.Str = connectionFacts.ReplaceAllString(timesAndPlaces.ReplaceAllString(v.Str, ""), "$1="); len(v.Items) == 6 && v.Items[3].IsAggregate() {
			v.Items[1].Int, v.Items[2].Int = 0, 0
		}
	},
	// Redis describes a user's commands in that order too.
	"rules": func(v *resp.Value) {
		v.Str = strings.Join(slices.Sorted(strings.FieldsSeq(strings.NewReplacer("(", " ( ", ")", " ) ").Replace(v.Str))), " ")
	},
	// Of ACL LOG: the times, and the sockets of its clients.
	"log": func(v *resp.Value) {
		if v.Str = connectionFacts.ReplaceAllString(v.Str, "$1="); strings.Trim(v.Str, "0123456789.") == "" {
			v.Str = ""
		}
		v.Int = min(v.Int, 1e9)
	},
	// Of INFO: all but the counts of refusals.
	"denied":  func(v *resp.Value) { v.Str = strings.Join(deniedCounts.FindAllString(v.Str, -1), " ") },
	"sockets": func(v *resp.Value) { v.Str = connectionFacts.ReplaceAllString(v.Str, "$1=") },
	// A simulated command takes no time.
	"cpu": func(v *resp.Value) {
		if len(v.Items) > 3 && v.Items[2].Str == "cpu-usec" {
			v.Items[3].Int = 0
		}
	},
	// Help, reports, and the messages of Lua's compiler and runtime are in other words.
	"wording": func(v *resp.Value) {
		code := ""
		if v.Type == resp.TypeError {
			code = resp.Error(v.Str).Code()
		}
		*v = resp.Value{Type: v.Type, Str: code}
	},
}

var twinNames = []string{"a", "b", "c"}

type twinServers struct {
	t      *testing.T
	world  *simtest.World
	server *simtest.Server
	// watcher is a connection to Redis that the transcript does not use.
	watcher          *testenv.Conn
	ours             map[string]*simtest.Conn
	theirs           map[string]*testenv.Conn
	ourIDs, theirIDs []string
}

func newTwinServers(t *testing.T, protocol string, clustered bool) *twinServers {
	return newTwinServersIn(t, dialect.Redis70, protocol, clustered)
}

func newTwinServersIn(t *testing.T, d dialect.Dialect, protocol string, clustered bool) *twinServers {
	redis := testenv.Real(t, d, "--enable-debug-command", "yes", "--cluster-enabled", map[bool]string{true: "yes", false: "no"}[clustered])
	s := &twinServers{t: t, world: simtest.New(t, 1), ours: map[string]*simtest.Conn{}, theirs: map[string]*testenv.Conn{}}
	s.server = s.world.Start(simtest.Settings(func(s *config.Settings) {
		s.SetDialect(d)
		s.EnableDebugCommand, s.Cluster.Enabled = "yes", clustered
	}))
	s.server.Call("PING")
	s.watcher = testenv.Dial(t, redis.Addr)
	if clustered {
		s.ourIDs, s.theirIDs = []string{"$me", s.server.ID()}, []string{"$me", s.watcher.Must("CLUSTER", "MYID").Str}
	}
	for _, name := range twinNames {
		ours, theirs := s.server.Connect(), testenv.Dial(t, redis.Addr)
		ours.Call("HELLO", protocol)
		theirs.Must("HELLO", protocol)
		s.ours[name], s.theirs[name] = ours, theirs
		s.ourIDs = append(s.ourIDs, "$"+name, ours.Call("CLIENT", "ID").Text())
		s.theirIDs = append(s.theirIDs, "$"+name, theirs.Must("CLIENT", "ID").Text())
	}
	return s
}

func (s *twinServers) words(line string, ids []string) []string {
	if source, ok := strings.CutPrefix(line, "lua: "); ok {
		return []string{"EVAL", source, "0"}
	}
	words, err := resp.SplitWords(strings.NewReplacer(ids...).Replace(line))
	if err != nil {
		s.t.Fatalf("%s: %v", line, err)
	}
	return words
}

func (s *twinServers) play(line string) {
	if name, rest, _ := strings.Cut(line, ": "); slices.Contains(dialect.Names(), name) {
		if name == s.server.Settings().Dialect.String() {
			s.play(rest)
		}
		return
	}
	if line == "until ok" {
		s.world.Until("the cluster is ok", time.Minute, func() bool { return s.server.Status().Cluster.OK })
		testenv.Eventually(s.t, func() error {
			if info := s.watcher.Must("CLUSTER", "INFO").Str; !strings.Contains(info, "cluster_state:ok") {
				return fmt.Errorf("Redis says %s", info)
			}
			return nil
		})
		return
	}
	command, sender, relax := line, "a", func(*resp.Value) {}
	if command[0] == '~' {
		var name string
		name, command, _ = strings.Cut(command[1:], " ")
		relax = transcriptRelaxations[name]
	}
	if command[1] == ':' {
		sender, command = command[:1], command[3:]
	}
	s.ours[sender].Post(s.words(command, s.ourIDs)...)
	s.theirs[sender].Send(s.words(command, s.theirIDs)...)
	s.world.Wait(50 * time.Millisecond)
	if len(s.ours[sender].Replies) == 0 {
		s.awaitBlocked()
	}
	for _, name := range twinNames {
		for len(s.ours[name].Replies) > 0 {
			got, want := s.ours[name].Next(), s.theirs[name].Receive()
			relaxAll(&got, relax)
			relaxAll(&want, relax)
			if !reflect.DeepEqual(got, want) {
				s.t.Errorf("%s\non %s, ours: %c %q\n     Redis: %c %q", line, name, got.Type, got.Text(), want.Type, want.Text())
			}
		}
	}
}

// awaitBlocked lets Redis get as far as we have with a command that has no reply yet.
func (s *twinServers) awaitBlocked() {
	want := resp.InfoFields(s.server.Call("INFO", "clients").Str)["blocked_clients"]
	testenv.Eventually(s.t, func() error {
		if got := resp.InfoFields(s.watcher.Must("INFO", "clients").Str)["blocked_clients"]; got != want {
			return fmt.Errorf("Redis has %s blocked clients, and we have %s", got, want)
		}
		return nil
	})
}

func relaxAll(v *resp.Value, relax func(*resp.Value)) {
	for i := range v.Items {
		relaxAll(&v.Items[i], relax)
	}
	relax(v)
}

// Relaxations: the tips about nondeterminism, and the notes on keys. An ACL
// category or a key's flags that differ are mended in spec/categories.go or spec/keyuse.go.
func TestCommandTableMatchesRedis(t *testing.T) {
	for _, d := range dialect.All() {
		t.Run(d.String(), func(t *testing.T) { compareCommandTables(t, d) })
	}
}

func compareCommandTables(t *testing.T, d dialect.Dialect) {
	redis := testenv.Dial(t, testenv.Real(t, d).Addr)
	server := simtest.New(t, 1).Start(simtest.Settings(func(s *config.Settings) { s.SetDialect(d) }))
	essence := func(entry resp.Value) string {
		var tips, specs []string
		for _, tip := range entry.Items[7].Strings() {
			if strings.Contains(tip, "_policy:") {
				tips = append(tips, tip)
			}
		}
		for _, keys := range entry.Items[8].Items {
			if keys.Items[0].Str == "notes" {
				keys.Items = keys.Items[2:]
			}
			specs = append(specs, keys.Text())
		}
		for _, field := range entry.Items {
			specs = append(specs, string(field.Type))
		}
		return fmt.Sprint(resp.Value{Type: resp.TypeArray, Items: entry.Items[:7]}.Text(), tips, specs)
	}
	for _, protocol := range []string{"2", "3"} {
		redis.Must("HELLO", protocol)
		server.Call("HELLO", protocol)
		for _, name := range server.Call("COMMAND", "LIST").Strings() {
			if slices.Contains([]string{"cluster|migrateslots", "cluster|getslotmigrations", "cluster|cancelslotmigrations", "cluster|importslots"}, name) {
				continue
			}
			got, want := server.Call("COMMAND", "INFO", name).Items[0], redis.Must("COMMAND", "INFO", name).Items[0]
			switch {
			case want.Type == resp.TypeNull:
				t.Errorf("Redis has no command %s", name)
			case d == dialect.Valkey8 && name == "sinterstore":
				// Its destination is flagged OW there, and RW here; an ACL makes no difference between them.
			case essence(got) != essence(want):
				t.Errorf("RESP%s\n ours: %s\nRedis: %s", protocol, essence(got), essence(want))
			}
		}
	}
}
