package lessons

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/slotscope/slotscope/engine/slot"
)

// site is the deployment in which an incident happens.
type site struct {
	shape string
	// masters and replicas are counts of all, and order is the masters' numbers, shuffled.
	masters, replicas int
	order             []int
	// pick chooses among the replicas outside cluster mode, and cart is where the search for a hash tag starts.
	pick, cart int
	password   bool
	// gone counts the masters that will not come back.
	gone int
}

func drawSite(random *rand.Rand, faults []*part) *site {
	s := &site{masters: 1, cart: 100 + random.IntN(800)}
	shapes := []string{"cluster", "bare", "replication", "sentinel"}
	if len(faults) > 1 {
		shapes = shapes[:1]
	}
	for _, fault := range faults {
		shapes = slices.DeleteFunc(shapes, func(shape string) bool { return !fault.is(shape) })
		s.password = s.password || fault.is("password")
		for _, line := range fault.lines {
			if strings.HasPrefix(line, "setup: destroy ") {
				s.gone += strings.Count(line, "@")
			}
		}
	}
	switch s.shape = shapes[random.IntN(len(shapes))]; s.shape {
	case "cluster":
		s.masters = 3 + random.IntN(2)
		s.replicas = s.masters
	case "bare":
		s.masters = 3 + random.IntN(3)
	default:
		s.replicas = 2 + random.IntN(2)
		s.pick = random.IntN(s.replicas)
	}
	s.order = random.Perm(s.masters)
	return s
}

func (s *site) start() string {
	statement := fmt.Sprintf("cluster masters=%d replicas=%d node-timeout=2s", s.masters, s.replicas/s.masters)
	switch s.shape {
	case "replication":
		statement = fmt.Sprintf("replication replicas=%d", s.replicas)
	case "sentinel":
		statement = fmt.Sprintf("sentinel replicas=%d sentinels=3 quorum=2 down-after=2s failover-timeout=4s", s.replicas)
	}
	if s.password {
		statement += " requirepass=sesame masterauth=sesame"
	}
	return statement
}

// goal is one condition, since a checklist of several would tell which kind of thing is wrong.
func (s *site) goal() string {
	whole := "healthy"
	if s.gone > 0 {
		whole = "state ok and agreed and open-slots 0"
	}
	return fmt.Sprintf("%s and served and copies >= %d", whole, s.replicas-s.gone)
}

// tagOn finds a hash tag well inside a master's share of the slots.
func (s *site) tagOn(master int) string {
	const margin = 10
	for n := s.cart; ; n++ {
		tag := fmt.Sprint("cart", n)
		if at := slot.Of(tag); (at-margin)*s.masters/slot.Count == master && (at+margin)*s.masters/slot.Count == master {
			return tag
		}
	}
}

func names(prefix string, first, last int) (list []string) {
	for n := first; n <= last; n++ {
		list = append(list, fmt.Sprint(prefix, n))
	}
	return list
}

// fill puts nodes into the holes of the k-th fault. Each fault has a shard of its own.
func (s *site) fill(lines []string, k int) (filled []string) {
	master, other, all := s.order[k], s.order[s.masters-1], s.masters+s.replicas
	node := func(i int) string { return fmt.Sprint("n", i+1) }
	auth := ""
	if s.password {
		auth = "AUTH sesame "
	}
	replicas := names("n", s.masters+1, all)
	holes := strings.NewReplacer(
		"@master", node(master), "@replicas", strings.Join(replicas, ","), "@replica", node(s.masters+master+s.pick),
		"@other-replica", node(s.masters+other), "@other", node(other), "@new", node(all), "@nodes", strings.Join(names("n", 1, all), ","),
		"@tag", s.tagOn(master), "@slot", fmt.Sprint(slot.Of(s.tagOn(master))), "@auth ", auth,
	)
	repeated := map[string][]string{"@each-peer": names("n", 2, all), "@each-sentinel": names("s", 1, 3)}
	for _, line := range lines {
		copies := []string{line}
		for hole, nodes := range repeated {
			if strings.Contains(line, hole) {
				copies = nil
				for _, name := range nodes {
					copies = append(copies, strings.ReplaceAll(line, hole, name))
				}
			}
		}
		for _, line := range copies {
			filled = append(filled, holes.Replace(line))
		}
	}
	return filled
}
