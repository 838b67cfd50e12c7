package syntax

import (
	"regexp"
	"strings"
	"unicode/utf8"

	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/internal/textfile"
	"github.com/slotscope/slotscope/engine/say"
)

var (
	// A "#" is meant as data after SORT's GET, at the start of a reply such as
	// INFO's, and in a colour or one of BITFIELD's offsets.
	takesHash = regexp.MustCompile(`(?i)(\bsort(_ro)?\s.*\sget|\breply)\s+$`)
	hashValue = regexp.MustCompile(`^#(\d+|[[:xdigit:]]{3}|[[:xdigit:]]{6}|[[:xdigit:]]{8})(\s|$)`)
	thousands = regexp.MustCompile(`\b\d{1,2},0\d\d\b`)
)

// Warnings names what a sound line may not mean. Keys and values are any bytes,
// so none of it can be refused; quotes say that it is meant.
func Warnings(line string) []say.Message {
	if foreign := textfile.NotUTF8(line); !foreign.IsZero() {
		return []say.Message{say.New("this line is %v; its bytes are used as they are, and give other slots. Save the file as UTF-8, or write the bytes as \"\\xNN\"", foreign)}
	}
	var warnings []say.Message
	for _, find := range []func(string, int) say.Message{falseComment, lookalike} {
		for i := range Unquoted(line) {
			if warning := find(line, i); !warning.IsZero() {
				warnings = append(warnings, warning)
				break
			}
		}
	}
	if strings.Contains(line, ",0") && !strings.Contains(line, ">") && !strings.Contains(line, "reply") && thousands.MatchString(line) {
		warnings = append(warnings, say.New("the comma in %v is no separator of thousands; a number is digits alone", thousands.FindString(line)))
	}
	return warnings
}

func falseComment(line string, i int) say.Message {
	const looksBack = 200
	rest := line[i:]
	if i == 0 || line[i-1] != ' ' && line[i-1] != '\t' || rest == "#" || rest[0] != '#' && !strings.HasPrefix(rest, "// ") {
		return say.Message{}
	}
	if takesHash.MatchString(line[max(0, i-looksBack):i]) || hashValue.MatchString(rest) {
		return say.Message{}
	}
	return say.New("%v is no comment, but part of the statement. A comment needs a line of its own; quote this if it is meant", resp.Quote(Shorten(rest, 40)))
}

// lookalike finds what changes a key's slot unseen. Full-width marks within Chinese prose are at home.
func lookalike(line string, i int) say.Message {
	r, size := utf8.DecodeRuneInString(line[i:])
	if r < utf8.RuneSelf {
		return say.Message{}
	}
	besideASCII := i+size < len(line) && line[i+size] > ' ' && line[i+size] < utf8.RuneSelf
	switch plain, what := plainOf(r); {
	case r == '｛', r == '：' && besideASCII, r == '＃', r == '＂':
		return say.New("%#U is %s, and not the same as %s; quote it if it is meant", r, what, plain)
	case plain == "" && r != '\u200d' && r != '\u200c', plain == " ":
		return say.New("character %d (%U) is %s, and is part of its word; quote it if it is meant", utf8.RuneCountInString(line[:i])+1, r, what)
	}
	return say.Message{}
}
