package textfile

import (
	"strings"
	"unicode/utf8"

	"github.com/slotscope/slotscope/engine/say"
)

// NotUTF8 says what text that is not UTF-8 seems to be, and is empty for text
// that is. A code page leaves no mark, so it is only ever named: decoding by a
// wrong guess would give other keys, and the tables would not fit the browser.
func NotUTF8(text string) say.Message {
	if utf8.ValidString(text) {
		return say.Message{}
	}
	if name := codePage(text); name != "" {
		return say.New("not UTF-8 (it looks like %s)", name)
	}
	return say.New("not UTF-8 (it may be GBK, another code page, or binary)")
}

// CheckUTF8 refuses text that is for people to read, unless it is UTF-8. A line
// that starts with "#" is a comment, and may hold anything.
func CheckUTF8(text string) error {
	number := 0
	for line := range strings.Lines(text) {
		if number++; !utf8.ValidString(line) && !strings.HasPrefix(strings.TrimSpace(line), "#") {
			return say.Errorf("line %d: the text is %s: save it as UTF-8", number, NotUTF8(text))
		}
	}
	return nil
}

// byteShapes counts how the bytes above ASCII lie in a text, read in pairs.
type byteShapes struct {
	// wide pairs have two bytes from 0xA1, as all common characters of GBK and
	// EUC-KR do. Hangul starts from 0xB0 to 0xC8; lower-case Cyrillic from 0xE0.
	wide, hangul, cyrillic int
	// kana pairs start below 0xA0, and big5 ones end in ASCII or start where GBK has only symbols.
	kana, big5 int
	// single bytes are accented letters, among plain ones.
	single, control int
}

func shapesOf(text string) (s byteShapes) {
	for i := 0; i < len(text); i++ {
		first, second := text[i], byte(0)
		if i+1 < len(text) {
			second = text[i+1]
		}
		switch {
		case first < ' ' && !strings.ContainsRune("\t\r\n", rune(first)):
			s.control++
		case first < utf8.RuneSelf:
		case first >= 0xa4 && first <= 0xaf && second > 0xa0:
			s.big5, i = s.big5+1, i+1
		case first > 0xa0 && second > 0xa0:
			s.wide, i = s.wide+1, i+1
			if first >= 0xb0 && first <= 0xc8 {
				s.hangul++
			} else if first >= 0xc0 && second >= 0xe0 && (first >= 0xe0 || i+1 < len(text) && text[i+1] >= 0xe0) {
				s.cyrillic++
			}
		case first < 0xa0 && (second >= utf8.RuneSelf || first <= 0x90 && second >= '@'):
			s.kana, i = s.kana+1, i+1
		case first >= 0xa4 && first <= 0xc6 && second >= '@' && second < utf8.RuneSelf:
			s.big5, i = s.big5+1, i+1
		default:
			s.single++
		}
	}
	return s
}

func codePage(text string) string {
	// Half of the common Chinese characters start as Hangul does, so a few prove nothing.
	const enoughHangul = 6
	switch s := shapesOf(text); {
	case s.control > 0:
		return ""
	case s.kana > s.wide+s.single:
		return "Shift JIS"
	case s.cyrillic > 1 && s.cyrillic*4 > s.wide*3:
		return "Windows-1251"
	case s.wide+s.big5 <= 2*s.single || s.wide == 0 && s.big5 < 2:
		return "Windows-1252"
	case s.big5*5 > s.wide:
		return "Big5"
	case s.hangul == s.wide && s.wide >= enoughHangul:
		return "EUC-KR"
	}
	return "GBK"
}
