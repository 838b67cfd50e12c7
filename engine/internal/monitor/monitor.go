// Package monitor shows a command to onlookers, who must not learn a password from it.
package monitor

import (
	"fmt"
	"slices"
	"strings"

	"github.com/slotscope/slotscope/engine/internal/command/argv"
	"github.com/slotscope/slotscope/engine/internal/resp"
)

var secretSettings = strings.Fields("requirepass masterauth masteruser tls-key-file-pass tls-client-key-file-pass")

// Redacted returns a command's arguments without its credentials. The name is
// the table's. Those of a malformed command go too, where Redis shows some.
func Redacted(name string, args argv.List) argv.List {
	shown := slices.Clone(args)
	hide := func(from, count int) int {
		for i := from; i < min(from+count, len(args)); i++ {
			shown[i] = []byte("(redacted)")
		}
		return count
	}
	for i := 0; i < len(args); i++ {
		switch {
		case name == "auth", name == "acl|setuser" && i == 1:
			i += hide(i+1, len(args))
		case name == "hello" && args.Is(i, "setname"):
			i++
		case name == "hello" && args.Is(i, "auth"), name == "migrate" && i > 5 && args.Is(i, "auth2"):
			i += hide(i+1, 2)
		case name == "migrate" && i > 5 && args.Is(i, "keys"):
			return shown
		case name == "migrate" && i > 5 && args.Is(i, "auth"), name == "config|set" && slices.Contains(secretSettings, args.Word(i)):
			i += hide(i+1, 1)
		}
	}
	return shown
}

// Line is what MONITOR shows of a command. The source is an address, or "lua".
func Line(unixMicros int64, db int, source string, args argv.List) string {
	line := fmt.Appendf(nil, "%d.%06d [%d %s]", unixMicros/1e6, unixMicros%1e6, db, source)
	for _, arg := range args {
		line = append(append(line, ' '), resp.QuoteASCII(string(arg))...)
	}
	return string(line)
}
