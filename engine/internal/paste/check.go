package paste

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/slotscope/slotscope/engine/internal/host"
	"github.com/slotscope/slotscope/engine/internal/roster"
	"github.com/slotscope/slotscope/engine/say"
)

// Check is what redis-cli --cluster check reports besides its list of nodes.
type Check struct {
	// Silent are the addresses that it could not connect to.
	Silent []host.Addr
	// Disagree is true if the nodes' slot maps differ. It does not say whose.
	Disagree bool
	// Keys counts the keys of each master, by its address.
	Keys map[host.Addr]int
}

var (
	checkedNode   = regexp.MustCompile(`(?:^|[\s"])([MS]): (\S+) (\S*:\d+)`)
	checkedSlots  = regexp.MustCompile(`^"?slots:(\S*) ?\((\d+) slots\)`)
	checkedMaster = regexp.MustCompile(`^"?replicates (\S+?)[",]*$`)
	checkedOpen   = regexp.MustCompile(`Node (\S+:\d+) has slots in (migrating|importing) state\W+([\d,]+)`)
	checkedSilent = regexp.MustCompile(`(?:Could not connect to \w+ at|can't connect to node) (\S+:\d+)`)
	checkedKeys   = regexp.MustCompile(`(\S+:\d+) \(\S+\) -> (\d+) keys`)
	checkedOther  = regexp.MustCompile(`^\[(OK|ERR|WARNING)\]|additional replica|^Check (for open slots|slots coverage)|keys per slot|^Performing Cluster Check`)
)

// readCheck takes the lines of --cluster check out of the rest, and returns
// the nodes of the last list: create and fix print their plan before it.
func (r *reader) readCheck() (nodes []*node) {
	if !slices.ContainsFunc(r.rest, func(l line) bool { return checkedNode.MatchString(l.text) }) {
		return nil
	}
	c := &checkReader{Check: Check{Keys: map[host.Addr]int{}}}
	var rest []line
	for _, l := range r.rest {
		if used, err := c.read(l); err != nil {
			r.fail(l, err)
		} else if !used {
			rest = append(rest, l)
		}
	}
	if c.slots != "" {
		r.fail(c.slotsLine, say.Errorf("the list of slots does not end in their number, as in (5461 slots)"))
	}
	c.pairOpenSlots()
	c.forgetTypedAddress()
	r.rest, r.Check = rest, &c.Check
	return c.nodes
}

type checkReader struct {
	Check
	nodes []*node
	// slots is the start of a wrapped list of slots, which began on slotsLine.
	slots     string
	slotsLine line
}

func (c *checkReader) at(address string) *node {
	addr, _ := host.ParseAddr(address)
	if i := slices.IndexFunc(c.nodes, func(n *node) bool { return n.Addr == addr }); i >= 0 {
		return c.nodes[i]
	}
	return nil
}

func (c *checkReader) read(l line) (used bool, err error) {
	if m := checkedNode.FindStringSubmatch(l.text); m != nil {
		return true, c.addNode(l, m[1], m[2], m[3])
	}
	if len(c.nodes) > 0 && (c.slots != "" || strings.HasPrefix(strings.TrimPrefix(l.text, `"`), "slots:")) {
		return true, c.addSlots(l)
	}
	if m := checkedMaster.FindStringSubmatch(l.text); m != nil && len(c.nodes) > 0 {
		c.nodes[len(c.nodes)-1].MasterID = bareID(m[1])
		return true, nil
	}
	if m := checkedOpen.FindStringSubmatch(l.text); m != nil && c.at(m[1]) != nil {
		n := c.at(m[1])
		for number := range strings.SplitSeq(strings.Trim(m[3], ","), ",") {
			s, err := roster.ParseSlot(number)
			if err != nil {
				return true, err
			}
			n.Open = append(n.Open, roster.OpenSlot{Slot: s, Importing: m[2] == "importing"})
		}
		return true, nil
	}
	if m := checkedSilent.FindStringSubmatch(l.text); m != nil {
		addr, err := host.ParseAddr(m[1])
		if !slices.Contains(c.Silent, addr) {
			c.Silent = append(c.Silent, addr)
		}
		return true, err
	}
	if m := checkedKeys.FindStringSubmatch(l.text); m != nil {
		addr, err := host.ParseAddr(m[1])
		c.Keys[addr], _ = strconv.Atoi(m[2])
		return true, err
	}
	c.Disagree = c.Disagree || strings.Contains(l.text, "Nodes don't agree")
	return checkedOther.MatchString(l.text), nil
}

func (c *checkReader) addNode(l line, role, id, address string) (err error) {
	n := &node{Entry: roster.Entry{ID: bareID(id), Flags: roster.Master, Connected: true}, line: l.number, checked: true}
	if role == "S" {
		n.Flags = roster.Replica
	}
	if slices.ContainsFunc(c.nodes, func(old *node) bool { return old.ID == n.ID }) && c.at(address) != nil {
		c.nodes, c.Disagree = nil, false
	}
	n.Addr, err = host.ParseAddr(address)
	c.nodes = append(c.nodes, n)
	return err
}

func (c *checkReader) addSlots(l line) error {
	if c.slots == "" {
		c.slotsLine = l
	}
	// Spaces are dropped and put back, so that a wrap may fall anywhere.
	if c.slots += strings.ReplaceAll(l.text, " ", ""); !strings.Contains(c.slots[max(0, len(c.slots)-len(l.text)-len("slots)")):], "slots)") {
		return nil
	}
	m := checkedSlots.FindStringSubmatch(strings.Replace(c.slots, "slots)", " slots)", 1))
	if c.slots = ""; m == nil {
		return say.Errorf("the list of slots does not end in their number, as in (5461 slots)")
	}
	n := c.nodes[len(c.nodes)-1]
	for _, text := range strings.FieldsFunc(m[1], func(r rune) bool { return strings.ContainsRune("[],", r) }) {
		r, err := roster.ParseRange(text)
		if err != nil {
			return err
		}
		n.Slots = append(n.Slots, r)
	}
	if strconv.Itoa(n.SlotCount()) != m[2] {
		return say.Errorf("the ranges hold %v, and the line says %s", say.Count(n.SlotCount(), "slot"), m[2])
	}
	return nil
}

// pairOpenSlots finds the other end of each move, which the check does not name.
func (c *checkReader) pairOpenSlots() {
	ends := map[roster.OpenSlot]string{}
	for _, n := range c.nodes {
		for _, o := range n.Open {
			ends[o] = n.ID
		}
	}
	for _, n := range c.nodes {
		for i, o := range n.Open {
			n.Open[i].PeerID = ends[roster.OpenSlot{Slot: o.Slot, Importing: !o.Importing}]
		}
	}
}

// forgetTypedAddress is for the first node, which is listed at the address that
// was typed. Loopback there does not mean that it announces loopback.
func (c *checkReader) forgetTypedAddress() {
	first := c.nodes[0]
	if Loopback(first.Addr.IP) && slices.ContainsFunc(c.nodes, func(n *node) bool { return !Loopback(n.Addr.IP) }) {
		keys, counted := c.Keys[first.Addr]
		if first.Addr.IP = ""; counted {
			c.Keys[first.Addr] = keys
		}
	}
}

// Loopback reports whether an address means "this machine" to whoever dials it.
func Loopback(ip string) bool {
	return strings.HasPrefix(strings.TrimPrefix(ip, "::ffff:"), "127.") || ip == "::1" || ip == "localhost"
}
