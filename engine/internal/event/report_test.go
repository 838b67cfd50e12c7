package event

import (
	"testing"

	"github.com/slotscope/slotscope/engine/say"
)

func reportSuspicion(r Reporter, peer string, silence say.Span) {
	r.Report(Event{Kind: PFail, Peer: peer}, "%s suspects %s for %s", r.Self, peer, silence)
}

var unheard, peer, silence = Reporter{Self: "n1"}, "n2", say.Span(2100)

func TestAnUnheardEventOnlyBoxesItsArguments(t *testing.T) {
	if n := testing.AllocsPerRun(100, func() { reportSuspicion(unheard, peer, silence) }); n > 3 {
		t.Errorf("%v allocations for 3 arguments", n)
	}
}

func BenchmarkUnheardEvent(b *testing.B) {
	b.ReportAllocs()
	for b.Loop() {
		reportSuspicion(unheard, peer, silence)
	}
}
