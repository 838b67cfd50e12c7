package textfile

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"io"
	"unicode/utf16"
	"unicode/utf8"
)

// NewReader is Decode for text too large to hold. Line ends stay as they are.
func NewReader(r io.Reader) io.Reader {
	in := bufio.NewReaderSize(r, 64<<10)
	head, _ := in.Peek(4)
	order := UTF16Order(head)
	if order == nil || Unreadable(head) != nil {
		if bytes.HasPrefix(head, []byte("\ufeff")) {
			_, _ = in.Discard(len("\ufeff"))
		}
		return in
	}
	if order.Uint16(head) == 0xfeff {
		_, _ = in.Discard(2)
	}
	return &utf16Reader{in: in, order: order}
}

type utf16Reader struct {
	in      *bufio.Reader
	order   binary.ByteOrder
	decoded bytes.Buffer
	unit    [2]byte
}

func (r *utf16Reader) next() (rune, error) {
	_, err := io.ReadFull(r.in, r.unit[:])
	if errors.Is(err, io.ErrUnexpectedEOF) {
		err = errHalfCharacter
	}
	return rune(r.order.Uint16(r.unit[:])), err
}

func (r *utf16Reader) Read(p []byte) (int, error) {
	for r.decoded.Len() < len(p) {
		char, err := r.next()
		if err == nil && utf16.IsSurrogate(char) {
			var low rune
			low, err = r.next()
			char = utf16.DecodeRune(char, low)
		}
		if err != nil && (r.decoded.Len() == 0 || !errors.Is(err, io.EOF)) {
			return 0, err
		} else if err != nil {
			break
		}
		r.decoded.Write(utf8.AppendRune(r.decoded.AvailableBuffer(), char))
	}
	return r.decoded.Read(p)
}
