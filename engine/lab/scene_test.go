package lab_test

import (
	"encoding/json"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/slotscope/slotscope/engine/lab"
	"github.com/slotscope/slotscope/engine/scene"
)

const (
	frameTime = 50 * time.Millisecond
	sixNodes  = "cluster masters=3 replicas=1 node-timeout=2s\n"
)

// show is a paced lab, and every frame that has been drawn of it.
type show struct {
	*testing.T
	lab    *lab.Lab
	frames []frame
}

type frame struct{ scene.Scene }

func staged(t *testing.T, setup string) *show {
	t.Helper()
	scenario, err := lab.Parse([]byte(setup + "\ncurtain"))
	if err != nil {
		t.Fatal(err)
	}
	l := lab.Open(scenario, lab.Options{Watch: true, Paced: true})
	t.Cleanup(l.Close)
	if err := l.Finish(t.Context()); err != nil {
		t.Fatal(err)
	}
	return &show{T: t, lab: l}
}

// play types a line, and draws frames until one has the text.
func (s *show) play(line, text string) frame {
	s.Helper()
	if err := s.lab.Submit(line); err != nil {
		s.Fatal(err)
	}
	for range 2000 {
		f := frame{s.lab.Scene("")}
		if n := len(s.frames); testing.Verbose() && (n == 0 || s.frames[n-1].Caption.Text != f.Caption.Text) {
			s.Logf("%5.2fs %9.3f ms %s", frameTime.Seconds()*float64(n), s.lab.Clock().NowMs, f)
		}
		if s.frames = append(s.frames, f); f.has(text) {
			return f
		}
		s.lab.Tick(frameTime)
	}
	s.Fatalf("no frame has %q", text)
	return frame{}
}

// String is the scene in words, with "..." after an arrow that is still on its way.
func (f frame) String() string {
	var b strings.Builder
	fmt.Fprintf(&b, "[%s %s] %s | %s | %s\n", f.Status.Word, f.Status.Lost, f.Caption.Text, f.Caption.Detail, f.Pace)
	for _, a := range f.Arrows {
		fmt.Fprintf(&b, "%s>%s %d %s%s; ", a.From, a.To, a.Number, a.Label, map[bool]string{true: "..."}[a.Progress < 1])
	}
	for _, c := range f.Clients {
		fmt.Fprintf(&b, "%s %v; ", c.Label, c.Notes)
	}
	if f.Ruler != nil {
		fmt.Fprintf(&b, "ticks %v", f.Ruler.Ticks)
	}
	for _, shard := range append(slices.Clone(f.Shards), scene.Shard{Cards: f.Sentinels}) {
		b.WriteString("\n")
		for _, c := range shard.Cards {
			fmt.Fprintf(&b, "%s %s:", c.Name, c.Label)
			for _, key := range c.Keys {
				fmt.Fprintf(&b, " %s(%s)", key.Name, key.Mark)
			}
			if c.Tally != nil {
				b.WriteString(" " + c.Tally.Label)
			}
			if c.Timer != nil {
				b.WriteString(" " + c.Timer.Label)
			}
			fmt.Fprintf(&b, " %v; ", c.Notes)
		}
	}
	return b.String()
}

func (f frame) has(text string) bool { return strings.Contains(f.String(), text) }

func (s *show) wants(f frame, texts ...string) {
	s.Helper()
	for _, text := range texts {
		if !f.has(text) {
			s.Errorf("no %q in\n%s", text, f)
		}
	}
}

// inOrder checks that each text first appears in a later frame than the one before it.
func (s *show) inOrder(texts ...string) {
	s.Helper()
	last := -1
	for i, text := range texts {
		first := slices.IndexFunc(s.frames, func(f frame) bool { return f.has(text) })
		if first <= last {
			s.Fatalf("%q is first in frame %d, and must come after %q in frame %d", text, first, texts[:i], last)
		}
		last = first
	}
}

func TestAKeyIsHashedSentStoredAndCopiedInThatOrder(t *testing.T) {
	s := staged(t, sixNodes+"> SET {user:1}:name ada")
	last := s.play("> SET {user:1}:cart pen", "copied to n5")
	s.inOrder("Only “user:1” is hashed", "{10778 key 10778 1}", "n2 master: {user:1}:cart(asked)", "n5 replica: {user:1}:cart(asked)")
	s.wants(last, "cli>n2 1 SET {user:1}:cart;", "{user:1}:name()")
	var steps []scene.Step
	for _, f := range s.frames {
		steps = append(steps, f.Command.Step)
		if f.Command.Step != scene.Placed && len(f.Arrows) > 0 {
			t.Fatalf("an arrow before the key has its slot:\n%s", f)
		}
	}
	if want := []scene.Step{scene.Lit, scene.Summed, scene.Falling, scene.Placed}; !slices.Equal(slices.Compact(steps), want) {
		t.Errorf("steps %v", steps)
	}
	if key := last.Command.Keys[0]; key.Name != (scene.Name{Before: "{", Hashed: "user:1", After: "}:cart"}) || key.CRC16 != 27162 || key.Owner != "n2" {
		t.Errorf("%+v", key)
	}
}

func TestKeysFallOnTheirOwnTicksUnlessTheyShareATag(t *testing.T) {
	s := staged(t, sixNodes)
	s.wants(s.play("> MSET foo 1 bar 2", "2 CROSSSLOT;"), "{5061 key 5061 1} {12182 key 12182 1}", "different slots")
	s.wants(s.play("> MSET {bar}a 1 {bar}b 2", "2 OK;"), "ticks [{5061 key 5061 2}]")
	s.play("fill 900 {shop}:%d", "{3808 hot {shop}: 900 keys 900}")
	s.wants(s.play("where foo", "{12182 key"), "The whole key is hashed")
}

func TestHopsAreNumberedAndStay(t *testing.T) {
	s := staged(t, sixNodes+"> SET bar 1\nreshard slots 5061 to n2")
	s.wants(frame{s.lab.Scene("")}, "you [{map is stale for 1 slot warning}]")
	s.play("> GET bar", `4 "1";`)
	s.inOrder("cli>n1 1 GET bar...", "n1>cli 2 MOVED n2...", "cli>n2 3 GET bar...", `n2>cli 4 "1"...`)
	s.wants(s.play("wait 30s", "4"), "cli>n1 1 GET bar; n1>cli 2 MOVED n2; cli>n2 3 GET bar;", "you []")
	direct := s.play("n3> GET bar", "n3>cli 2 MOVED n2;")
	if s.wants(direct, "cli>n3 1 GET bar;"); len(direct.Arrows) != 2 {
		t.Errorf("arrows of the command before:\n%s", direct)
	}
}

func TestANewNodeIsNoOutage(t *testing.T) {
	s := staged(t, sixNodes)
	s.wants(s.play("add master", "n7 is a new node"), "[GROWING")
	s.play("", "[OK")
	if slices.ContainsFunc(s.frames, func(f frame) bool { return f.has("CLUSTERDOWN") || f.has("DEGRADED") }) {
		t.Error("it looks like one")
	}
}

func TestAHalfMovedSlotShowsWhereItsKeysAre(t *testing.T) {
	s := staged(t, sixNodes+`> MSET {shop}:gone apple {shop}:here pear
n2> CLUSTER SETSLOT 3808 IMPORTING $n1
n1> CLUSTER SETSLOT 3808 MIGRATING $n2`)
	s.play("n1> MIGRATE 127.0.0.1 $n2.port {shop}:gone 0 5000", "2 OK;")
	s.inOrder("n1>n2 0 MIGRATE {shop}:gone...", "n2 master: {shop}:gone", "{shop}:gone(gone)")
	s.wants(s.play("> GET {shop}:gone", `4 "apple";`),
		"[MOVING", "3808 moving", "2 ASK n2;", "3 ASKING, GET;", "{shop}:here() {shop}:gone(gone)", "migrating", "importing")
}

func TestAReshardChangesTheRulerWhileKeysCross(t *testing.T) {
	s := staged(t, sixNodes+"fill 60 {shop}:%d\ntraffic on rate=100 keys=60 pattern={shop}:%d")
	last := s.play("reshard slots 3800-3819 to n2 pace=20ms batch=5", "20 slots and")
	s.inOrder("0 MIGRATE {shop}:", "2 ASK n2;", "20 slots and")
	if span := last.Ruler.Spans[1]; span.Owner != "n2" || span.First != 3800 || span.Last != 3819 {
		t.Errorf("%+v", last.Ruler.Spans)
	}
}

func TestNothingInAFailoverIsDrawnBeforeItsCause(t *testing.T) {
	for seed := range 12 {
		s := staged(t, fmt.Sprint("seed ", seed, "\n", sixNodes, "traffic on"))
		last := s.play("kill n1", "n4 master")
		s.inOrder("n1 has been killed", "n1 silent: ", "1 suspicion, 2 needed", "0 PFAIL n1...", "killed · FAIL", "cluster-require-full-coverage is yes",
			"0 vote for me...", "0 vote...", "1 vote, 2 needed", "n4 master")
		if s.wants(last, "2 votes, 2 needed", "n2>n4 0 vote;", "n3>n4 0 vote;"); last.has("vote for me...") {
			t.Errorf("promoted with its request in the air:\n%s", last)
		}
		if head := last.Shards[0].Cards[0]; head.Name != "n4" || last.Ruler.Spans[0].Owner != "n4" {
			t.Errorf("the first column is headed by %s", head.Name)
		}
	}
}

func TestWritesPileUpBehindAPartitionAndAreStruckOut(t *testing.T) {
	s := staged(t, sixNodes+"traffic on rate=20 writes=100% pattern={b}%d\nwait 1s")
	cut := s.play("partition n1,app | rest", "n4 master")
	s.inOrder("n1 still says OK", "n4 master")
	s.wants(cut, "(at-risk)", "cut off")
	if slices.ContainsFunc(s.frames, func(f frame) bool { return f.has("master · PFAIL") || f.has("replica · PFAIL") }) {
		t.Error("a healthy node is marked by the suspicion of one that is cut off")
	}
	if !slices.Equal(cut.Sides[0], []string{"n1", "app"}) {
		t.Errorf("sides %v", cut.Sides)
	}
	s.play("wait 1s", "Only n1 has these writes")
	before := frame{s.lab.Scene("")}
	last := s.play("heal", "(lost)")
	lost := s.lab.View("").Totals.Lost
	s.wants(before, fmt.Sprint(lost, " writes that no replica has"))
	s.wants(last, fmt.Sprint("Lost: ", lost, " writes"))
	if later := s.play("wait 1m", "Keys pile up"); later.Status.Lost != fmt.Sprint(lost, " writes lost") || later.Status.Tone == scene.Good || later.has("(lost)") {
		t.Errorf("%+v", later.Status)
	}
	folded := slices.DeleteFunc(s.lab.Fold(s.lab.Events(0)), func(l lab.Line) bool { return l.Kind != "lost-write" })
	if len(folded) != 1 || folded[0].Text != fmt.Sprint(lost, " writes lost") || len(folded[0].Folded) != lost {
		t.Errorf("the log has %d lines for them", len(folded))
	}
}

func TestSentinelsTellAFailoverInTheSameWay(t *testing.T) {
	s := staged(t, "sentinel replicas=2 sentinels=3 down-after=2s\n> SET k v")
	last := s.play("kill n1", "is the master now")
	s.inOrder("n1 silent: ", "suspicions", "ODOWN", "0 vote...", "leads the failover", "REPLICAOF NO ONE...", "is the master now")
	if last.Ruler != nil || len(last.Sentinels) != 3 {
		t.Errorf("%s", last)
	}
}

func TestALargeScatteredClusterStaysSmallOnStage(t *testing.T) {
	var odd []string
	for s := 1; s < 2000; s += 2 {
		odd = append(odd, fmt.Sprint(s))
	}
	s := staged(t, "cluster masters=15 replicas=1 node-timeout=2s\nreshard slots "+strings.Join(odd, ",")+" to n15\nfill 500")
	last := s.play("kill n3", "n18 master")
	focused := slices.DeleteFunc(slices.Clone(last.Shards), func(s scene.Shard) bool { return !s.Focus })
	if spans := last.Ruler.Spans; len(spans) > scene.MaxSpans || !spans[0].Mixed || len(focused) != 1 || len(last.Shards[0].Cards[0].Keys) > 0 {
		t.Errorf("%d spans, and %d shards in focus", len(spans), len(focused))
	}
	if took := frameTime * time.Duration(len(s.frames)); took > 20*time.Second {
		t.Errorf("the story takes %v to tell", took)
	}
	if !slices.ContainsFunc(s.lab.Fold(s.lab.Events(0)), func(l lab.Line) bool { return strings.HasSuffix(l.Text, " nodes mark n3 FAIL") }) {
		t.Error("the log is not folded")
	}
}

func TestPacingAndLookingChangeNothingInARun(t *testing.T) {
	s := staged(t, sixNodes+"traffic on")
	s.play("> SET bar 1", "is hashed")
	// It is typed while the write is being slowed, and must not catch it in flight.
	s.play("kill n1", "n4 master")
	s.play("> GET bar", `"1";`)
	plain := lab.Open(s.lab.Save(), lab.Options{})
	defer plain.Close()
	if err := plain.Finish(t.Context()); err != nil {
		t.Fatal(err)
	}
	story := func(l *lab.Lab) (texts []string) {
		for _, e := range l.Events(0) {
			texts = append(texts, fmt.Sprint(e.TimeMs, e.Text))
		}
		return texts
	}
	if got, want := story(s.lab), story(plain); !slices.Equal(got, want) {
		t.Errorf("paced:\n%q\nplain:\n%q", got, want)
	}
}

func TestASceneHasNoNullAndNoControlCharacter(t *testing.T) {
	for _, setup := range []string{"", "nodes 2", "replication replicas=1", sixNodes} {
		s := staged(t, setup)
		if setup != "" {
			s.play(`n1> SET "{\x1b[2J}\n\xff" "\x07"`, "n1>cli 2")
		}
		for _, f := range append(s.frames, frame{s.lab.Scene("n1")}, frame{s.lab.Scene("cli")}) {
			if text, _ := json.Marshal(f.Scene); strings.Contains(string(text), "null") || strings.Contains(string(text), `\u001`) || strings.Contains(string(text), `\u000`) || strings.Contains(string(text), `\ufffd`) {
				t.Fatalf("%s", text)
			}
		}
	}
}
