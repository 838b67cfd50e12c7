package slot

import (
	"strings"

	"github.com/slotscope/slotscope/engine/say"
)

// Explanation shows each step from a key to its slot.
type Explanation struct {
	Key string `json:"key"`
	// Key[Start:End] is the part that is hashed.
	Start int `json:"start"`
	End   int `json:"end"`
	// Tagged reports whether that part is a hash tag rather than the whole key.
	Tagged bool   `json:"tagged"`
	CRC16  uint16 `json:"crc16"`
	Slot   int    `json:"slot"`
	// Caveat is set when the key's braces do not do what they seem to.
	Caveat string `json:"caveat,omitempty"`
}

// Hashed returns the part of the key that decides its slot.
func (e Explanation) Hashed() string { return e.Key[e.Start:e.End] }

// Explain works out the slot of key and keeps the steps.
func Explain(key string) Explanation {
	start, end := hashedPart(key)
	crc := checksum([]byte(key[start:end]))
	e := Explanation{Key: key, Start: start, End: end, Tagged: start > 0, CRC16: crc, Slot: int(crc) % Count}
	e.Caveat = e.Says().String()
	return e
}

// Says is Caveat, for any language.
func (e Explanation) Says() say.Message {
	open := strings.IndexByte(e.Key, '{')
	switch {
	case e.Tagged && strings.Contains(e.Hashed(), "{"):
		return say.New("braces do not nest: the tag runs from the first { to the first } after it")
	case e.Tagged && hasTag(e.Key[e.End+1:]):
		return say.New("only the first pair of braces counts")
	case e.Tagged:
		return say.Message{}
	case open < 0 && strings.Contains(e.Key, "}"):
		return say.New("no { opens the }, so the whole key is hashed")
	case open < 0:
		return say.Message{}
	case strings.HasPrefix(e.Key[open:], "{}"):
		return say.New("the first pair of braces is empty, so the whole key is hashed")
	default:
		return say.New("no } follows the first {, so the whole key is hashed")
	}
}

func hasTag(key string) bool {
	start, _ := hashedPart(key)
	return start > 0
}
