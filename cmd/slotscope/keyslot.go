package main

import (
	"encoding/json"
	"fmt"
	"io"
	"unicode/utf8"

	"github.com/spf13/cobra"

	"github.com/slotscope/slotscope/engine/say"
	"github.com/slotscope/slotscope/engine/slot"
)

func keyslotCommand() *cobra.Command {
	var asJSON bool
	command := &cobra.Command{
		Use:     "keyslot KEY...",
		Short:   "Explain which hash slot each key is in",
		Example: "  slotscope keyslot user:1 '{user:1}:cart'",
		Args:    cobra.MinimumNArgs(1),
		RunE: func(command *cobra.Command, keys []string) error {
			explained, lang := make([]slot.Explanation, len(keys)), languageOf(command)
			for i, key := range keys {
				explained[i] = slot.Explain(key)
				explained[i].Caveat = explained[i].Says().In(lang)
			}
			if asJSON {
				return failed(json.NewEncoder(command.OutOrStdout()).Encode(explained))
			}
			printSlots(command.OutOrStdout(), explained, lang)
			return nil
		},
	}
	command.Flags().BoolVar(&asJSON, "json", false, "print a JSON array")
	addLanguageFlag(command)
	return command
}

func printSlots(out io.Writer, explained []slot.Explanation, lang say.Language) {
	note := func(text say.Message) { fmt.Fprintln(out, "      ", say.New("note: %v", text).In(lang)) }
	slots := map[int]bool{}
	for _, e := range explained {
		slots[e.Slot] = true
		part := say.New("the whole key")
		if e.Tagged {
			part = say.New("the hash tag %q", e.Hashed())
		}
		fmt.Fprintf(out, "%5d  %s\n", e.Slot, say.New("%q: CRC16 of %v is %d, modulo %d", e.Key, part, e.CRC16, slot.Count).In(lang))
		if !utf8.ValidString(e.Key) {
			note(say.New("these bytes are not UTF-8; if your terminal uses a code page such as GBK, a UTF-8 client gets another slot"))
		}
		if e.Caveat != "" {
			note(e.Says())
		}
	}
	switch {
	case len(explained) == 1:
	case len(slots) == 1:
		fmt.Fprintf(out, "\n%s\n", say.New("One slot: a command, transaction or script may use these keys together.").In(lang))
	default:
		fmt.Fprintf(out, "\n%s\n", say.New("Different slots: using these keys together gives CROSSSLOT. A shared {tag} puts them in one.").In(lang))
	}
}
