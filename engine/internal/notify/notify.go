// Package notify is the classes of keyspace notifications, and the channels that carry them.
package notify

import (
	"strconv"
	"strings"

	"github.com/slotscope/slotscope/engine/internal/resp"
)

// Class is a kind of event, or a set of them such as notify-keyspace-events holds.
type Class uint16

// The classes, in the order of their letters. The last of them choose channels, or are not part of "A".
const (
	Generic Class = 1 << iota
	String
	List
	Set
	Hash
	SortedSet
	Expired
	Evicted
	Stream
	module
	New
	byKey
	byEvent
	KeyMiss

	letters = "g$lshzxetdnKEm"
	all     = New - 1
)

// Parse reads the value of notify-keyspace-events.
func Parse(value string) (set Class, err error) {
	for _, letter := range value {
		if at := strings.IndexRune(letters, letter); at >= 0 {
			set |= 1 << at
		} else if letter == 'A' {
			set |= all
		} else {
			return 0, resp.Error("Invalid event class character. Use 'Ag$lshzxeKEtmdn'.")
		}
	}
	return set, nil
}

// String is the set as CONFIG GET shows it. Beside "A", Redis 7.0 leaves "n" out, though it holds.
func (set Class) String() (value string) {
	if set&all == all {
		value, set = "A", set&^(all|New)
	}
	for at, letter := range letters {
		if set&(1<<at) != 0 {
			value += string(letter)
		}
	}
	return value
}

// Publish sends one event on each kind of channel that the set asks for.
func (set Class) Publish(event string, db int, key []byte, send func(channel, message []byte)) {
	channel := func(kind, name string) []byte { return []byte("__" + kind + "@" + strconv.Itoa(db) + "__:" + name) }
	if set&byKey != 0 {
		send(channel("keyspace", string(key)), []byte(event))
	}
	if set&byEvent != 0 {
		send(channel("keyevent", event), key)
	}
}
