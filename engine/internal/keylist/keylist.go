// Package keylist reads a list of keys as people come by one: from redis-cli,
// copied from a terminal, or exported as a table.
package keylist

import (
	"bufio"
	"errors"
	"io"
	"strings"

	"github.com/slotscope/slotscope/engine/internal/textfile"
	"github.com/slotscope/slotscope/engine/say"
)

// headBytes is how much of a list is looked at to tell its form.
const headBytes = 64 << 10

// Listener hears what a list holds. A key may hold any bytes, so nothing is
// left out or put in doubt without a word.
type Listener struct {
	Key func(key string)
	// PassedOver hears a line that is no key, and what it is.
	PassedOver func(what say.Message, line string)
	// Doubt hears why a line that was counted may not be the key that was meant.
	Doubt func(why say.Message, line string)
}

// Read goes through a list in constant memory. Column, a heading or a number
// from 1, says that it is a table and where its keys are; it may be empty.
func Read(list io.Reader, column string, to Listener) error {
	in := bufio.NewReaderSize(textfile.NewReader(list), headBytes)
	peeked, err := in.Peek(headBytes)
	if err != nil && !errors.Is(err, io.EOF) {
		return err
	}
	if err := textfile.Unreadable(peeked); err != nil {
		return err
	}
	head := strings.Split(string(peeked), "\n")
	if len(head) == 1 && strings.Count(head[0], "\r") > 1 {
		return say.Errorf("its lines end in a carriage return alone, as in Excel's CSV for Macintosh: save it as CSV UTF-8, or with LF or CRLF line ends")
	}
	if len(peeked) == headBytes && len(head) > 1 {
		head = head[:len(head)-1]
	}
	r := &reader{Listener: to, notUTF8: textfile.NotUTF8(strings.Join(head, "\n"))}
	t, err := findTable(head, column)
	switch {
	case err != nil:
		return err
	case t != nil:
		return r.table(in, t)
	}
	return r.lines(in, head)
}

type reader struct {
	Listener
	// notUTF8 names the encoding once for the list: one key is too short to judge.
	notUTF8 say.Message
}

// check doubts text that is taken as written.
func (r *reader) check(text string) {
	switch {
	case strings.Contains(text, "\r"):
		r.Doubt(say.New("a carriage return is part of the key, and does not end its line"), text)
	case len(strings.TrimSpace(text)) < len(text):
		r.Doubt(say.New("a space at either end is part of the key"), text)
	}
	r.checkEncoding(text)
}

func (r *reader) checkEncoding(text string) {
	if foreign := textfile.NotUTF8(text); !foreign.IsZero() {
		if r.notUTF8.IsZero() {
			r.notUTF8 = foreign
		}
		r.Doubt(say.New("the text is %v, and another encoding gives another slot", r.notUTF8), text)
	}
}
