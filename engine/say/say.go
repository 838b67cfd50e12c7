// Package say keeps a sentence in pieces until somebody reads it.
//
// The English is written where the rule is, and is also the sentence's id in
// each language's catalogue:
//
//	m := say.New("%s votes for %s in epoch %d", voter, candidate, epoch)
//	m.String() // n1 votes for n4 in epoch 7
//	m.In("zh")
//
// A format must be a literal, so that a test can find it. Where the same
// English needs two translations, a suffix that is never shown tells them
// apart: "open##verb".
package say

import (
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strings"
)

// Sayer is an argument or an error that has words in every language.
type Sayer interface {
	In(Language) string
}

// Message is a sentence, or a part of one. It never changes. The zero Message
// says nothing.
type Message struct {
	format string
	args   []any
}

// New is fmt.Sprintf, put off. Arguments that are Sayers or errors are
// translated with the message, and all others are shown as they are.
func New(format string, args ...any) Message {
	if false {
		_ = fmt.Sprintf(format, args...) // This has go vet check the callers.
	}
	return Message{format, keep(args)}
}

// Plain is text of no language: a name, a reply from Redis, or a user's own.
func Plain(text string) Message {
	if text == "" {
		return Message{}
	}
	return Message{"%s", []any{text}}
}

// keep copies what might change before the message is read.
func keep(args []any) []any {
	kept := make([]any, len(args))
	for i, arg := range args {
		kept[i] = arg
		switch arg := arg.(type) {
		case string, int, Sayer, error:
		case []byte:
			kept[i] = slices.Clone(arg)
		default:
			switch reflect.ValueOf(arg).Kind() {
			case reflect.Pointer, reflect.Slice, reflect.Map, reflect.Struct:
				kept[i] = fmt.Sprint(arg)
			}
		}
	}
	return kept
}

// IsZero reports whether m says nothing.
func (m Message) IsZero() bool { return m.format == "" }

// Equal reports whether m and other say the same.
func (m Message) Equal(other Message) bool {
	return m.format == other.format && reflect.DeepEqual(m.args, other.args)
}

// String returns m in English.
func (m Message) String() string { return m.In(English) }

// MarshalText makes m an English string in JSON.
func (m Message) MarshalText() ([]byte, error) { return []byte(m.String()), nil }

// In returns m in lang. What lang has no words for stays English.
func (m Message) In(lang Language) string {
	format, _, _ := strings.Cut(m.format, senseMark)
	if forms := lang.catalogue().entries[m.format]; forms != nil {
		format = forms[0]
	}
	if len(m.args) == 0 && !strings.Contains(format, "%") {
		return format
	}
	args := slices.Clone(m.args)
	for i, arg := range args {
		switch arg := arg.(type) {
		case error:
			args[i] = errors.New(lang.Error(arg))
		case Sayer:
			args[i] = arg.In(lang)
		}
	}
	return fmt.Errorf(format, args...).Error() // Sprintf does not know %w.
}

const senseMark = "##"

// Parts returns m's English format and its arguments.
func (m Message) Parts() (format string, args []any) {
	format, _, _ = strings.Cut(m.format, senseMark)
	return format, slices.Clone(m.args)
}
