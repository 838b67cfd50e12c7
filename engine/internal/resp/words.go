package resp

import (
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/slotscope/slotscope/engine/say"
)

var (
	errOpenQuote  = say.Errorf("a quote is opened and never closed")
	errAfterQuote = say.Errorf("a closing quote must be followed by a space")
)

// SplitWords splits a line as redis-cli and redis.conf do. Double quotes allow
// escapes such as \n and \x41; single quotes allow only \'.
func SplitWords(line string) ([]string, error) {
	var words []string
	for {
		line = strings.TrimLeft(line, spaces)
		if line == "" {
			return words, nil
		}
		end := strings.IndexAny(line, spaces+`"'`)
		if end < 0 {
			return append(words, line), nil
		}
		word := line[:end]
		line = line[end:]
		if line[0] == '"' || line[0] == '\'' {
			quoted, rest, err := unquote(line)
			if err != nil {
				return nil, err
			}
			word, line = word+quoted, rest
		}
		words = append(words, word)
	}
}

const (
	spaces = " \t\r\n\v\f"
	// escapeLetters[i] after a backslash stands for escapedBytes[i].
	escapeLetters = "nrtba"
	escapedBytes  = "\n\r\t\b\a"
)

func unquote(s string) (word, rest string, err error) {
	quote := s[0]
	var out []byte
	for i := 1; i < len(s); i++ {
		switch c := s[i]; {
		case c == quote:
			if i+1 < len(s) && strings.IndexByte(spaces, s[i+1]) < 0 {
				return "", "", errAfterQuote
			}
			return string(out), s[i+1:], nil
		case c == '\\' && i+1 < len(s) && (quote == '"' || s[i+1] == '\''):
			b, size := unescape(s[i+1:])
			out = append(out, b)
			i += size
		default:
			out = append(out, c)
		}
	}
	return "", "", errOpenQuote
}

func unescape(s string) (b byte, size int) {
	if len(s) >= 3 && s[0] == 'x' {
		if n, err := strconv.ParseUint(s[1:3], 16, 8); err == nil {
			return byte(n), 3
		}
	}
	if i := strings.IndexByte(escapeLetters, s[0]); i >= 0 {
		return escapedBytes[i], 1
	}
	return s[0], 1
}

// Quote puts s in double quotes so that SplitWords gives it back, and so that
// it is safe to show: printable text in any script stays, the rest is escaped.
func Quote(s string) string { return `"` + escape(s, `"\`, true) + `"` }

// QuoteASCII is Quote as redis-cli prints it, with every other byte escaped.
func QuoteASCII(s string) string { return `"` + escape(s, `"\`, false) + `"` }

// Printable escapes whatever a terminal would act on, and adds no quotes.
func Printable(s string) string { return escape(s, "", true) }

// JoinWords is the inverse of SplitWords. It quotes only the words that need it.
func JoinWords(words []string) string {
	quoted := make([]string, len(words))
	for i, word := range words {
		quoted[i] = word
		if word == "" || strings.ContainsAny(word, ` "'`) || Printable(word) != word {
			quoted[i] = Quote(word)
		}
	}
	return strings.Join(quoted, " ")
}

func escape(s, special string, keepUnicode bool) string {
	const hex = "0123456789abcdef"
	out := make([]byte, 0, len(s))
	for i := 0; i < len(s); {
		r, size := utf8.DecodeRuneInString(s[i:])
		switch letter := strings.IndexByte(escapedBytes, s[i]); {
		case strings.IndexByte(special, s[i]) >= 0:
			out = append(out, '\\', s[i])
		case letter >= 0:
			out = append(out, '\\', escapeLetters[letter])
		case unicode.IsPrint(r) && (r < utf8.RuneSelf || keepUnicode && size > 1):
			out = append(out, s[i:i+size]...)
		default:
			for _, b := range []byte(s[i : i+size]) {
				out = append(out, '\\', 'x', hex[b>>4], hex[b&15])
			}
		}
		i += size
	}
	return string(out)
}
