package admin

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/internal/textfile"
	"github.com/slotscope/slotscope/engine/slot"
)

const (
	heaviestShown = 10
	maxKeyBytes   = 16 << 20
)

// KeyReport is how a list of keys would spread over a cluster. Its text is
// quoted for display.
type KeyReport struct {
	Keys      int `json:"keys"`
	Tagged    int `json:"tagged"`
	Tags      int `json:"tags"`
	SlotsUsed int `json:"slots_used"`
	// Masters are the ranges of an even split, in order.
	Masters       []Share `json:"masters"`
	HeaviestTags  []Share `json:"heaviest_tags"`
	HeaviestSlots []Share `json:"heaviest_slots"`
	// Braces are the ways in which braces do not do what they seem to.
	Braces []Share `json:"braces"`
	// Doubts are lines that were counted as written, but that saving may have changed.
	Doubts []Share `json:"doubts"`
}

// Share is some of the keys.
type Share struct {
	Name string `json:"name"`
	Keys int    `json:"keys"`
	// Example is one of them, where that helps.
	Example string `json:"example,omitempty"`
}

type census struct {
	KeyReport
	slots          [slot.Count]int
	tags           map[string]*int
	braces, doubts remarks
}

// remarks counts the keys of which each thing is said.
type remarks map[string]*Share

func (r remarks) add(remark, key string) {
	if remark == "" {
		return
	}
	if r[remark] == nil {
		r[remark] = &Share{Name: remark, Example: resp.Quote(fmt.Sprintf("%.80s", key))}
	}
	r[remark].Keys++
}

func (r remarks) heaviest() []Share {
	list := []Share{}
	for _, share := range r {
		list = keepHeaviest(list, *share)
	}
	return list
}

// numbered matches a line of KEYS as redis-cli shows it.
var numbered = regexp.MustCompile(`^\s*\d+\) "`)

// AnalyseKeys reads one key a line, bare or in redis-cli's quotes. Its memory
// grows with the number of distinct hash tags only.
func AnalyseKeys(list io.Reader, masters int) (KeyReport, error) {
	if masters < 1 || masters > slot.Count {
		return KeyReport{}, fmt.Errorf("the number of masters must be from 1 to %d", slot.Count)
	}
	c := &census{tags: map[string]*int{}, braces: remarks{}, doubts: remarks{}}
	lines, number := bufio.NewScanner(textfile.NewReader(list)), 1
	for lines.Buffer(make([]byte, 64<<10), maxKeyBytes); lines.Scan(); number++ {
		if line := lines.Text(); line != "" {
			c.add(unquoteKey(line))
			c.doubts.add(doubtAbout(line), line)
		}
	}
	if err := lines.Err(); errors.Is(err, bufio.ErrTooLong) {
		return KeyReport{}, fmt.Errorf("line %d is longer than %d MiB; is this a list of keys?", number, maxKeyBytes>>20)
	} else if err != nil {
		return KeyReport{}, err
	}
	if c.Keys == 0 {
		return KeyReport{}, errors.New("there is no key in this list; it should have one a line, as redis-cli --scan prints them")
	}
	return c.report(masters), nil
}

// doubtAbout only warns, because a key may hold any bytes.
func doubtAbout(line string) string {
	switch {
	case strings.Contains(line, "\r"):
		return "a carriage return is part of the key, and does not end its line"
	case !utf8.ValidString(line):
		return "the bytes are not UTF-8, and another encoding gives another slot"
	case len(strings.Trim(line, " \t")) < len(line) && !numbered.MatchString(line):
		return "a space at either end is part of the key"
	}
	return ""
}

func unquoteKey(line string) string {
	if !strings.HasSuffix(line, `"`) {
		return line
	}
	quoted := line
	if line[0] != '"' {
		quoted = line[max(len(numbered.FindString(line))-1, 0):]
	}
	if words, err := resp.SplitWords(quoted); quoted[0] == '"' && err == nil && len(words) == 1 {
		return words[0]
	}
	return line
}

func (c *census) add(key string) {
	e := slot.Explain(key)
	c.Keys++
	c.slots[e.Slot]++
	if e.Tagged {
		if c.Tagged++; c.tags[e.Hashed()] == nil {
			// A copy, or the tag would keep its whole key in memory.
			c.tags[strings.Clone(e.Hashed())] = new(int)
		}
		*c.tags[e.Hashed()]++
	}
	c.braces.add(e.Caveat, key)
}

func heavier(a, b Share) int { return cmp.Or(b.Keys-a.Keys, strings.Compare(a.Name, b.Name)) }

// keepHeaviest adds to a short list in order.
func keepHeaviest(list []Share, share Share) []Share {
	i, _ := slices.BinarySearchFunc(list, share, heavier)
	if i >= heaviestShown {
		return list
	}
	return slices.Insert(list, i, share)[:min(len(list)+1, heaviestShown)]
}

func (c *census) report(masters int) KeyReport {
	c.Tags, c.HeaviestTags, c.HeaviestSlots = len(c.tags), []Share{}, []Share{}
	for _, r := range slot.Split(masters) {
		share := Share{Name: r.String()}
		for s := r.First; s <= r.Last; s++ {
			if share.Keys += c.slots[s]; c.slots[s] > 0 {
				c.SlotsUsed++
				c.HeaviestSlots = keepHeaviest(c.HeaviestSlots, Share{Name: fmt.Sprint(s), Keys: c.slots[s]})
			}
		}
		c.Masters = append(c.Masters, share)
	}
	for tag, count := range c.tags {
		c.HeaviestTags = keepHeaviest(c.HeaviestTags, Share{Name: tag, Keys: *count})
	}
	for i, share := range c.HeaviestTags {
		c.HeaviestTags[i].Name = fmt.Sprintf("{%s} in slot %d", resp.Printable(fmt.Sprintf("%.60s", share.Name)), slot.Of("{"+share.Name+"}"))
	}
	c.Braces, c.Doubts = c.braces.heaviest(), c.doubts.heaviest()
	return c.KeyReport
}

// String writes the report for a terminal.
func (r KeyReport) String() string {
	const barWidth = 20
	var text strings.Builder
	fmt.Fprintf(&text, "%d keys in %d of %d slots; %d have a hash tag (%d distinct)\n", r.Keys, r.SlotsUsed, slot.Count, r.Tagged, r.Tags)
	section := func(title, prefix string, shares []Share) {
		if len(shares) > 0 {
			fmt.Fprintf(&text, "\n%s\n", title)
		}
		for _, s := range shares {
			fmt.Fprintf(&text, "%9d %5.1f%% %-*s %s%s", s.Keys, 100*float64(s.Keys)/float64(r.Keys), barWidth, strings.Repeat("#", (s.Keys*barWidth+r.Keys/2)/r.Keys), prefix, s.Name)
			if s.Example != "" {
				text.WriteString(", as in " + s.Example)
			}
			text.WriteString("\n")
		}
	}
	busiest := slices.MinFunc(r.Masters, heavier)
	section(fmt.Sprintf("Over %d masters, the busiest has %.2f times an even share", len(r.Masters), float64(busiest.Keys*len(r.Masters))/float64(r.Keys)), "slots ", r.Masters)
	section("Heaviest hash tags", "", r.HeaviestTags)
	section("Heaviest slots", "slot ", r.HeaviestSlots)
	section("Braces that do not do what they seem to", "", r.Braces)
	section("Lines that saving may have changed", "", r.Doubts)
	return strings.TrimSuffix(text.String(), "\n")
}
