package admin

import (
	"fmt"
	"slices"
	"strings"

	"github.com/slotscope/slotscope/engine/say"
	"github.com/slotscope/slotscope/engine/slot"
)

// Translated returns the report with its sentences in lang. The shares of one
// that was decoded from JSON keep their names.
func (r KeyReport) Translated(lang say.Language) KeyReport {
	names := map[string]say.Message{}
	for _, list := range []*[]Share{&r.HeaviestTags, &r.Braces, &r.Doubts, &r.PassedOver} {
		*list = slices.Clone(*list)
		for i, share := range *list {
			if name, known := r.names[share.Name]; known {
				(*list)[i].Name, names[name.In(lang)] = name.In(lang), name
			}
		}
	}
	r.names, r.lang = names, lang
	return r
}

// String writes the report for a terminal.
func (r KeyReport) String() string {
	const barWidth = 20
	var text strings.Builder
	fmt.Fprintln(&text, say.New("%d keys in %d of %d slots; %d have a hash tag (%d distinct)", r.Keys, r.SlotsUsed, slot.Count, r.Tagged, r.Tags).In(r.lang))
	section := func(title say.Message, label func(string) say.Message, shares []Share) {
		if len(shares) > 0 {
			fmt.Fprintf(&text, "\n%s\n", title.In(r.lang))
		}
		for _, s := range shares {
			name := label(s.Name)
			if s.Example != "" {
				name = say.New("%v, as in %s", name, s.Example)
			}
			fmt.Fprintf(&text, "%9d %5.1f%% %-*s %s\n", s.Keys, 100*float64(s.Keys)/float64(r.Keys), barWidth, strings.Repeat("#", (s.Keys*barWidth+r.Keys/2)/r.Keys), name.In(r.lang))
		}
	}
	busiest := slices.MinFunc(r.Masters, heavier)
	section(say.New("Over %d masters, the busiest has %.2f times an even share", len(r.Masters), float64(busiest.Keys*len(r.Masters))/float64(r.Keys)),
		func(name string) say.Message { return say.New("slots %s", name) }, r.Masters)
	section(say.New("Heaviest hash tags"), say.Plain, r.HeaviestTags)
	section(say.New("Heaviest slots"), func(name string) say.Message { return say.New("slot %s", name) }, r.HeaviestSlots)
	section(say.New("Braces that do not do what they seem to"), say.Plain, r.Braces)
	section(say.New("Lines that saving may have changed"), say.Plain, r.Doubts)
	if len(r.PassedOver) > 0 {
		fmt.Fprintf(&text, "\n%s\n", say.New("Lines that are no keys, and were passed over").In(r.lang))
	}
	for _, s := range r.PassedOver {
		fmt.Fprintf(&text, "%9d %s: %s\n", s.Keys, s.Name, s.Example)
	}
	return strings.TrimSuffix(text.String(), "\n")
}
