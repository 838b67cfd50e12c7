package bus

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/slotscope/slotscope/engine/slot"
)

// TypeOf names the type of the message that data starts with, or is empty if
// data is not from the bus.
func TypeOf(data []byte) string {
	if len(data) < headerSize && !isLight(data) || string(data[:atLength]) != signature {
		return ""
	}
	return typeOf(data).String()
}

// Describe lists a frame's fields for people, as names and values. Of a frame
// that is cut short it shows the header.
func Describe(frame []byte) [][2]string {
	var m Message
	err := m.Decode(frame)
	if m.Light && err == nil {
		return [][2]string{{"header", "light: 16 bytes, in place of 2256"}, {"channel", string(m.Channel)}, {"message", string(m.Payload)}}
	}
	if m.Slots == nil {
		return [][2]string{{"error", err.Error()}}
	}
	var fields [][2]string
	add := func(name string, value any) { fields = append(fields, [2]string{name, fmt.Sprint(value)}) }
	add("sender", string(m.Sender))
	add("flags", m.Flags)
	if len(m.Master) > 0 {
		add("master", string(m.Master))
	}
	add("current epoch", m.CurrentEpoch)
	add("config epoch", m.ConfigEpoch)
	add("offset", m.Offset)
	add("slots", listSlots(m.Slots))
	add("state", map[bool]string{false: "ok", true: "fail"}[m.Down])
	if m.Paused {
		add("paused", "writes wait for a manual failover")
	}
	if m.Forced {
		add("forced", "the failover is manual")
	}
	switch {
	case err != nil:
		add("body", "too long to keep")
	case m.Type == Fail:
		add("failed", string(m.About))
	case m.Type == Update:
		add("owner", string(m.About))
		add("its epoch", m.AboutEpoch)
		add("its slots", listSlots(m.AboutSlots))
	case m.Type == Publish || m.Type == ShardPublish:
		add("channel", string(m.Channel))
		add("message", string(m.Payload))
	case len(m.Hostname) > 0:
		add("hostname", string(m.Hostname))
	}
	if len(m.ShardID) > 0 {
		add("shard", string(m.ShardID))
	}
	for _, ban := range m.Bans {
		add("forget "+string(ban.ID), fmt.Sprint(ban.Seconds, " s"))
	}
	for i := range m.Gossip.Len() {
		add("gossip on "+string(m.Gossip.At(i).ID()), m.Gossip.At(i).Flags())
	}
	return fields
}

func listSlots(set *slot.Set) string {
	const most = 8
	ranges := set.Ranges()
	if len(ranges) == 0 {
		return "none"
	}
	var words []string
	for _, r := range ranges[:min(len(ranges), most)] {
		words = append(words, r.String())
	}
	if len(ranges) > most {
		words = append(words, "and "+strconv.Itoa(len(ranges)-most)+" more ranges")
	}
	return strings.Join(words, " ")
}
