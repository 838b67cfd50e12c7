package lessons

import (
	"cmp"
	"fmt"
	"slices"
	"sort"

	"github.com/slotscope/slotscope/engine/lab"
	"github.com/slotscope/slotscope/engine/slot"
)

const (
	sampleKeys   = 10000
	virtualNodes = 100
	bandCells    = 240
)

// Scheme is one way of placing the same sample of keys on the present masters.
// The slot scheme is the cluster's own map; the others are models, for comparison.
type Scheme struct {
	Name    string   `json:"name"`
	Masters []string `json:"masters"`
	// Band gives the owner of each part of the hash space, as an index into Masters, or -1.
	Band []int `json:"band"`
	// Keys counts the sample's keys on each master.
	Keys []int `json:"keys"`
	// MovedPercent is the keys whose master differs from before the last one joined or left.
	MovedPercent int `json:"moved_percent"`
	// Busiest is the fullest master's keys over an even share.
	Busiest float64 `json:"busiest"`
}

// placement gives a key's master, from either of its two hashes.
type placement func(hash uint32, slot int) string

type hashing struct {
	hashes []uint32
	slots  []int
	// masters and runs are the cluster as it was last seen.
	masters     []string
	runs        []lab.SlotRun
	now, before []placement
	schemes     []Scheme
}

// hash32 stirs after each byte, so that names that are nearly equal land far apart.
func hash32(text string) uint32 {
	const golden = 0x9e3779b97f4a7c15
	var hash uint64
	for _, b := range []byte(text) {
		hash = (hash ^ hash>>32 + uint64(b)) * golden
	}
	return uint32((hash ^ hash>>32) * golden >> 32)
}

func ring(masters []string, pointsEach int) placement {
	type point struct {
		at     uint32
		master string
	}
	var points []point
	for _, m := range masters {
		for i := range pointsEach {
			points = append(points, point{hash32(fmt.Sprint(m, "#", i)), m})
		}
	}
	sort.Slice(points, func(i, j int) bool { return points[i].at < points[j].at })
	return func(hash uint32, _ int) string {
		i, _ := slices.BinarySearchFunc(points, hash, func(p point, at uint32) int { return cmp.Compare(p.at, at) })
		return points[i%len(points)].master
	}
}

func placements(masters []string, runs []lab.SlotRun) []placement {
	return []placement{
		func(hash uint32, _ int) string { return masters[hash%uint32(len(masters))] },
		ring(masters, 1), ring(masters, virtualNodes),
		func(_ uint32, s int) string {
			i, _ := slices.BinarySearchFunc(runs, s, func(r lab.SlotRun, s int) int { return r.Last - s })
			return runs[i].Owner
		},
	}
}

func (h *hashing) compare(v lab.View, lang Language) []Scheme {
	var masters []string
	for _, n := range v.Nodes {
		if n.Role == lab.Master {
			masters = append(masters, n.Name)
		}
	}
	if len(masters) > 0 && (!slices.Equal(masters, h.masters) || !slices.Equal(v.Slots, h.runs)) {
		h.update(masters, v.Slots)
	}
	schemes := slices.Clone(h.schemes)
	for i := range schemes {
		schemes[i].Name = lang.Label([]string{"hash modulo N", "hash ring", "ring with virtual nodes", "hash slots (Redis)"}[i])
	}
	return schemes
}

func (h *hashing) update(masters []string, runs []lab.SlotRun) {
	now := placements(masters, runs)
	switch {
	case h.now == nil:
		h.before = now
		for i := range sampleKeys {
			key := fmt.Sprint("key:", i)
			h.hashes, h.slots = append(h.hashes, hash32(key)), append(h.slots, slot.Of(key))
		}
	case !slices.Equal(masters, h.masters):
		h.before = h.now
	}
	h.masters, h.runs, h.now, h.schemes = masters, runs, now, nil
	for i, place := range now {
		s, moved := Scheme{Masters: masters, Keys: make([]int, len(masters))}, 0
		for k, hash := range h.hashes {
			owner := place(hash, h.slots[k])
			if at := slices.Index(masters, owner); at >= 0 {
				s.Keys[at]++
			}
			if owner != h.before[i](hash, h.slots[k]) {
				moved++
			}
		}
		for cell := range bandCells {
			// Modulo repeats every few values, so it is drawn from the first few.
			hash := uint32(cell / 4)
			if i > 0 {
				hash = uint32(cell) * (1 << 32 / bandCells)
			}
			s.Band = append(s.Band, slices.Index(masters, place(hash, cell*slot.Count/bandCells)))
		}
		s.MovedPercent, s.Busiest = (moved*100+sampleKeys/2)/sampleKeys, float64(slices.Max(s.Keys)*len(masters))/sampleKeys
		h.schemes = append(h.schemes, s)
	}
}
