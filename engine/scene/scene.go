// Package scene is what is on stage at one moment: the lab computes it, and the
// terminal and the page only paint it.
//
// Data flows down the picture: clients, the hashing of a key, the slot ruler,
// masters, replicas. All text is in the lab's language and safe to print. No
// slice is nil. Later releases may add fields, and values to the named strings.
package scene

// Scene is the whole picture. It needs nothing else to be painted.
type Scene struct {
	Status  Status  `json:"status"`
	Caption Caption `json:"caption"`
	// Pace says how the picture's time differs from real time, such as "slowed
	// 3,000×", or is empty.
	Pace string `json:"pace,omitempty"`
	// As names the node or client whose belief this is, or is empty for the truth.
	As string `json:"as,omitempty"`

	Clients []Client `json:"clients"`
	// Command is the request that the picture is about, if there is one.
	Command *Command `json:"command,omitempty"`
	// Ruler is nil outside cluster mode, where there are no slots.
	Ruler *Ruler `json:"ruler,omitempty"`
	// Shards are the columns, from left to right.
	Shards    []Shard `json:"shards"`
	Sentinels []Card  `json:"sentinels"`
	// Arrows come in the order in which they were sent.
	Arrows []Arrow `json:"arrows"`
	// Sides are the nodes and clients on each side of a partition, the smallest
	// side first. Whoever is on none reaches all.
	Sides [][]string `json:"sides"`
	Cuts  []Cut      `json:"cuts"`
}

// Tone says whether a thing is welcome. Each also needs a word or a shape.
type Tone string

// The tones.
const (
	Neutral Tone = "neutral"
	Good    Tone = "good"
	Warning Tone = "warning"
	Bad     Tone = "bad"
)

// NoHue is the hue of what belongs to no shard. Hues count from zero, and stay
// with a shard through failovers.
const NoHue = -1

// Status is for the header. It is Good only if nothing is amiss or has been lost.
type Status struct {
	// Word is such as "OK", "MOVING" or "DOWN".
	Word string `json:"word"`
	Tone Tone   `json:"tone"`
	Text string `json:"text"`
	// Lost is such as "110 writes lost", and stays for the rest of the run.
	Lost string `json:"lost,omitempty"`
	// Server is what the nodes are or behave as, such as "Redis 7.0" or "Redis 7.0 + Valkey 8.0".
	Server string `json:"server,omitempty"`
}

// Caption is the one sentence about this moment.
type Caption struct {
	// Text is short, and is to be the largest text in the picture.
	Text string `json:"text"`
	// Detail gives the rule and its numbers.
	Detail string `json:"detail,omitempty"`
	Tone   Tone   `json:"tone"`
	// Event is the id of the event behind it, to ask why of, or zero.
	Event int `json:"event,omitempty"`
}

// Note is a few words beside a node or a client.
type Note struct {
	Text string `json:"text"`
	Tone Tone   `json:"tone"`
}

// You is the name of the client behind ">" and "n1>".
const You = "cli"

// Client is a program that talks to the nodes.
type Client struct {
	// Name is what arrows and sides call it, and Label what to show, such as "you".
	Name  string `json:"name"`
	Label string `json:"label"`
	// Map is its cached copy of the ruler. It is empty if it has none.
	Map []Span `json:"map"`
	// Notes are its rate, its present error, and how much of Map is stale.
	Notes []Note `json:"notes"`
}

// Cut is a link that is broken or slow. An empty end is everyone.
type Cut struct {
	From   string `json:"from"`
	To     string `json:"to"`
	OneWay bool   `json:"one_way,omitempty"`
	// Slow is true if bytes still arrive.
	Slow  bool   `json:"slow,omitempty"`
	Label string `json:"label"`
}
