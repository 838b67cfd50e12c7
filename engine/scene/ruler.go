package scene

// Ruler is all 16,384 slots in a straight line.
type Ruler struct {
	// Spans cover every slot, in order. There are at most MaxSpans.
	Spans []Span `json:"spans"`
	// Ticks come in order of slot.
	Ticks []Tick `json:"ticks"`
	// Piles divides the ruler evenly, and has the keys of each part, from 0 to 1.
	// It is empty while there are too few keys to make a shape.
	Piles []float64 `json:"piles"`
}

// MaxSpans bounds a ruler or a client's map, however scattered the slots are.
const MaxSpans = 256

// Span is a run of slots that are alike.
type Span struct {
	First int `json:"first"`
	Last  int `json:"last"`
	// Owner is empty for slots that nobody owns.
	Owner string `json:"owner"`
	Hue   int    `json:"hue"`
	// Down is true if nobody serves them.
	Down bool `json:"down,omitempty"`
	// Stale marks a belief that is not the truth.
	Stale bool `json:"stale,omitempty"`
	// Mixed is true if Owner only has the most of them.
	Mixed bool `json:"mixed,omitempty"`
}

// Tick points at one slot.
type Tick struct {
	Slot  int      `json:"slot"`
	Kind  TickKind `json:"kind"`
	Label string   `json:"label"`
	// Count is how many keys fall on it: of the Command or, if it is hot, in all.
	Count int `json:"count"`
}

// TickKind says why a slot is pointed at.
type TickKind string

// The kinds of tick.
const (
	// KeyTick is where keys of the Command fall.
	KeyTick TickKind = "key"
	// OpenTick is a slot on its way between two masters.
	OpenTick TickKind = "open"
	// HotTick is a slot with far more than its share of keys or requests.
	HotTick TickKind = "hot"
)
