package syntax

import (
	"regexp"
	"slices"
	"strings"
	"sync"
	"unicode/utf8"

	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/internal/textfile"
	"github.com/slotscope/slotscope/engine/say"
)

// slip is a way of writing that is right elsewhere, and the way to mend it.
type slip struct {
	cause say.Message
	// rewrites are pairs of a pattern and its replacement.
	rewrites []string
}

// A slip is named and not forgiven: 1,500 is two numbers in a list of slots, and a decimal in half the world.
var slips = []slip{
	{say.New("a decimal takes a point, not a comma"), []string{`(?i)(\d),(\d{1,2} ?[a-z秒]+)`, "$1.$2"}},
	{say.New("a number is digits alone, with no separator"), []string{
		`\b(\d{1,3})[,_'’ ](\d{3})[,_'’ ](\d{3})\b`, "$1$2$3", `\b(\d{1,3})[,_'’ ](\d{3})([a-z%/]|\b)`, "$1$2$3", `\b(\d{1,3})\.(\d{3})( |$)`, "$1$2$3",
	}},
	{say.New("a time's unit is ms, s, m or h, in lower case and against the number"), []string{
		`(?i)(\d) ?(ms\b|msecs?\b|millis(econds?)?\b|毫秒)`, "${1}ms", `(?i)(\d) ?(s\b|secs?\b|seconds?\b|秒钟?)`, "${1}s",
		`(?i)(\d) ?(h\b|hrs?\b|hours?\b|小时)`, "${1}h", `(?i)(\d) ?(m\b|mins?\b|minutes?\b|分钟?)`, "${1}m",
	}},
	{say.New("a count is written out in digits"), []string{`(?i)(\d)(k\b|e3\b|千)`, "${1}000", `(\d)(e4\b|万)`, "${1}0000", `(\d)e5\b`, "${1}00000", `(?i)(\d)(m|e6)\b`, "${1}000000"}},
	{say.New("an option is name=value, with no spaces"), []string{`([a-z]) *[=:] *(\w)`, "$1=$2"}},
	{say.New("options are separated by spaces alone"), []string{`, *([a-z-]+=)`, " $1"}},
	{say.New("a statement ends with its line, with no mark"), []string{`[;.]$`, ""}},
	{say.New("a comment starts with #, and needs a line of its own"), []string{` +(//|--) .*`, ""}},
}

var slipPatterns = sync.OnceValue(func() map[string]*regexp.Regexp {
	patterns := map[string]*regexp.Regexp{}
	for _, s := range slips {
		for pair := range slices.Chunk(s.rewrites, 2) {
			patterns[pair[0]] = regexp.MustCompile(pair[0])
		}
	}
	return patterns
})

func (s slip) mend(line string) string {
	for pair := range slices.Chunk(s.rewrites, 2) {
		line = slipPatterns()[pair[0]].ReplaceAllString(line, pair[1])
	}
	return line
}

// plainOf returns the ASCII that a character looks like, and what it is instead.
func plainOf(r rune) (plain string, what say.Message) {
	switch {
	case r >= '！' && r <= '～':
		return string(r - '！' + '!'), say.New("full-width")
	case strings.ContainsRune("。、》", r):
		return map[rune]string{'。': ".", '、': ",", '》': ">"}[r], say.New("Chinese punctuation")
	case strings.ContainsRune("‐‑–—−", r):
		return "-", say.New("a typographic dash")
	case r == '→':
		return "->", say.New("an arrow")
	case r >= '\u2000' && r <= '\u200a':
		return " ", say.New("a special space")
	case r >= '\u200b' && r <= '\u200f', r == '\u2060', r == '\ufeff', r == '\u00ad':
		return "", say.New("invisible")
	}
	return string(r), say.Message{}
}

// straighten makes ASCII of what only looks like it, outside quotes, and names the first.
func straighten(line string) (straight string, cause say.Message) {
	var text strings.Builder
	done := 0
	for i := range Unquoted(line) {
		r, size := utf8.DecodeRuneInString(line[i:])
		if plain, what := plainOf(r); !what.IsZero() {
			text.WriteString(line[done:i] + plain)
			if done = i + size; cause.IsZero() {
				cause = say.New("character %d (%#U) is %s", utf8.RuneCountInString(line[:i])+1, r, what)
			}
		}
	}
	return text.String() + line[done:], cause
}

// TrueCause improves on the error of a line, if the line would be read but for
// its encoding, its typography or a slip. reads reports whether a line is sound.
func TrueCause(line string, err error, reads func(string) bool) error {
	const longest = 1000
	if foreign := textfile.NotUTF8(line); !foreign.IsZero() {
		return Mistakef("the text is %s: save it as UTF-8 (%v)", foreign, err)
	}
	if len(line) > longest {
		return err
	}
	straight, cause := straighten(line)
	var causes []say.Message
	if !cause.IsZero() {
		causes = append(causes, cause)
	}
	mended := func(line string, causes []say.Message) error {
		return Mistakef("%s; write it as: %s", say.Join("%v; %v", causes), resp.Printable(Shorten(line, 200)))
	}
	if !cause.IsZero() && reads(straight) {
		return mended(straight, causes)
	}
	for i, s := range slips {
		if once := s.mend(straight); once != straight && reads(once) {
			return mended(once, append(causes, s.cause))
		} else if once != straight {
			for _, next := range slips[i+1:] {
				if twice := next.mend(once); twice != once && reads(twice) && !reads(next.mend(straight)) {
					return mended(twice, append(causes, s.cause, next.cause))
				}
			}
		}
	}
	if !cause.IsZero() {
		return Mistakef("%v; also, %s", err, cause)
	}
	return err
}
