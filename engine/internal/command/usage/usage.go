// Package usage knows the arguments of every command, for HELP and COMMAND DOCS.
//
// A line of usage.txt has the names of commands, with commas between them, and
// then their arguments:
//
//	name      a string; name:k is a key, :i an integer, :d a double, :p a pattern, :t a Unix time
//	WORD      that very word, as is anything else without a small letter
//	[a b]     optional; <a b> only groups
//	a|b       one of them, within brackets
//	a...      one or more
package usage

import (
	_ "embed"
	"slices"
	"strings"
	"sync"
)

//go:embed usage.txt
var text string

var lines = sync.OnceValue(func() map[string]string {
	byName := map[string]string{}
	for line := range strings.Lines(text) {
		names, arguments, _ := strings.Cut(strings.TrimSpace(line), " ")
		for name := range strings.SplitSeq(names, ",") {
			byName[name] = arguments
		}
	}
	return byName
})

// Of returns the arguments of a command, such as "cluster|meet". It has none if it has no line.
func Of(command string) Arguments {
	words := strings.Fields(strings.NewReplacer("[", " [ ", "]", " ] ", "<", " < ", ">", " > ", "|", " | ", "...", " ... ").Replace(lines()[command]))
	return (*parser)(&words).sequence()
}

// parser is the words that are left.
type parser []string

func (p *parser) take(word string) bool {
	found := len(*p) > 0 && (*p)[0] == word
	if found {
		*p = (*p)[1:]
	}
	return found
}

func (p *parser) sequence() (list Arguments) {
	for len(*p) > 0 && !slices.Contains([]string{"|", "]", ">"}, (*p)[0]) {
		word := (*p)[0]
		*p = (*p)[1:]
		a := leaf(word)
		if word == "[" || word == "<" {
			a = p.group()
			a.optional = word == "["
		}
		if p.take("...") {
			a.multiple, a.multipleToken = true, a.token != ""
		}
		list = append(list, a)
	}
	return list
}

func (p *parser) group() argument {
	choices := Arguments{join(p.sequence())}
	for p.take("|") {
		choices = append(choices, join(p.sequence()))
	}
	*p = (*p)[1:]
	if len(choices) == 1 {
		return choices[0]
	}
	return argument{kind: oneOf, parts: choices}
}

// join makes one argument of several. A leading word becomes the token of the rest.
func join(list Arguments) argument {
	token := ""
	if first := list[0]; len(list) > 1 && first.kind == pureToken && !first.optional {
		token, list = first.token, list[1:]
	}
	a := list[0]
	if len(list) > 1 || token != "" && (a.token != "" || a.optional) {
		a = argument{kind: block, parts: list}
	}
	if token != "" {
		a.token = token
	}
	return a
}

var kinds = map[string]string{"k": "key", "i": "integer", "d": "double", "p": "pattern", "t": "unix-time", "s": "string"}

func leaf(word string) argument {
	name, letter, _ := strings.Cut(word, ":")
	switch {
	case word == strings.ToUpper(word):
		return argument{kind: pureToken, token: word}
	case kinds[letter] != "":
		return argument{kind: kinds[letter], name: name}
	case word == "key":
		return argument{kind: "key", name: word}
	}
	return argument{kind: "string", name: word}
}
