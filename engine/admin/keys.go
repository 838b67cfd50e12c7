package admin

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/slotscope/slotscope/engine/internal/keylist"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/say"
	"github.com/slotscope/slotscope/engine/slot"
)

const heaviestShown = 10

// KeyReport is how a list of keys would spread over a cluster. Its text is
// quoted for display, and is English until it is Translated.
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

	// names holds the sentences that shares are named by, under their text in lang.
	names map[string]say.Message
	lang  say.Language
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
type remarks map[string]*remark

type remark struct {
	Share
	says say.Message
}

func (r remarks) add(says say.Message, key string) {
	name := says.String()
	if r[name] == nil {
		r[name] = &remark{Share{Name: name, Example: resp.Quote(fmt.Sprintf("%.80s", key))}, says}
	}
	r[name].Keys++
}

func (c *census) heaviest(r remarks) []Share {
	list := []Share{}
	for name, counted := range r {
		list, c.names[name] = keepHeaviest(list, counted.Share), counted.says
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
		return KeyReport{}, say.Errorf("the number of masters must be from 1 to %d", slot.Count)
	}
	c := &census{tags: map[string]*int{}, braces: remarks{}, doubts: remarks{}, passedOver: remarks{}}
	if err := keylist.Read(table, column, keylist.Listener{Key: c.add, PassedOver: c.passedOver.add, Doubt: c.doubts.add}); err != nil {
		return KeyReport{}, err
	}
	if failure := c.passedOver[keylist.Failure.String()]; c.Keys == 0 && failure != nil {
		return KeyReport{}, say.Errorf("there is no key in this list, only an error: %s", failure.Example)
	} else if c.Keys == 0 {
		return KeyReport{}, say.Errorf("there is no key in this list; it should have one a line, as redis-cli --scan prints them")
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
	if e.Caveat != "" {
		c.braces.add(e.Says(), key)
	}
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
	c.names = map[string]say.Message{}
	for i, share := range c.HeaviestTags {
		name := say.New("{%s} in slot %d", resp.Printable(fmt.Sprintf("%.60s", share.Name)), slot.Of("{"+share.Name+"}"))
		c.HeaviestTags[i].Name, c.names[name.String()] = name.String(), name
	}
	c.Braces, c.Doubts, c.PassedOver = c.heaviest(c.braces), c.heaviest(c.doubts), c.heaviest(c.passedOver)
	return c.KeyReport
}
