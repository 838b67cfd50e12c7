package node_test

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/slotscope/slotscope/engine/internal/config"
	"github.com/slotscope/slotscope/engine/internal/dialect"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/internal/simtest"
	"github.com/slotscope/slotscope/engine/internal/testenv"
)

var streamSeeds = flag.Int("stream-seeds", 4, "how many runs of random stream commands to compare")

// withoutStreamTimes blanks the times in XINFO and XPENDING, but for the -1 that means never.
func withoutStreamTimes(v *resp.Value) {
	for i := 1; i < len(v.Items); i++ {
		named := slices.Contains([]string{"idle", "inactive", "seen-time", "active-time"}, v.Items[i-1].Str)
		// A pending entry is its ID, perhaps its owner, a time and a count.
		ofPending := i == len(v.Items)-2 && i <= 2 && v.Items[i+1].Type == resp.TypeInt
		if (named || ofPending) && v.Items[i].Int != -1 {
			v.Items[i].Int = 0
		}
	}
}

// streamDice fills the holes of streams.txt. Its IDs rise, so that most lie near a stream's end.
type streamDice struct {
	*rand.Rand
	ms int
}

var streamPools = map[string][]string{
	"<stream>":   {"x1", "x1", "x1", "x1", "x1", "x2", "x2", "word", "none"},
	"<group>":    {"g", "g", "g", "g", "h", "streams"},
	"<consumer>": {"alice", "bob", `""`},
	"<pairs>":    {"f v", "f 12 g -5000", "f " + strings.Repeat("long", 20), `7 70000 "" 9000000000 f 007`, "f v f " + strings.Repeat("y", 130)},
	"<odd>":      {"0", "0-0", "-", "+", "x", "1-", "-1", "1--1", "1-2-3", `""`, `" 3"`, "+2-+0", "007", "18446744073709551616", "$", ">"},
	"<edge>":     {"-", "+", "<near>", "<near>", "(<near>", "<odd>", "(<odd>", "(18446744073709551615-18446744073709551615"},
	"<from>":     {"0", "<near>", "<near>", "$", ">", "+", "<odd>", "18446744073709551615-18446744073709551615"},
}

func (d *streamDice) fill(template string) string {
	// The holes that are ours are hidden from fillTemplate, and may hold more of them.
	line := fillTemplate(d.Rand, holes.ReplaceAllStringFunc(template, func(hole string) string {
		if pools[hole[1:len(hole)-1]] != nil {
			return hole
		}
		return "<!" + hole[1:]
	}))
	for line = strings.ReplaceAll(line, "<!", "<"); holes.MatchString(line); {
		line = holes.ReplaceAllStringFunc(line, func(hole string) string {
			switch hole {
			case "<rising>":
				d.ms += d.IntN(2)
				return strconv.Itoa(d.ms) + []string{"-*", "-*", "-*", "", "-1"}[d.IntN(5)]
			case "<near>":
				return strconv.Itoa(max(0, d.ms-d.IntN(8))) + []string{"", "-0", "-1"}[d.IntN(3)]
			}
			return streamPools[hole][d.IntN(len(streamPools[hole]))]
		})
	}
	return line
}

// streamTwins is a node and the real server of its dialect, with nodes so small that every kind of boundary is met.
type streamTwins struct {
	t      *testing.T
	ours   *simtest.Server
	real   *testenv.Server
	theirs *testenv.Conn
}

func (s streamTwins) same(command ...string) resp.Value {
	got, want := s.ours.Call(command...), s.theirs.Do(command...)
	relaxAll(&got, withoutStreamTimes)
	if relaxAll(&want, withoutStreamTimes); !reflect.DeepEqual(got, want) {
		s.t.Fatalf("%s\n  ours: %c %q\ntheirs: %c %q", resp.JoinWords(command), got.Type, got.Text(), want.Type, want.Text())
	}
	return got
}

// swap gives each the other's copy of a key.
func (s streamTwins) swap(key string) {
	ours, theirs := s.ours.Call("DUMP", key), s.theirs.Must("DUMP", key)
	if ours.Type == resp.TypeBulk {
		if err := s.ours.Call("RESTORE", key, "0", theirs.Str, "REPLACE").Err(); err != nil {
			s.t.Fatal(err)
		}
		s.theirs.Must("RESTORE", key, "0", ours.Str, "REPLACE")
	}
}

var unequalInLogs = regexp.MustCompile(`(TIME) \d+|(RESTORE) .*|-0\b`)

// logged lists the commands in an append-only file, less their times, their payloads and the -0 that an ID may omit.
func logged(file []byte) (lines []string) {
	for len(file) > 0 {
		command, _ := resp.ParseReply(file)
		words := command.Strings()
		file = file[len(resp.AppendCommand(nil, words...)):]
		lines = append(lines, unequalInLogs.ReplaceAllString(resp.JoinWords(words), "$1$2"))
	}
	return lines
}

func (s streamTwins) compareLogs() {
	const name = "appendonlydir/appendonly.aof.1.incr.aof"
	ourFile, _ := s.ours.Files.Read(name)
	theirFile, err := os.ReadFile(filepath.Join(s.real.Dir, name))
	got, want := append(logged(ourFile), "the end"), append(logged(theirFile), "the end")
	if err != nil || len(want) < 100 {
		s.t.Fatalf("their log has %d commands: %v", len(want), err)
	}
	for i := range got {
		if got[i] != want[i] {
			s.t.Fatalf("after %q\n  we logged %s\nthey logged %s", got[max(0, i-3):i], got[i], want[i])
		}
	}
}

func TestRandomStreamCommandsMatchTheRealServer(t *testing.T) {
	templates := readTemplates(t, "testdata/data/streams.txt")
	for seed := range uint64(*streamSeeds) {
		d, protocol := dialect.All()[seed%2], strconv.Itoa(2+int(seed/2%2))
		t.Run(fmt.Sprintf("seed%d/%v/resp%s", seed, d, protocol), func(t *testing.T) {
			t.Parallel()
			w := simtest.New(t, seed)
			// Times cross in payloads, so the clocks must be near each other, and too far apart to differ by -1.
			w.Wait(time.Since(time.UnixMilli(w.Now().Milli())) + 30*time.Minute)
			inDialect := simtest.Settings(func(s *config.Settings) { s.Dialect = d })
			s := streamTwins{t: t, ours: w.Start(inDialect, withDebug, appendOnly("no"))}
			s.real = testenv.Real(t, d, "--enable-debug-command", "yes", "--appendonly", "yes", "--appendfsync", "no", "--sanitize-dump-payload", "yes")
			s.theirs = testenv.Dial(t, s.real.Addr)
			s.ours.Call("HELLO", protocol)
			s.theirs.Must("HELLO", protocol)
			s.same("CONFIG", "SET", "stream-node-max-entries", "4", "stream-node-max-bytes", "200")
			dice := &streamDice{Rand: rand.New(rand.NewPCG(seed, 0)), ms: 200}
			for step := range 2500 {
				line := dice.fill(templates[dice.IntN(len(templates))])
				command, _ := resp.SplitWords(line)
				s.same(command...)
				if key := slices.IndexFunc(command, func(word string) bool { return word == "x1" || word == "x2" }); key > 0 {
					s.same("XINFO", "STREAM", command[key], "FULL", "COUNT", "8")
				}
				if step%50 == 0 {
					s.swap("x1")
					s.same("DEBUG", "DIGEST")
				}
				if step%400 == 0 {
					s.same("DEL", "x1", "none")
				}
			}
			s.compareLogs()
			digest, used := s.ours.DataDigest(), s.ours.Status().Memory.Used
			if s.ours.Expect("DEBUG RELOAD", "OK"); s.ours.Status().Memory.Used != used {
				t.Errorf("%d bytes were reckoned, and %d after a reload", used, s.ours.Status().Memory.Used)
			}
			if s.ours.Restart(); s.ours.DataDigest() != digest {
				t.Error("the log gives other data")
			}
		})
	}
}

func TestABlockedConsumerHearsThatItsStreamHasExpired(t *testing.T) {
	w := simtest.New(t, 1)
	s := w.Start()
	s.Expect("XGROUP CREATE s g $ MKSTREAM", "OK")
	s.Expect("PEXPIRE s 500", "1")
	s.Expect("XREADGROUP GROUP g alice BLOCK 0 STREAMS s >", "UNBLOCKED the stream key no longer exists")
}

func TestStreamReadsAreRoutedAndMayWaitOnAReplica(t *testing.T) {
	w := simtest.New(t, 1)
	nodes := w.Form(3, 1)
	master, reader := nodes[0], nodes[3].Connect()
	wantPrefix(t, master.Call("XREAD", "STREAMS", "a", "b", "0", "0"), "CROSSSLOT")
	wantPrefix(t, master.Call("XREADGROUP", "GROUP", "b", "b", "STREAMS", "a", ">"), "MOVED 15495")
	wantPrefix(t, master.Call("XINFO", "STREAM", "a"), "MOVED 15495")
	reader.Expect("READONLY", "OK")
	wantPrefix(t, reader.Call("XREADGROUP", "GROUP", "g", "c", "STREAMS", "b", ">"), "MOVED 3300")
	reader.Post("XREAD", "BLOCK", "0", "STREAMS", "b", "$")
	w.Wait(time.Second)
	master.Expect("XADD b 1 f v", "1-0")
	if got := reader.Next().Text(); got != "b 1-0 f v" {
		t.Errorf("the reader got %q", got)
	}
}
