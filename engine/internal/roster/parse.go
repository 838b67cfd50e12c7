package roster

import (
	"strconv"
	"strings"

	"github.com/slotscope/slotscope/engine/internal/host"
	"github.com/slotscope/slotscope/engine/say"
	"github.com/slotscope/slotscope/engine/slot"
)

// BusPortOffset is how far above the client port the bus port lies by default.
const BusPortOffset = 10000

// Parse reads CLUSTER NODES or nodes.conf. An error names the line.
func Parse(text string) (Roster, error) {
	var r Roster
	number := 0
	for line := range strings.Lines(text) {
		number++
		if err := r.ParseLine(line); err != nil {
			return Roster{}, say.Errorf("line %d: %w", number, err)
		}
	}
	return r, nil
}

// ParseLine adds what one line says. A blank line says nothing.
func (r *Roster) ParseLine(line string) error {
	fields := strings.Fields(line)
	switch {
	case len(fields) == 0:
		return nil
	case fields[0] == "vars":
		return r.parseVars(fields[1:])
	}
	entry, err := parseEntry(fields)
	if err == nil {
		r.Entries = append(r.Entries, entry)
	}
	return err
}

func (r *Roster) parseVars(fields []string) error {
	if len(fields)%2 != 0 {
		return say.Errorf("vars must be followed by pairs of a name and a number")
	}
	for ; len(fields) > 0; fields = fields[2:] {
		epoch, err := strconv.ParseUint(fields[1], 10, 64)
		switch name := fields[0]; {
		case name != "currentEpoch" && name != "lastVoteEpoch":
			// Later versions may add variables.
		case err != nil:
			return say.Errorf("%s is %q, not a number", name, fields[1])
		case name == "currentEpoch":
			r.CurrentEpoch = epoch
		default:
			r.LastVoteEpoch = epoch
		}
	}
	return nil
}

func parseEntry(fields []string) (e Entry, err error) {
	const fixed = 8
	if len(fields) < fixed {
		return e, say.Errorf("a node needs %d fields (id, address, flags, master, ping, pong, epoch, link), and this has %d", fixed, len(fields))
	}
	if e.ID, err = parseID(fields[0]); err != nil {
		return e, err
	}
	if err = e.parseAddress(fields[1]); err != nil {
		return e, err
	}
	if e.Flags, err = parseFlags(fields[2]); err != nil {
		return e, err
	}
	if fields[3] != "-" {
		if e.MasterID, err = parseID(fields[3]); err != nil {
			return e, err
		}
	}
	var numbers [3]uint64
	for i, name := range [...]say.Message{say.New("ping time"), say.New("pong time"), say.New("config epoch")} {
		if numbers[i], err = strconv.ParseUint(fields[4+i], 10, 64); err != nil {
			return e, say.Errorf("the %s is %q, not a number", name, fields[4+i])
		}
	}
	e.PingSent, e.PongReceived, e.ConfigEpoch = int64(numbers[0]), int64(numbers[1]), numbers[2]
	if e.Connected = fields[7] == "connected"; !e.Connected && fields[7] != "disconnected" {
		return e, say.Errorf("the link is %q, not connected or disconnected", fields[7])
	}
	for _, field := range fields[fixed:] {
		if err = e.parseSlots(field); err != nil {
			return e, err
		}
	}
	return e, nil
}

// ValidID reports whether id has the form of a node id.
func ValidID(id string) bool {
	for _, c := range []byte(id) {
		if (c < '0' || c > '9') && (c < 'a' || c > 'z') {
			return false
		}
	}
	return len(id) == host.IDLength
}

func parseID(id string) (string, error) {
	if !ValidID(id) {
		return "", say.Errorf("%q is not a node id of %d lower-case letters and digits", id, host.IDLength)
	}
	return id, nil
}

// parseAddress reads ip:port[@busport][,hostname[,name=value...]]. Redis 3 has
// no bus port, and 7.2 added the named fields.
func (e *Entry) parseAddress(field string) (err error) {
	endpoint, extra, _ := strings.Cut(field, ",")
	if hostname, _, _ := strings.Cut(extra, ","); !strings.Contains(hostname, "=") {
		e.Hostname = hostname
	}
	if strings.Contains(extra, "=") {
		e.Aux = parseAux(extra)
	}
	addr, bus, hasBus := strings.Cut(endpoint, "@")
	if e.Addr, err = host.ParseAddr(addr); err != nil {
		return err
	}
	e.BusPort = e.Addr.Port + BusPortOffset
	if hasBus {
		port, err := strconv.ParseUint(bus, 10, 16)
		if err != nil {
			return say.Errorf("the bus port is %q, not a port number", bus)
		}
		e.BusPort = int(port)
	}
	return nil
}

// parseAux skips the fields that it does not know.
func parseAux(fields string) *Aux {
	a := new(Aux)
	for field := range strings.SplitSeq(fields, ",") {
		switch name, value, _ := strings.Cut(field, "="); name {
		case "shard-id":
			a.ShardID = value
		case "nodename":
			a.Nodename = value
		case "client-ipv4":
			a.ClientIPv4 = value
		case "client-ipv6":
			a.ClientIPv6 = value
		}
	}
	return a
}

func parseFlags(field string) (flags Flags, err error) {
	for name := range strings.SplitSeq(field, ",") {
		known := name == "noflags"
		for _, f := range flagNames {
			if f.name == name {
				flags, known = flags|f.flag, true
			}
		}
		if !known {
			return 0, say.Errorf("%q is not a node flag", name)
		}
	}
	return flags, nil
}

func (e *Entry) parseSlots(field string) error {
	if inner, ok := strings.CutPrefix(field, "["); ok && strings.HasSuffix(inner, "]") {
		return e.parseOpenSlot(strings.TrimSuffix(inner, "]"))
	}
	r, err := ParseRange(field)
	if err == nil {
		e.Slots = append(e.Slots, r)
	}
	return err
}

func (e *Entry) parseOpenSlot(field string) (err error) {
	var open OpenSlot
	number, id, ok := strings.Cut(field, migratingArrow)
	if !ok {
		if number, id, open.Importing = strings.Cut(field, importingArrow); !open.Importing {
			return say.Errorf("%q is not an open slot such as [42->-ID]", "["+field+"]")
		}
	}
	if open.Slot, err = ParseSlot(number); err != nil {
		return err
	}
	if open.PeerID, err = parseID(id); err != nil {
		return err
	}
	e.Open = append(e.Open, open)
	return nil
}

// ParseRange reads "42" or "0-5460".
func ParseRange(text string) (r slot.Range, err error) {
	first, last, isRange := strings.Cut(text, "-")
	if !isRange {
		last = first
	}
	if r.First, err = ParseSlot(first); err != nil {
		return r, err
	}
	if r.Last, err = ParseSlot(last); err == nil && r.Last < r.First {
		err = say.Errorf("the slot range %s ends before it starts", text)
	}
	return r, err
}

// ParseSlot reads a slot's number.
func ParseSlot(text string) (int, error) {
	n, err := strconv.ParseUint(text, 10, 16)
	if err != nil || n >= slot.Count {
		return 0, say.Errorf("%q is not a slot from 0 to %d", text, slot.Count-1)
	}
	return int(n), nil
}
