//go:build !js

package drill

import (
	"slices"
	"strings"
	"time"

	"github.com/slotscope/slotscope/engine/internal/conduct"
	"github.com/slotscope/slotscope/engine/internal/event"
	"github.com/slotscope/slotscope/engine/internal/host"
	"github.com/slotscope/slotscope/engine/internal/live"
	"github.com/slotscope/slotscope/engine/internal/node"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/lab/internal/fleet"
)

// catchingUp is how long a thawed node is taken to be reading what it was sent while frozen.
const catchingUp = 300 * time.Millisecond

// watch turns what the nodes see of other programs into observations.
type watch struct {
	*fleet.Fleet
	judge *conduct.Judge
	// nested counts the commands with keys inside the transaction or script that is running.
	nested int
	// doubtful holds the writes of a thawed node, whose clients may have given up.
	doubtful []doubt
}

type doubt struct {
	node *node.Node
	id   int64
	conn host.Addr
	due  time.Duration
}

// refusals are the errors that are about the cluster, and not about the command.
var refusals = []string{"MOVED", "ASK", "TRYAGAIN", "CLUSTERDOWN", "CROSSSLOT", "LOADING", "MASTERDOWN", "NOAUTH", "NOPERM", "NOREPLICAS", "READONLY"}

func (w *watch) see(m *fleet.Member, c node.Command) {
	o := conduct.Observation{At: w.Now(), Node: m.Name, Conn: c.ClientID, Command: strings.ToUpper(c.Name), Write: c.Write, Asking: c.Asking}
	thawed := w.Log.ByID(w.Log.Latest(event.Ref{Kind: event.Thawed, Node: m.Name}))
	o.Held = thawed != nil && o.At-thawed.At < catchingUp
	if c.Nested {
		o.Rest = w.nested > 0
		w.nested += min(len(c.Keys), 1)
	} else {
		o.Rest, w.nested = w.nested > 0, 0
		w.acknowledge(m, c, o.Held)
	}
	switch {
	case c.Name == "cluster|slots" || c.Name == "cluster|shards" || c.Name == "cluster|nodes":
		o.Kind = conduct.Fetch
	case len(c.Keys) == 0:
		return
	default:
		w.describe(&o, m, c)
	}
	w.judge.See(o)
}

func (w *watch) describe(o *conduct.Observation, m *fleet.Member, c node.Command) {
	keys := c.Keys[:1]
	if c.Err != nil {
		if code := resp.Error(c.Err.Error()).Code(); slices.Contains(refusals, code) {
			o.Refusal = code
		}
	}
	switch o.Refusal {
	case "":
		o.Replica = !c.Write && m.Role() == fleet.Replica
	case "CROSSSLOT":
		keys = c.Keys
	case "MOVED", "ASK":
		words := strings.Fields(c.Err.Error())
		addr, _ := host.ParseAddr(words[len(words)-1])
		if to := w.Members.Find("", addr); to != nil && to.Running() {
			o.To = to.Name
		}
	}
	for _, key := range keys {
		o.Keys = append(o.Keys, string(key))
	}
}

// acknowledge takes a reply for heard, unless its client may have hung up long ago.
func (w *watch) acknowledge(m *fleet.Member, c node.Command, held bool) {
	switch {
	case !held:
		w.Ledger.Acknowledge(c.Client)
	case !slices.ContainsFunc(w.doubtful, func(d doubt) bool { return d.conn == c.Client }):
		w.doubtful = append(w.doubtful, doubt{m.Node, c.ClientID, c.Client, w.Now() + catchingUp/2})
	}
}

// settleDoubts looks whether those clients are still there.
func (w *watch) settleDoubts() {
	w.doubtful = slices.DeleteFunc(w.doubtful, func(d doubt) bool {
		if w.Now() < d.due {
			return false
		}
		if d.node.HasClient(d.id) {
			w.Ledger.Acknowledge(d.conn)
			w.Ledger.CallForAudit()
			w.Nudge()
		}
		w.Ledger.Abandon(d.conn)
		return true
	})
}

// A short look at each tick leaves a dead address refusing connections most of the time.
const shortLook, longLook = 4 * time.Millisecond, 100 * time.Millisecond

// lookAtDead listens for a moment where masters have died, since no node sees a
// connection that is refused. It reports whether it did, and nobody came.
func (w *watch) lookAtDead(before *layout, length time.Duration) (inVain bool) {
	world, _ := w.World.(*live.World)
	for m, was := range before.places {
		if holder := w.Members.Find("", was.addr); holder != nil && holder.Alive() {
			continue
		}
		began := w.Now()
		knocked, redials := world.Knocked(was.addr, length, conduct.QuickGap)
		if inVain = !knocked; knocked {
			w.judge.See(conduct.Observation{Kind: conduct.Knock, At: w.Now(), Node: m.Name, Redials: redials, Began: began})
		}
	}
	return inVain
}
