package lab

import (
	"slices"
	"strings"
)

// Completion is the ways to finish the last word of a line.
type Completion struct {
	// Stem is the line without that word. Any of Words may follow it.
	Stem  string   `json:"stem"`
	Words []string `json:"words"`
}

// Complete offers what the parser would accept at the end of a line.
func (l *Lab) Complete(line string) Completion {
	defer l.lock()()
	cut := strings.LastIndexAny(line, " ,|>") + 1
	c, partial := Completion{Stem: line[:cut], Words: []string{}}, line[cut:]
	p := newParser(c.Stem)
	p.statement()
	offers := p.offers
	if first, _, _ := strings.Cut(trim(c.Stem), " "); partial != "" && first == "" || first != "" && isRedisCommand(first) {
		offers = append(offers, anyCommand+c.Stem)
	}
	for _, offer := range offers {
		for _, word := range l.run.wordsFor(offer, c.Stem) {
			if strings.HasPrefix(strings.ToLower(word), strings.ToLower(partial)) && !slices.Contains(c.Words, word) {
				c.Words = append(c.Words, word)
			}
		}
	}
	return c
}

// wordsFor expands one of a parser's offers.
func (r *run) wordsFor(offer, stem string) []string {
	typed, isCommand := strings.CutPrefix(offer, anyCommand)
	words := strings.Fields(typed)
	switch {
	case offer == anyName:
		return append(namesOf(r.members.all), r.members.machines()...)
	case offer == "at":
		return nil
	case offer == commandVerb.name && stem == "":
		return r.prompts()
	case !isCommand:
		return []string{offer}
	case len(words) == 0:
		return commandNames()
	case len(words) == 1:
		return commandWords(words[0])
	}
	var variables []string
	for _, m := range r.members.all {
		variables = append(variables, "$"+m.name, "$"+m.name+".port")
	}
	return variables
}

func (r *run) prompts() []string {
	prompts := []string{">"}
	for _, name := range slices.Concat(namesOf(r.members.all), r.clientNames()[1:]) {
		prompts = append(prompts, name+">")
	}
	return prompts
}
