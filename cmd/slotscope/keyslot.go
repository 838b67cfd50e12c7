package main

import (
	"encoding/json"
	"fmt"
	"io"
	"strconv"
	"unicode/utf8"

	"github.com/spf13/cobra"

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
			explained := make([]slot.Explanation, len(keys))
			for i, key := range keys {
				explained[i] = slot.Explain(key)
			}
			if asJSON {
				return failed(json.NewEncoder(command.OutOrStdout()).Encode(explained))
			}
			printSlots(command.OutOrStdout(), explained)
			return nil
		},
	}
	command.Flags().BoolVar(&asJSON, "json", false, "print a JSON array")
	return command
}

func printSlots(out io.Writer, explained []slot.Explanation) {
	slots := map[int]bool{}
	for _, e := range explained {
		slots[e.Slot] = true
		part := "the whole key"
		if e.Tagged {
			part = "the hash tag " + strconv.Quote(e.Hashed())
		}
		fmt.Fprintf(out, "%5d  %q: CRC16 of %s is %d, modulo %d\n", e.Slot, e.Key, part, e.CRC16, slot.Count)
		if !utf8.ValidString(e.Key) {
			fmt.Fprintln(out, "       note: these bytes are not UTF-8; if your terminal uses a code page such as GBK, a UTF-8 client gets another slot")
		}
		if e.Caveat != "" {
			fmt.Fprintf(out, "       note: %s\n", e.Caveat)
		}
	}
	switch {
	case len(explained) == 1:
	case len(slots) == 1:
		fmt.Fprintln(out, "\nOne slot: a command, transaction or script may use these keys together.")
	default:
		fmt.Fprintln(out, "\nDifferent slots: using these keys together gives CROSSSLOT. A shared {tag} puts them in one.")
	}
}
