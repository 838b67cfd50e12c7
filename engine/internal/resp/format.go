package resp

import (
	"fmt"
	"strconv"
	"strings"
)

// Format writes a reply as redis-cli does on a terminal, without the last line
// break. Strings go through quote: Quote or QuoteASCII.
func Format(v Value, quote func(string) string) string {
	switch v.Type {
	case TypeStatus:
		return Printable(v.Str)
	case TypeError:
		return "(error) " + Printable(v.Str)
	case TypeInt:
		return "(integer) " + v.Text()
	case TypeDouble:
		return "(double) " + Printable(v.Str)
	case TypeBigNumber:
		return "(big number) " + Printable(v.Str)
	case TypeBool:
		return "(" + strconv.FormatBool(v.Int != 0) + ")"
	case TypeNull:
		return "(nil)"
	case TypeBulk:
		return quote(v.Str)
	case TypeVerbatim:
		return printableLines(v.Str)
	default:
		return formatAggregate(v, quote)
	}
}

// FormatFor is Format for the reply to a given command. redis-cli shows the
// reports of some commands as lines of text rather than one quoted string.
func FormatFor(command []string, v Value, quote func(string) string) string {
	if v.Type == TypeBulk && len(command) > 0 {
		name := strings.ToLower(strings.Join(command[:min(2, len(command))], " "))
		switch name {
		case "cluster nodes", "cluster info", "client list", "client info":
			v.Type = TypeVerbatim
		}
		if strings.EqualFold(command[0], "info") {
			v.Type = TypeVerbatim
		}
	}
	return Format(v, quote)
}

func printableLines(text string) string {
	var lines []string
	for line := range strings.Lines(text) {
		lines = append(lines, Printable(strings.TrimRight(line, "\r\n")))
	}
	return strings.Join(lines, "\n")
}

func formatAggregate(v Value, quote func(string) string) string {
	mark, noun, step := ")", "array", 1
	switch v.Type {
	case TypeMap:
		mark, noun, step = "#", "hash", 2
	case TypeSet:
		mark, noun = "~", "set"
	case TypePush:
		noun = "push"
	}
	count := len(v.Items) / step
	if count == 0 {
		return "(empty " + noun + ")"
	}
	width := len(strconv.Itoa(count))
	indent := "\n" + strings.Repeat(" ", width+2)
	lines := make([]string, count)
	for i := range lines {
		text := Format(v.Items[i*step], quote)
		if step == 2 {
			text += " => " + Format(v.Items[i*step+1], quote)
		}
		lines[i] = fmt.Sprintf("%*d%s %s", width, i+1, mark, strings.ReplaceAll(text, "\n", indent))
	}
	return strings.Join(lines, "\n")
}
