package statement

import (
	"slices"
	"strings"

	"github.com/slotscope/slotscope/engine/lab/internal/fleet"
	"github.com/slotscope/slotscope/engine/lab/internal/syntax"
)

// Complete returns a line without its last word, and the ways to finish that word.
func Complete(f *fleet.Fleet, line string) (stem string, words []string) {
	cut := strings.LastIndexAny(line, " ,|>") + 1
	stem, words = line[:cut], []string{}
	partial := line[cut:]
	p := syntax.NewParser(stem)
	read(p)
	offers := p.Offers()
	if first, _, _ := strings.Cut(syntax.Trim(stem), " "); partial != "" && first == "" || first != "" && isRedisCommand(first) {
		offers = append(offers, anyCommand+stem)
	}
	for _, offer := range offers {
		for _, word := range wordsFor(f, offer, stem) {
			if strings.HasPrefix(strings.ToLower(word), strings.ToLower(partial)) && !slices.Contains(words, word) && (stem != "" || !offOnCall(f, word)) {
				words = append(words, word)
			}
		}
	}
	return stem, words
}

// wordsFor expands one of a parser's offers.
func wordsFor(f *fleet.Fleet, offer, stem string) []string {
	typed, isCommand := strings.CutPrefix(offer, anyCommand)
	words := strings.Fields(typed)
	switch {
	case offer == syntax.AnyName:
		return append(fleet.NamesOf(f.Members.All()), f.Members.Machines()...)
	case offer == "at":
		return nil
	case offer == commandVerb.name && stem == "":
		return prompts(f)
	case !isCommand:
		return []string{offer}
	case len(words) == 0:
		return commandNames()
	case len(words) == 1:
		return commandWords(words[0])
	}
	var variables []string
	for _, m := range f.Members.All() {
		variables = append(variables, "$"+m.Name, "$"+m.Name+".port")
	}
	return variables
}

func prompts(f *fleet.Fleet) []string {
	prompts := []string{">"}
	for _, name := range slices.Concat(fleet.NamesOf(f.Members.All()), f.Clients.Names()[1:]) {
		prompts = append(prompts, name+">")
	}
	return prompts
}
