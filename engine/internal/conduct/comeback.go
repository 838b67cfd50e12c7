package conduct

import (
	"time"

	"github.com/slotscope/slotscope/engine/say"
)

// comeback watches for the program's return to slots whose master stopped answering.
type comeback struct {
	change *Change
	usual  *Baseline
	// since is when the cluster recovered, and waited how long the program was given.
	since, waited time.Duration

	back *Observation
	// These count what it did in place of that.
	byReplicas, elsewhere, fetches, knocks int
	// stray is the first command that still reached the lost master, and kept is
	// true if it came on a connection from before.
	stray *Observation
	kept  bool
}

func (c *comeback) see(o *Observation) {
	switch {
	case o.Kind == Knock:
		c.knocks++
	case o.Kind == Fetch:
		c.fetches++
	case o.Kind != Request:
	case o.Refusal != "":
		c.seeLater(o, false)
	case o.Replica && (c.change.Cut.Has(o.slot()) || c.change.Moved.Has(o.slot())):
		c.byReplicas++
	case !c.change.Cut.Has(o.slot()):
		c.elsewhere++
	// A master that has been replaced may not know it yet.
	case o.Node == c.change.Gone && c.change.Moved.Has(o.slot()) && !c.change.Readdressed:
		c.seeLater(o, false)
	case c.back == nil:
		c.back = o
	}
}

// seeLater goes on after the verdict. What was sent to a frozen node shows only when it thaws.
func (c *comeback) seeLater(o *Observation, oldConn bool) {
	if c.stray == nil && o.Kind == Request && o.Node == c.change.Gone && !c.change.Readdressed && c.change.Cut.Has(o.slot()) {
		c.stray, c.kept = o, oldConn && o.Held
	}
}

func (c *comeback) missing() bool {
	return c.change.Cut.Len() > 0 && c.back == nil && !c.excused()
}

// excused is true of a program that may only ever read from replicas.
func (c *comeback) excused() bool {
	return c.byReplicas > 0 && c.knocks == 0 && !c.usual.writesTo(&c.change.Cut)
}

func (c *comeback) returned() []Finding {
	if c.back == nil {
		return nil
	}
	f := Finding{Kind: "came-back", Level: Good, Lesson: "retries",
		Says: say.New("It was back %v after the cluster had recovered, with %s on %s.", span(c.back.At-c.since), c.back.String(), c.back.Node)}
	const slow = 5 * time.Second
	if c.back.At-c.since > slow {
		f.Kind, f.Level, f.Remedy = "came-back-late", Warning, findTheHeir()
	}
	return []Finding{f}
}

func findTheHeir() say.Message {
	return say.New("Give commands a timeout. After a timeout or a lost connection, fetch the map from another node, so start with several addresses.")
}

// judge is for a program that did not come back. It is blamed only on a sign that it tried.
func (c *comeback) judge() Finding {
	gone := c.change.Gone
	f := Finding{Kind: "stayed-on-dead-node", Level: Fault, Lesson: "retries", Remedy: findTheHeir(),
		Says: say.New("It stayed on %s, and had not come back %v after the cluster recovered.", gone, span(c.waited.Round(time.Second)))}
	if c.change.Readdressed {
		f.Lesson, f.Says = "new-addresses", say.New("It stayed at the old address of %s, and had not come back %v after the cluster recovered.", gone, span(c.waited.Round(time.Second)))
	}
	if c.knocks > 0 {
		f.Evidence = append(f.Evidence, say.New("It was still dialling the address at which %s had died.", gone))
	}
	switch {
	case c.stray == nil:
	case c.kept:
		f.Remedy = say.New("%v %v", f.Remedy, say.New("Few libraries do so by default: see socketTimeout in ioredis, or ClusterStateReloadInterval in go-redis."))
		f.Evidence = append(f.Evidence, say.New("When %s thawed, %s was waiting there, on a connection from before the freeze.", gone, c.stray.String()))
	default:
		f.Evidence = append(f.Evidence, say.New("It was still sending commands such as %s to %s.", c.stray.String(), gone))
	}
	// At its usual mix, so many commands for other masters would have come with several for this one.
	used := c.usual.In(&c.change.Cut)
	shunned := used >= enough && c.elsewhere*used >= 10*max(c.usual.Served-used, 1)
	if f.Evidence == nil && !shunned && c.fetches < enough {
		f = Finding{Kind: "silent", Level: Unjudged, Lesson: "retries", Says: say.New("Nothing of it was seen for the slots of %s. It may be stuck, or have had nothing to send.", gone),
			Remedy: say.New("Have the program go on after an error. If it does, check that its client reconnects.")}
	}
	f.Evidence = append(f.Evidence, say.New("Before, %d of its %d commands were for the slots of %s. Since the recovery none was served; other masters served %d, and it asked for the map %v.",
		used, c.usual.Served, gone, c.elsewhere, say.Count(c.fetches, "time")))
	return f
}
