package record

import (
	"slices"
	"testing"
	"time"

	"github.com/slotscope/slotscope/engine/internal/event"
	"github.com/slotscope/slotscope/engine/internal/host"
)

func stoppedLog() *Log {
	return NewLog(func() time.Duration { return time.Second }, nil, func(*event.Kind, *Event) {})
}

func TestANotableEventOutlastsAFlood(t *testing.T) {
	log := stoppedLog()
	killed := log.Add(event.Killed, Event{Node: "n1"})
	detail := log.Add(event.Reply, Event{})
	for range 3 * keptEvents {
		log.Add(event.Reply, Event{})
	}
	if log.ByID(killed) == nil || log.ByID(detail) != nil {
		t.Errorf("kept: the kill %v, the detail %v", log.ByID(killed), log.ByID(detail))
	}
	if id := log.Latest(event.Ref{Kind: event.Killed, Node: "n1"}); id != killed {
		t.Errorf("the latest kill is %d, want %d", id, killed)
	}
	if n := log.Count(event.Reply.Name); n != 3*keptEvents+1 {
		t.Errorf("%d replies were counted", n)
	}
}

func TestTheCurtainHidesOnlyFromFrontEnds(t *testing.T) {
	log := stoppedLog()
	log.Echo("kill n1")
	log.DrawCurtain()
	log.Echo("status")
	if shown := log.Shown(0); len(shown) != 1 || shown[0].Says.String() != "status" || len(log.After(0)) != 2 {
		t.Errorf("shown %v of %v", shown, log.After(0))
	}
}

func TestAnOldBucketIsNotMistakenForANewOne(t *testing.T) {
	var m Meter
	m.Add(0, Tally{OK: 3})
	lap := keptBuckets * BucketLength
	m.Add(lap+BucketLength, Tally{Errors: 1})
	if from, got := m.Recent(lap+BucketLength, 2); from != lap || !slices.Equal(got, []Tally{{}, {Errors: 1}}) {
		t.Errorf("from %v: %v", from, got)
	}
}

// holder has one key, with this digest.
type holder struct {
	name   string
	digest uint64
}

func (h *holder) String() string                       { return h.name }
func (h *holder) IsMaster() bool                       { return true }
func (h *holder) Holding(string) (uint64, int64, bool) { return h.digest, 0, true }

// pair is two nodes, of which the heir serves every key.
type pair struct{ acker, heir *holder }

func (pair) NowMs() int64                   { return 0 }
func (pair) FaultBetween(_, _ string) int   { return 0 }
func (p pair) Holders() []Holder            { return []Holder{p.acker, p.heir} }
func (p pair) Servers() func(string) Holder { return func(string) Holder { return p.heir } }

func TestAWriteIsLostOnlyIfAcknowledgedAndHeldByNobody(t *testing.T) {
	for name, c := range map[string]struct {
		acknowledged    bool
		onAcker, onHeir uint64
		lost            int
	}{
		"gone":               {true, 0, 0, 1},
		"never acknowledged": {false, 0, 0, 0},
		"copied in time":     {true, 0, 7, 0},
		"may yet come back":  {true, 7, 0, 0},
	} {
		nodes, log, meter := pair{&holder{"n1", 7}, &holder{"n2", 0}}, stoppedLog(), new(Meter)
		ledger, conn := NewLedger(log, meter, nodes), host.Addr{Port: 1}
		change, keys := &Change{Node: nodes.acker, Conn: conn, Own: true}, [][]byte{[]byte("k")}
		ledger.Touch(change, keys)
		change.Wrote(nil, keys)
		ledger.Enter(change)
		if c.acknowledged {
			ledger.Acknowledge(conn)
		}
		nodes.acker.digest, nodes.heir.digest = c.onAcker, c.onHeir
		for range 2 {
			ledger.Notice(event.Promoted)
			ledger.AuditIfDue()
		}
		if told := log.Count(event.LostWrite.Name); told != c.lost || meter.Totals().Lost != c.lost {
			t.Errorf("%s: %d told and %d counted, want %d", name, told, meter.Totals().Lost, c.lost)
		}
	}
}
