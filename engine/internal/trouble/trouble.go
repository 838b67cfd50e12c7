// Package trouble recognises errors that people paste, from a node's reply, a
// client's stack trace or a server's log, and says what each means.
package trouble

import (
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/slotscope/slotscope/engine/say"
)

// Trouble is one thing that goes wrong, however it is worded.
type Trouble struct {
	ID           string
	Title, Means say.Message
	// Causes come with the likeliest first.
	Causes []Cause
	Repair say.Message
	// Run is statements that bring it about, and Shows is then in one of their
	// events. A trouble that the lab cannot have has neither.
	Run   []string
	Shows string
	// Lesson is the id of the one that teaches it, if any does.
	Lesson string

	// signs is a pattern for its wordings, and codes are words that name it alone.
	signs, codes string
}

// Cause is a reason for a trouble, and the way to tell it from the others.
type Cause struct{ Says, Tell say.Message }

const (
	sixNodes       = "cluster masters=3 replicas=1 node-timeout=2s"
	threeSentinels = "sentinel replicas=2 sentinels=3 down-after=1s"
)

// All lists the troubles. A client's exception often wraps a node's error, which
// says more, so nodes' errors come first.
var All = sync.OnceValue(func() []Trouble {
	return slices.Concat(routingTroubles(), adminTroubles(), replicationTroubles(), sentinelTroubles(), clientTroubles())
})

var patterns = sync.OnceValue(func() (all []*regexp.Regexp) {
	for _, t := range All() {
		all = append(all, regexp.MustCompile(`(?m)`+caseless(t.signs)))
	}
	return all
})

// caseless ignores case in all signs but those that begin with a word of its
// own, such as an error code: "moved 3 keys" is not MOVED.
func caseless(signs string) string {
	var all []string
	depth, start := 0, 0
	for i, c := range signs + "|" {
		switch {
		case c == '(':
			depth++
		case c == ')':
			depth--
		case c == '|' && depth == 0:
			sign := signs[start:i]
			if start = i + 1; !strings.HasPrefix(sign, `\b`) {
				sign = "(?i:" + sign + ")"
			}
			all = append(all, sign)
		}
	}
	return strings.Join(all, "|")
}

// Match is a trouble, and the line of a text that shows it.
type Match struct {
	*Trouble
	Line string
}

// escapes undoes what logs, JSON and word processors do to a message.
var escapes = strings.NewReplacer(`\n`, "\n", `\t`, " ", `\'`, "'", `\u0027`, "'", "&#39;", "'", "’", "'", "\r", "", "\u00a0", " ", "\t", " ")

var colours = regexp.MustCompile("\x1b\\[[0-9;]*m")

// Named finds the trouble that an error code or an id stands for, or nil.
func Named(word string) *Trouble {
	word = strings.Trim(word, " \t\r\n-\"'`.:")
	i := slices.IndexFunc(All(), func(t Trouble) bool {
		return strings.EqualFold(t.ID, word) || slices.Contains(strings.Fields(t.codes), strings.ToUpper(word))
	})
	if i < 0 {
		return nil
	}
	return &All()[i]
}

// Find lists the troubles that a text shows. It is empty for a text that shows none.
func Find(text string) (matches []Match) {
	if t := Named(strings.TrimPrefix(strings.TrimSpace(text), "(error)")); t != nil {
		return []Match{{t, strings.TrimSpace(text)}}
	}
	text = escapes.Replace(colours.ReplaceAllString(text, ""))
	// A terminal or a mail may have wrapped the message.
	for _, text := range []string{text, strings.Join(strings.Fields(text), " ")} {
		for i, pattern := range patterns() {
			if at := pattern.FindStringIndex(text); at != nil {
				start := strings.LastIndexByte(text[:at[0]], '\n') + 1
				line, _, _ := strings.Cut(text[max(start, at[0]-100):], "\n")
				matches = append(matches, Match{&All()[i], strings.ToValidUTF8(strings.TrimSpace(line), "")})
			}
		}
		if len(matches) > 0 {
			break
		}
	}
	return matches
}

// Lines is the whole answer, but for its run and its lesson.
func (t *Trouble) Lines() []say.Message {
	lines := []say.Message{t.Title, say.New("  %v", t.Means), say.New("Likely causes, and how to tell them apart:")}
	for i, c := range t.Causes {
		lines = append(lines, say.New("  %d. %v", i+1, c.Says), say.New("     %v", c.Tell))
	}
	return append(lines, say.New("Repair:"), say.New("  %v", t.Repair))
}

// Unknown is the answer to a text that shows no trouble.
var Unknown = say.New("Slotscope does not know this text. It knows errors of Redis Cluster, replication and Sentinel: paste the whole message, or give CLUSTER NODES to doctor.")
