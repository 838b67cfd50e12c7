package main

import (
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/slotscope/slotscope/engine/say"
)

// language is the value of --lang. It is English unless given, so that a script
// reads the same output on any machine.
type language say.Language

func addLanguageFlag(command *cobra.Command) {
	command.Flags().Var(new(language(say.English)), "lang", "the language of the output: "+languageList())
}

func (l *language) String() string { return string(*l) }
func (l *language) Type() string   { return "LANG" }

func (l *language) Set(name string) error {
	lang, known := say.Match(name)
	if !known {
		return fmt.Errorf("it must be %s", languageList())
	}
	*l = language(lang)
	return nil
}

func languageList() string {
	var names []string
	for _, lang := range say.Languages() {
		names = append(names, string(lang))
	}
	return strings.Join(names, " or ")
}

// languageOf is what a command's --lang asks for, or else English.
func languageOf(command *cobra.Command) say.Language {
	flag := command.Flags().Lookup("lang")
	if flag == nil {
		return say.English
	}
	lang, _ := say.Match(flag.Value.String())
	return lang
}
