package config

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/say"
)

// These errors end Redis's own replies to CONFIG SET, so they are spelled as it spells them.

func anyText(value string) (string, error) { return value, nil }

func yesOrNo(value string) (string, error) {
	if value = strings.ToLower(value); value != "yes" && value != "no" {
		return "", say.Errorf("argument must be 'yes' or 'no'")
	}
	return value, nil
}

func oneOf(choices ...string) func(string) (string, error) {
	return func(value string) (string, error) {
		if value = strings.ToLower(value); !slices.Contains(choices, value) {
			return "", say.Errorf("argument(s) must be one of the following: %s", strings.Join(choices, ", "))
		}
		return value, nil
	}
}

func between(least, most int64) func(string) (string, error) {
	return func(value string) (string, error) {
		n, ok := resp.ParseInt(value)
		if !ok {
			return "", say.Errorf("argument couldn't be parsed into an integer")
		}
		return inRange(n, least, most)
	}
}

func inRange(n, least, most int64) (string, error) {
	if n < least || n > most {
		return "", say.Errorf("argument must be between %d and %d inclusive", least, most)
	}
	return strconv.FormatInt(n, 10), nil
}

var anyInt32 = between(-maxInt32-1, maxInt32)

// clamped moves a number that check allows to within least and most.
func clamped(check func(string) (string, error), least, most int64) func(string) (string, error) {
	return func(value string) (string, error) {
		value, err := check(value)
		n, _ := resp.ParseInt(value)
		return strconv.FormatInt(min(max(n, least), most), 10), err
	}
}

var errNotBytes = say.Errorf("argument must be a memory value")

func anyBytes(value string) (string, error) {
	n, ok := ParseBytes(value)
	if !ok {
		return "", errNotBytes
	}
	return strconv.FormatUint(n, 10), nil
}

func bytesFrom(least int64) func(string) (string, error) {
	return func(value string) (string, error) {
		n, ok := ParseBytes(value)
		if !ok {
			return "", errNotBytes
		}
		// One that is too large turns negative, and so is out of range.
		return inRange(int64(n), least, maxInt64)
	}
}

var units = map[string]uint64{"": 1, "b": 1, "k": 1e3, "kb": 1 << 10, "m": 1e6, "mb": 1 << 20, "g": 1e9, "gb": 1 << 30}

// ParseBytes reads no digits as zero, and too many as the largest number, as Redis does.
func ParseBytes(value string) (uint64, bool) {
	unit := strings.TrimLeft(value, "0123456789")
	n, _ := strconv.ParseUint(value[:len(value)-len(unit)], 10, 64)
	size := units[strings.ToLower(unit)]
	return n * size, size != 0 && n <= math.MaxUint64/size
}

func addresses(value string) (string, error) {
	const most = 16
	if len(strings.Fields(value)) > most {
		return "", resp.Error("Too many bind addresses specified.")
	}
	return value, nil
}

func fileName(name string) func(string) (string, error) {
	return func(value string) (string, error) {
		if value == "" || value == ".." || strings.ContainsAny(value, `/\`) {
			return "", say.Errorf("%s can't be a path, just a filename", name)
		}
		return value, nil
	}
}

func hostname(value string) (string, error) {
	const allowed = "abcdefghijklmnopqrstuvwxyz0123456789-."
	if len(value) >= 256 {
		return "", resp.Error("Hostnames must be less than 256 characters")
	}
	if strings.Trim(strings.ToLower(value), allowed) != "" {
		return "", resp.Error("Hostnames may only contain alphanumeric characters, hyphens or dots")
	}
	return value, nil
}

// announcedIP keeps out what would not fit the bus, or would break a line of nodes.conf.
func announcedIP(value string) (string, error) {
	if len(value) > 45 || strings.ContainsAny(value, " ,@") || resp.Printable(value) != value {
		return "", say.Errorf("argument must be an IP address")
	}
	return value, nil
}

// compound is a value of several words.
type compound interface {
	String() string
	set(words []string) error
}

type savePoints struct{ points *[]SavePoint }

func (s savePoints) String() string {
	var words []string
	for _, p := range *s.points {
		words = append(words, fmt.Sprint(p.Seconds, p.Changes))
	}
	return strings.Join(words, " ")
}

func (s savePoints) set(words []string) error {
	var points []SavePoint
	for pair := range slices.Chunk(words, 2) {
		seconds, okSeconds := resp.ParseInt(pair[0])
		changes, okChanges := resp.ParseInt(pair[len(pair)-1])
		if len(pair) != 2 || !okSeconds || !okChanges || seconds < 1 || seconds > maxMs || changes < 0 {
			return resp.Error("Invalid save parameters")
		}
		points = append(points, SavePoint{seconds, changes})
	}
	*s.points = points
	return nil
}

type masterAddress struct{ *Replication }

func (m masterAddress) String() string {
	if m.MasterHost == "" {
		return ""
	}
	return m.MasterHost + " " + strconv.Itoa(m.MasterPort)
}

func (m masterAddress) set(words []string) error {
	if len(words) == 0 || strings.EqualFold(strings.Join(words, " "), "no one") {
		m.MasterHost, m.MasterPort = "", 0
		return nil
	}
	port, err := strconv.ParseUint(words[len(words)-1], 10, 16)
	if len(words) != 2 || err != nil {
		return say.Errorf("argument must be a host and a port")
	}
	m.MasterHost, m.MasterPort = words[0], int(port)
	return nil
}

type outputLimits struct{ *Settings }

func (o outputLimits) String() string {
	text := func(l OutputLimit) string { return fmt.Sprint(l.HardBytes, l.SoftBytes, l.SoftSeconds) }
	return "normal " + text(o.NormalOutput) + " slave " + text(o.ReplicaOutput) + " pubsub " + text(o.PubSubOutput)
}

func (o outputLimits) set(words []string) error {
	classes := map[string]*OutputLimit{"normal": &o.NormalOutput, "slave": &o.ReplicaOutput, "replica": &o.ReplicaOutput, "pubsub": &o.PubSubOutput}
	if len(words)%4 != 0 {
		return resp.Error("Wrong number of arguments in buffer limit configuration.")
	}
	for group := range slices.Chunk(words, 4) {
		limit := classes[strings.ToLower(group[0])]
		if limit == nil {
			return resp.Error("Invalid client class specified in buffer limit configuration.")
		}
		hard, okHard := ParseBytes(group[1])
		soft, okSoft := ParseBytes(group[2])
		seconds, okSeconds := resp.ParseInt(group[3])
		if !okHard || !okSoft || !okSeconds || seconds < 0 || seconds > maxMs {
			return resp.Error("Error in hard, soft or soft_seconds setting in buffer limit configuration.")
		}
		*limit = OutputLimit{int64(min(hard, maxInt64)), int64(min(soft, maxInt64)), seconds}
	}
	return nil
}
