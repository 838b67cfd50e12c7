package lab

import (
	"slices"

	"github.com/slotscope/slotscope/engine/lab/internal/explain"
	"github.com/slotscope/slotscope/engine/lab/internal/fleet"
	"github.com/slotscope/slotscope/engine/lab/internal/syntax"
	"github.com/slotscope/slotscope/engine/say"
	"github.com/slotscope/slotscope/engine/slot"
)

// View is the cluster at one moment: as it truly is, or as one node or client
// believes it to be. Times are milliseconds since the run began. No slice is nil.
type View struct {
	Mode Mode `json:"mode"`
	// Shape is "cluster", "replication" or "sentinel".
	Shape string `json:"shape"`
	Clock Clock  `json:"clock"`
	// As names whose belief this is, or is empty for the truth.
	As string `json:"as,omitempty"`
	// Health is "ok", "degraded", "down" or "empty", and Summary says why. They
	// are always the truth.
	Health  string `json:"health"`
	Summary string `json:"summary"`
	// Blind is true while the user is on call. Health, and each node's State and Role, are then "unknown".
	Blind bool `json:"blind,omitempty"`

	Nodes  []Node  `json:"nodes"`
	Shards []Shard `json:"shards"`
	// Slots covers all slots, in order. Outside cluster mode the master has them all.
	Slots   []SlotRun  `json:"slots"`
	Open    []OpenSlot `json:"open"`
	Clients []Client   `json:"clients"`
	Network Network    `json:"network"`
	Timers  []Timer    `json:"timers"`
	Totals  Tally      `json:"totals"`
	// Procedure is the admin statement under way, if there is one.
	Procedure string `json:"procedure,omitempty"`
	// Tasks are the statements under way, and any jump in time. Interrupt stops one.
	Tasks []Task `json:"tasks,omitempty"`
	// Asked is the key last given to "where" or CLUSTER KEYSLOT, for a slot map to point at.
	Asked string `json:"asked,omitempty"`
}

// Clock is where the run is in time.
type Clock struct {
	NowMs float64 `json:"now_ms"`
	// StartMs and EndMs bound the part of the run that has been seen.
	StartMs float64 `json:"start_ms"`
	EndMs   float64 `json:"end_ms"`
	Speed   float64 `json:"speed"`
	Paused  bool    `json:"paused"`
	// Seeking is true during a jump that takes more than one Tick.
	Seeking bool `json:"seeking"`
	// Fixed says why time cannot be controlled, if it cannot.
	Fixed string `json:"fixed,omitempty"`
	// Generation changes when a rewind makes earlier events and messages void.
	Generation int `json:"generation"`
}

// Shard is a master and its replicas.
type Shard struct {
	// Hue numbers the shard from zero, and stays with it through failovers.
	Hue int `json:"hue"`
	// Master owns its slots. After a split another of Nodes may be a master too.
	Master string   `json:"master"`
	Nodes  []string `json:"nodes"`
	Slots  int      `json:"slots"`
}

// SlotRun is a range of slots that are alike.
type SlotRun struct {
	slot.Range
	// Owner is empty, and Hue is -1, for slots that nobody owns.
	Owner string `json:"owner"`
	Hue   int    `json:"hue"`
	// Down is true when the owner is not running.
	Down bool `json:"down,omitempty"`
	// Wrong marks a belief that is not the truth.
	Wrong bool `json:"wrong,omitempty"`
}

// Client is a program that the lab runs against the cluster.
type Client struct {
	Name string `json:"name"`
	// Kind is "smart", "dummy" or "direct".
	Kind string `json:"kind"`
	// Rate is its background requests a second.
	Rate int `json:"rate"`
}

// Timer is a wait that a node is counting down.
type Timer struct {
	Node    string  `json:"node"`
	Peer    string  `json:"peer,omitempty"`
	Label   string  `json:"label"`
	Text    string  `json:"text"`
	SinceMs float64 `json:"since_ms"`
	UntilMs float64 `json:"until_ms"`
}

// maxTimers bounds a view of a large cluster, where every node times a dead one.
const maxTimers = 200

// maxAsked keeps a huge key from being sent with every view.
const maxAsked = 500

// View returns the truth, or the belief of the node or client named by as. A
// name that is neither gives the truth, with As empty.
func (l *Lab) View(as string) View {
	defer l.lock()()
	if l.blind() {
		return l.blindView()
	}
	r := l.run
	defer r.Look()()
	r.AssignHues()
	truth := r.Owners()
	v := View{
		Mode: Mode(l.run.Mode()), Shape: r.Shape, Clock: l.clock(), Nodes: nodeViews(r.Fleet),
		Open:    each(r.Members.OpenSlots(), func(o fleet.OpenSlot) OpenSlot { return OpenSlot(o) }),
		Clients: clientViews(r.Fleet), Network: networkView(&r.Network), Totals: Tally(r.Meter.Totals()),
	}
	if len(r.Requests.Asked) <= maxAsked {
		v.Asked = r.Requests.Asked
	}
	health, summary := explain.Health(r.Fleet, truth)
	v.Health, v.Summary = health, l.in(summary)
	v.Procedure, v.Tasks = r.Admin.Busy(), l.tasks()
	believed, observers := truth, r.Members.Running()
	if m := r.Members.Named(as); m != nil {
		v.As, believed, observers = as, asNode(r.Fleet, &v, m, l.options.Language), []*fleet.Member{m}
	} else if c := r.Clients.Named(as); c != nil {
		v.As, believed, observers = as, asClient(r.Fleet, &v, c, l.options.Language), nil
	}
	v.Slots, v.Shards, v.Timers = slotRuns(believed, truth), shards(r.Fleet, v.Nodes, believed), timers(r.Fleet, observers, l.options.Language)
	return v
}

// Clock returns that part of a View alone, which costs next to nothing.
func (l *Lab) Clock() Clock {
	defer l.lock()()
	return l.clock()
}

func (l *Lab) clock() Clock {
	r := l.run
	c := Clock{
		NowMs: syntax.Millis(r.Now()), StartMs: syntax.Millis(r.FormedAt), EndMs: syntax.Millis(max(r.Now(), l.timeline.end)), Generation: l.timeline.generation,
		Speed: l.player.speed, Paused: l.player.paused, Seeking: l.player.goal != nil || l.run.Yielded(),
	}
	if l.run.Mode() != fleet.Simulated {
		c.Fixed = l.options.Language.Error(errRealTime)
	}
	return c
}

func slotRuns(believed, truth *fleet.Owners) []SlotRun {
	var runs []SlotRun
	for first, s := 0, 1; s <= slot.Count; s++ {
		wrong := believed[first] != truth[first]
		if s < slot.Count && believed[s] == believed[first] && (believed[s] != truth[s]) == wrong {
			continue
		}
		run := SlotRun{Range: slot.Range{First: first, Last: s - 1}, Hue: fleet.NoHue, Wrong: wrong}
		if owner := believed[first]; owner != nil {
			run.Owner, run.Hue, run.Down = owner.Name, owner.Hue, !owner.Running()
		}
		runs, first = append(runs, run), s
	}
	return runs
}

func shards(f *fleet.Fleet, nodes []Node, o *fleet.Owners) []Shard {
	shards, counts := []Shard{}, o.Counts()
	for _, n := range nodes {
		if n.Hue == fleet.NoHue {
			continue
		}
		i, found := slices.BinarySearchFunc(shards, n.Hue, func(s Shard, hue int) int { return s.Hue - hue })
		if !found {
			shards = slices.Insert(shards, i, Shard{Hue: n.Hue})
		}
		s, owned := &shards[i], counts[f.Members.Named(n.Name)]
		if owned > s.Slots || s.Master == "" && n.Role == Master {
			s.Master = n.Name
		}
		s.Nodes, s.Slots = append(s.Nodes, n.Name), s.Slots+owned
	}
	return shards
}

func clientViews(f *fleet.Fleet) []Client {
	views := []Client{}
	for _, c := range f.Clients.All() {
		views = append(views, Client{c.Name, c.Kind, f.Traffic.RateOf(c)})
	}
	return views
}

func timers(f *fleet.Fleet, observers []*fleet.Member, lang say.Language) []Timer {
	timers, startedMs := []Timer{}, f.Started.Milli()
	for _, m := range observers {
		if len(timers) >= maxTimers {
			break
		}
		for _, note := range m.Notes() {
			if !note.Label.IsZero() {
				timers = append(timers, Timer{m.Name, note.Peer, note.Label.In(lang), note.Says.In(lang), float64(note.Since - startedMs), float64(note.Until - startedMs)})
			}
		}
	}
	return timers
}

// Location is where a key belongs.
type Location struct {
	slot.Explanation
	// Owner is empty if the slot has none.
	Owner string `json:"owner"`
	Hue   int    `json:"hue"`
}

// Locate explains a key's slot, and names its owner.
func (l *Lab) Locate(key string) Location {
	defer l.lock()()
	at := Location{Explanation: slot.Explain(key), Hue: fleet.NoHue}
	at.Caveat = l.in(at.Says())
	if owner := l.run.OwnerOf(at.Slot); owner != nil && !l.blind() {
		at.Owner, at.Hue = owner.Name, owner.Hue
	}
	return at
}
