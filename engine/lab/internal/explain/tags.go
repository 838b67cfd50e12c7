package explain

import (
	"slices"
	"strings"
	"unicode"

	"github.com/slotscope/slotscope/engine/say"
	"github.com/slotscope/slotscope/engine/slot"
)

// mostKeys is how many keys of one request are told one by one.
const mostKeys = 6

// tagged renames keys so that they share a slot. The tag is the longest run of
// parts that all their names have; shared is false if one had to be made up.
func tagged(keys []string) (renamed []string, tag string, shared bool) {
	parts := make([][]string, len(keys))
	for i, key := range keys {
		parts[i] = strings.Split(strings.NewReplacer("{", "", "}", "").Replace(key), ":")
	}
	var best []string
	const mostParts = 8
	first := parts[0][:min(len(parts[0]), mostParts)]
	for from := range first {
		for to := from + 1; to <= len(first); to++ {
			if run := first[from:to]; worth(run) > worth(best) && !slices.ContainsFunc(parts, func(p []string) bool { return indexOfRun(p, run) < 0 }) {
				best = run
			}
		}
	}
	if tag, shared = strings.Join(best, ":"), best != nil; !shared {
		tag = "tag"
	}
	for _, p := range parts {
		at := indexOfRun(p, best)
		renamed = append(renamed, strings.Join(slices.Concat(p[:at], []string{"{" + tag + "}"}, p[at+len(best):]), ":"))
	}
	return renamed, tag, shared
}

// worth prefers a tag with an id in it, since one without gathers a whole family of keys in one slot.
func worth(run []string) int {
	text := strings.Join(run, "")
	switch {
	case text == "":
		return 0
	case strings.ContainsFunc(text, unicode.IsDigit):
		return 100 + len(run)
	}
	return len(run)
}

func indexOfRun(parts, run []string) int {
	for i := 0; i+len(run) <= len(parts); i++ {
		if slices.Equal(parts[i:i+len(run)], run) {
			return i
		}
	}
	return -1
}

// tagAdvice says how keys could come to share a slot.
func tagAdvice(keys []string) []finding {
	renamed, tag, shared := tagged(keys)
	names := make([]string, min(len(renamed), mostKeys))
	for i := range names {
		names[i] = quoted(renamed[i])
	}
	findings := stated(say.New("if they belong together, give them one hash tag: %v would share slot %d", say.List(names), slot.Of(renamed[0])))
	if shared && !strings.ContainsFunc(tag, unicode.IsDigit) {
		findings = append(findings, finding{Says: say.New("every key with the tag %s would then be on one node", quoted(tag))})
	}
	return append(findings, finding{Says: say.New("if they do not, send a request for each slot")})
}
