package admin

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/slotscope/slotscope/engine/internal/keylist"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/slot"
)

const heaviestShown = 10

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
	// PassedOver counts the lines that are no keys, such as headings, prompts and errors.
	PassedOver []Share `json:"passed_over"`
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
	slots                      [slot.Count]int
	tags                       map[string]*int
	braces, doubts, passedOver remarks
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

// AnalyseKeys reads one key a line, bare or in redis-cli's quotes, or a CSV or
// TSV table. Its memory grows with the number of distinct hash tags only.
func AnalyseKeys(list io.Reader, masters int) (KeyReport, error) {
	return AnalyseKeyColumn(list, masters, "")
}

// AnalyseKeyColumn is AnalyseKeys for a table whose keys are in a column that is
// given by its heading, or by its number from 1.
func AnalyseKeyColumn(table io.Reader, masters int, column string) (KeyReport, error) {
	if masters < 1 || masters > slot.Count {
		return KeyReport{}, fmt.Errorf("the number of masters must be from 1 to %d", slot.Count)
	}
	c := &census{tags: map[string]*int{}, braces: remarks{}, doubts: remarks{}, passedOver: remarks{}}
	if err := keylist.Read(table, column, keylist.Listener{Key: c.add, PassedOver: c.passedOver.add, Doubt: c.doubts.add}); err != nil {
		return KeyReport{}, err
	}
	if failure := c.passedOver[keylist.Failure]; c.Keys == 0 && failure != nil {
		return KeyReport{}, fmt.Errorf("there is no key in this list, only an error: %s", failure.Example)
	} else if c.Keys == 0 {
		return KeyReport{}, errors.New("there is no key in this list; it should have one a line, as redis-cli --scan prints them")
	}
	return c.report(masters), nil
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
	c.Braces, c.Doubts, c.PassedOver = c.braces.heaviest(), c.doubts.heaviest(), c.passedOver.heaviest()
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
	if len(r.PassedOver) > 0 {
		text.WriteString("\nLines that are no keys, and were passed over\n")
	}
	for _, s := range r.PassedOver {
		fmt.Fprintf(&text, "%9d %s: %s\n", s.Keys, s.Name, s.Example)
	}
	return strings.TrimSuffix(text.String(), "\n")
}
