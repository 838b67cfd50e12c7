package scene

// Shard is one column: a master, and the nodes that go with it.
type Shard struct {
	Hue int `json:"hue"`
	// Cards starts with the node that has the slots, so a failover changes their order.
	Cards []Card `json:"cards"`
	// Focus marks the shards that the moment is about. Where not all fit, these get the room.
	Focus bool `json:"focus,omitempty"`
}

// Unknown is the role and the state of every node while the user is on call.
const Unknown = "unknown"

// Card is one node.
type Card struct {
	Name string `json:"name"`
	// Role is "master", "replica" or "sentinel", as the node itself has it.
	Role string `json:"role"`
	// State is "running", "frozen", "killed" or "silent".
	State string `json:"state"`
	// Label is the word or two beside its name, such as "master", "candidate" or "killed · FAIL".
	Label   string `json:"label"`
	Tone    Tone   `json:"tone"`
	Hue     int    `json:"hue"`
	Machine string `json:"machine,omitempty"`
	// Server is such as "Valkey 8.0", and is empty unless the nodes differ in it.
	Server string `json:"server,omitempty"`
	// Master is whom a replica follows or a sentinel watches, and Linked is true while it hears from it.
	Master string `json:"master,omitempty"`
	Linked bool   `json:"linked"`

	// Keys are the few worth naming, the most telling first. Count is such as "31 keys".
	Keys  []Key  `json:"keys"`
	Count string `json:"count"`
	// More counts the keys that it holds and does not name.
	More int `json:"more,omitempty"`
	// Notes come with the most telling first.
	Notes []Note `json:"notes"`
	Timer *Timer `json:"timer,omitempty"`
	Tally *Tally `json:"tally,omitempty"`
}

// Key is a key in a node.
type Key struct {
	Name
	Slot int     `json:"slot"`
	Mark KeyMark `json:"mark,omitempty"`
}

// KeyMark says what is special about a key. An ordinary one has none.
type KeyMark string

// The marks.
const (
	// Asked is a key of the Command.
	Asked KeyMark = "asked"
	// Gone is the outline of a key that has left for another master.
	Gone KeyMark = "gone"
	// Hidden is a copy that an atomic migration keeps, and that no client can see.
	Hidden KeyMark = "hidden"
	// AtRisk has an acknowledged write that no other node has.
	AtRisk KeyMark = "at-risk"
	// Lost had an acknowledged write that is now nowhere. It is struck out.
	Lost KeyMark = "lost"
)

// Timer is a wait that a node is counting down.
type Timer struct {
	// Label says what for and how long, such as "no pong from n1: 1.2 s left".
	Label string `json:"label"`
	// Left is how much of its bar is drawn: from 1 to 0 for a wait, and from 0 to 1 for work.
	Left float64 `json:"left"`
}

// Tally is a count towards a majority: of suspicions on the suspect's card, and
// of votes on the candidate's.
type Tally struct {
	// Label is such as "1 vote, 2 needed".
	Label string `json:"label"`
	Tone  Tone   `json:"tone"`
	// Have names those who have been counted.
	Have []string `json:"have"`
	Need int      `json:"need"`
}
