// Package textfile reads text as people save it.
package textfile

import (
	"bytes"
	"encoding/binary"
	"strings"
	"unicode/utf16"

	"github.com/slotscope/slotscope/engine/say"
)

// Decode returns the text of a file with LF line ends. It reads UTF-8 and
// UTF-16, with or without a byte-order mark. Bytes that are not UTF-8 stay as
// they are, because keys and passwords are binary.
func Decode(data []byte) (string, error) {
	if err := Unreadable(data); err != nil {
		return "", err
	}
	text := string(data)
	if order := UTF16Order(data); order != nil {
		if len(data)%2 != 0 {
			return "", errHalfCharacter
		}
		units := make([]uint16, len(data)/2)
		for i := range units {
			units[i] = order.Uint16(data[2*i:])
		}
		text = string(utf16.Decode(units))
	}
	return lineEnds.Replace(strings.TrimLeft(text, "\ufeff")), nil
}

// Unreadable names a file that is known by its start not to be text that can be read.
func Unreadable(head []byte) error {
	starts := func(mark string) bool { return bytes.HasPrefix(head, []byte(mark)) }
	switch {
	case starts("\xff\xfe\x00\x00"), starts("\x00\x00\xfe\xff"):
		return say.Errorf("the text is UTF-32: save it as UTF-8")
	case starts("PK\x03\x04"), starts("\xd0\xcf\x11\xe0"):
		return say.Errorf("this is a spreadsheet, a document or a zip archive: save it as plain text or CSV")
	case starts("\x1f\x8b\x08"):
		return say.Errorf("this file is compressed with gzip: unpack it first")
	}
	return nil
}

// Encode returns text as a UTF-8 file. Text whose start Decode would take for a
// mark, or for UTF-16, gets blank lines before it.
func Encode(text string) []byte {
	if UTF16Order([]byte(text)) != nil || strings.HasPrefix(text, "\ufeff") || strings.HasPrefix(text, "\x00") || Unreadable([]byte(text)) != nil {
		text = "\n\n" + text
	}
	return []byte(text)
}

var errHalfCharacter = say.Errorf("the text is UTF-16 but ends in half a character: save it again, as UTF-8")

var lineEnds = strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n")

// UTF16Order returns the byte order of text that starts with head, or nil if
// it is not UTF-16. Without a mark, an ASCII first character gives it away.
func UTF16Order(head []byte) binary.ByteOrder {
	switch {
	case len(head) < 2:
		return nil
	case head[0] == 0xff && head[1] == 0xfe, head[0] != 0 && head[1] == 0:
		return binary.LittleEndian
	case head[0] == 0xfe && head[1] == 0xff, head[0] == 0 && head[1] != 0:
		return binary.BigEndian
	}
	return nil
}
