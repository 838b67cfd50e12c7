package sim

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/slotscope/slotscope/engine/internal/host"
)

type recorder struct{ heard []string }

func (r *recorder) Opened()              { r.heard = append(r.heard, "opened") }
func (r *recorder) Received(data []byte) { r.heard = append(r.heard, string(data)) }
func (r *recorder) Closed(err error)     { r.heard = append(r.heard, err.Error()) }

// pair is process a, which dials, and process b, which listens.
type pair struct {
	*testing.T
	world    *World
	a, b     host.Process
	atA, atB recorder
}

func newPair(t *testing.T) *pair {
	p := &pair{T: t, world: New(1)}
	p.a, p.b = p.world.Spawn("a", nil, nil), p.world.Spawn("b", nil, nil)
	if err := p.b.Listen(1, func(host.Conn) host.Handler { p.atB.heard = append(p.atB.heard, "accepted"); return &p.atB }); err != nil {
		t.Fatal(err)
	}
	return p
}

func (p *pair) dial() host.Conn { return p.a.Dial(host.Addr{IP: host.Loopback, Port: 1}, &p.atA) }

func (p *pair) cut(from string) {
	p.world.SetRoutes(func(sender, _ string, _ int) host.Route { return host.Route{Cut: sender == from} })
}

// expect lets a second pass, and checks what each side heard in it.
func (p *pair) expect(atA, atB string) {
	p.Helper()
	p.world.Run(p.world.Now().Add(time.Second), nil)
	if a, b := strings.Join(p.atA.heard, ","), strings.Join(p.atB.heard, ","); a != atA || b != atB {
		p.Fatalf("a heard %q and b heard %q, want %q and %q", a, b, atA, atB)
	}
	p.atA.heard, p.atB.heard = nil, nil
}

func TestBytesKeepTheirOrderWhenLatencyFalls(t *testing.T) {
	p := newPair(t)
	c := p.dial()
	c.Send([]byte("early"))
	p.expect("opened", "accepted,early")
	p.world.SetRoutes(func(string, string, int) host.Route { return host.Route{Delay: 1500 * time.Millisecond} })
	c.Send([]byte("slow"))
	p.world.SetRoutes(nil)
	c.Send([]byte("fast"))
	c.Close()
	p.expect("", "")
	p.expect("", "slow,fast,EOF")
}

func TestACutIsSilentAndLosesNothing(t *testing.T) {
	p := newPair(t)
	c := p.dial()
	p.expect("opened", "accepted")
	p.cut("a")
	c.Send([]byte("one"))
	p.cut("a")
	c.Send([]byte("two"))
	p.expect("", "")
	if c.Unsent() != 6 {
		t.Errorf("Unsent() = %d, want 6", c.Unsent())
	}
	p.cut("")
	p.expect("", "one,two")
}

func TestAConnectionNeedsBothDirections(t *testing.T) {
	for _, side := range []string{"a", "b"} {
		p := newPair(t)
		p.cut(side)
		p.dial().Send([]byte("hello"))
		p.expect("", "")
		p.cut("")
		p.expect("opened", "accepted,hello")
	}
}

func TestAKilledProcessClosesAndRefuses(t *testing.T) {
	p := newPair(t)
	p.dial()
	p.expect("opened", "accepted")
	p.b.Kill()
	p.expect("EOF", "")
	p.dial()
	p.expect("connection refused", "")
}

func TestAFrozenProcessCatchesUpSocketsFirst(t *testing.T) {
	p := newPair(t)
	p.b.NewTimer(func() { p.atB.heard = append(p.atB.heard, "timer") }).Reset(0)
	p.b.Freeze()
	p.dial().Send([]byte("hello"))
	p.expect("opened", "")
	p.b.Thaw()
	p.expect("", "accepted,hello,timer")
}

func TestKillingAFrozenProcessResetsWhatItHadNotAccepted(t *testing.T) {
	p := newPair(t)
	p.b.Freeze()
	p.dial()
	p.expect("opened", "")
	p.b.Kill()
	p.expect("EOF", "")
}

func TestARunDependsOnTheSeedAndNotOnItsSteps(t *testing.T) {
	trace := func(seed uint64, step time.Duration) string {
		w, out := New(seed), ""
		for i := range 5 {
			var timer host.Timer
			timer = w.Spawn("p", nil, nil).NewTimer(func() {
				out += fmt.Sprintln(i, w.Now())
				timer.Reset(time.Millisecond)
			})
			timer.Reset(0)
		}
		for w.Now() < Start.Add(70*time.Millisecond) {
			w.Run(w.Now().Add(step), nil)
		}
		return out
	}
	if trace(1, 70*time.Millisecond) != trace(1, 7*time.Microsecond) {
		t.Error("small steps gave another run")
	}
	if trace(1, time.Millisecond) == trace(2, time.Millisecond) {
		t.Error("another seed gave the same run")
	}
}

type openedHandler struct{ opened *int }

func (h openedHandler) Opened()       { *h.opened++ }
func (openedHandler) Received([]byte) {}
func (openedHandler) Closed(error)    {}

func TestADialThatMetAFullBacklogOpensAfterTheThaw(t *testing.T) {
	w, opened := New(1), 0
	server, client := w.Spawn("server", nil, nil), w.Spawn("client", nil, nil)
	if err := server.Listen(1, func(host.Conn) host.Handler { return openedHandler{new(int)} }); err != nil {
		t.Fatal(err)
	}
	server.Freeze()
	for range acceptBacklog + 5 {
		client.Dial(host.Addr{IP: host.Loopback, Port: 1}, openedHandler{&opened})
		w.Run(w.Now().Add(2*time.Millisecond), nil)
	}
	whileFrozen := opened
	server.Thaw()
	if w.Run(w.Now().Add(2*time.Second), nil); whileFrozen != acceptBacklog || opened != acceptBacklog+5 {
		t.Errorf("%d opened while it was frozen, and %d in all", whileFrozen, opened)
	}
}
