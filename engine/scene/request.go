package scene

// Command is one request, with the way from each of its keys to a slot.
type Command struct {
	// ID changes with each request.
	ID     int    `json:"id"`
	Client string `json:"client"`
	// Text is the whole command, shortened. Name is its first word.
	Text string `json:"text"`
	Name string `json:"name"`
	// Keys are its first few keys. Outside cluster mode nothing is hashed, and it is empty.
	Keys []Hash `json:"keys"`
	// More counts the keys that are left out.
	More int `json:"more,omitempty"`
	// Step is how much of the hashing has been shown, and Progress goes from 0 to
	// 1 during that step.
	Step     Step    `json:"step"`
	Progress float64 `json:"progress"`
	// Reply is empty until it has arrived.
	Reply  string `json:"reply,omitempty"`
	Failed bool   `json:"failed,omitempty"`
	// Past is true once something else has become the subject, so that it can recede.
	Past bool `json:"past,omitempty"`
}

// Step is a stage in the hashing of a command's keys. Each shows what those before it do.
type Step int

// The steps.
const (
	// Lit: the hashed part of each key lights up.
	Lit Step = iota
	// Summed: its CRC16 and its slot appear.
	Summed
	// Falling: each key is on its way to its tick on the ruler.
	Falling
	// Placed: the ticks are on the ruler, and the arrows tell the rest.
	Placed
)

// Name is a key in three parts, of which only the middle one is hashed.
type Name struct {
	Before string `json:"before"`
	Hashed string `json:"hashed"`
	After  string `json:"after"`
}

func (n Name) String() string { return n.Before + n.Hashed + n.After }

// Hash is the way from a key to its slot.
type Hash struct {
	Name
	CRC16 uint16 `json:"crc16"`
	Slot  int    `json:"slot"`
	// Owner is the master that has the slot, if any, and Hue is its shard's.
	Owner string `json:"owner,omitempty"`
	Hue   int    `json:"hue"`
}

// Arrow is a message that the engine sent.
type Arrow struct {
	// ID stays the same from frame to frame.
	ID   string    `json:"id"`
	Kind ArrowKind `json:"kind"`
	// From and To name cards or clients.
	From  string `json:"from"`
	To    string `json:"to"`
	Label string `json:"label"`
	Tone  Tone   `json:"tone"`
	// Number counts the hops of the Command from 1, and is zero for other arrows.
	Number int `json:"number,omitempty"`
	// Progress is how far it has come by the simulation's clock. At 1 it has arrived.
	Progress float64 `json:"progress"`
	// Blocked is true if it stopped at a cut, or found nobody there.
	Blocked bool `json:"blocked,omitempty"`
	// Minor marks one of many alike, or an aside: draw it thin, and leave out its label if room is short.
	Minor bool `json:"minor,omitempty"`
	// Message is its id for Lab.InspectMessage, or zero.
	Message int `json:"message,omitempty"`
}

// ArrowKind says what an arrow carries.
type ArrowKind string

// The kinds of arrow.
const (
	// Request goes from a client to a node. Reply comes back, and so does
	// Redirect, which is MOVED, ASK or TRYAGAIN.
	Request  ArrowKind = "request"
	Reply    ArrowKind = "reply"
	Redirect ArrowKind = "redirect"
	// Copy takes a write or a snapshot to a replica.
	Copy ArrowKind = "copy"
	// Migrate takes keys to another master, and its label names them.
	Migrate ArrowKind = "migrate"
	// News is what one node tells another: a suspicion, FAIL, UPDATE, MEET, an order.
	News ArrowKind = "news"
	// Canvass asks for a vote, and Vote gives one.
	Canvass ArrowKind = "canvass"
	Vote    ArrowKind = "vote"
)
