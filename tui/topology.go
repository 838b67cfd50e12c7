package tui

import (
	"fmt"
	"slices"
	"strings"

	"github.com/slotscope/slotscope/engine/lab"
)

const (
	narrowestCard = 12
	widestCard    = 26
)

// groups lists the shards, and then each node that is in none.
func (m *model) groups() (groups [][]string) {
	for _, s := range m.view.Shards {
		groups = append(groups, s.Nodes)
	}
	for _, n := range m.view.Nodes {
		if n.Hue < 0 {
			groups = append(groups, []string{n.Name})
		}
	}
	return groups
}

// rows places the nodes. A node keeps its place when its role changes.
func (m *model) rows() (rows [2][]string) {
	if m.view.Shape == "sentinel" {
		for _, n := range m.view.Nodes {
			row := map[bool]int{true: 1}[n.Role == lab.Sentinel]
			rows[row] = append(rows[row], n.Name)
		}
		return rows
	}
	var loose []string
	for _, group := range m.groups() {
		if m.node(group[0]).Hue < 0 {
			loose = append(loose, group...)
		} else {
			rows[0], rows[1] = append(rows[0], group[0]), append(rows[1], group[1:]...)
		}
	}
	for _, name := range loose {
		row := map[bool]int{true: 1}[len(rows[1]) < len(rows[0])-1]
		rows[row] = append(rows[row], name)
	}
	return rows
}

func (m *model) drawTopology(a area) {
	if len(m.view.Nodes) == 0 {
		m.note(a, `There are no nodes yet. Press : and type "cluster", or press o for a preset.`)
		return
	}
	if faults := m.networkFaults(); faults != "" {
		var line area
		a, line = a.Bottom(1)
		line.Text(0, 0, m.theme.bad, faults)
	}
	rows := m.rows()
	if a.W/max(len(rows[0]), len(rows[1])) < narrowestCard || a.H < 8 {
		m.drawChips(a)
		return
	}
	height := min(max((a.H-3)/2, 4), 6)
	gap := a.Sub(0, height, a.W, min(a.H-2*height, 9))
	ports := map[string]port{}
	for r, row := range rows {
		for i, name := range row {
			pitch := a.W / len(row)
			width := min(pitch-min(pitch/16, 2), widestCard)
			card := a.Sub(i*pitch+(pitch-width)/2, r*(height+gap.H), width, height)
			m.drawCard(card, m.node(name))
			ports[name] = port{card.X - a.X + width/2, r * (gap.H - 1)}
			if side := m.sideOf(name); side >= 0 && len(m.view.Network.Sides[side]) < m.largestSide() {
				gap.Sub(card.X-a.X, ports[name].y, width, 1).Fill(m.theme.bad, '╍')
			}
		}
	}
	m.drawWire(gap, ports)
}

func (m *model) sideOf(name string) int {
	return slices.IndexFunc(m.view.Network.Sides, func(side []string) bool { return slices.Contains(side, name) })
}

// largestSide is the size of the one side that gets no wall, if one is largest.
func (m *model) largestSide() int {
	sides := slices.SortedFunc(slices.Values(m.view.Network.Sides), func(a, b []string) int { return len(b) - len(a) })
	if len(sides[0]) == len(sides[1]) {
		return len(sides[0]) + 1
	}
	return len(sides[0])
}

func (m *model) networkFaults() string {
	var faults, sides []string
	for _, side := range m.view.Network.Sides {
		sides = append(sides, strings.Join(side, ","))
	}
	if len(sides) > 0 {
		faults = append(faults, "partition: "+strings.Join(sides, " ╍ "))
	}
	for _, l := range m.view.Network.Links[:min(len(m.view.Network.Links), 20)] {
		what, arrow := "cut", "-"
		if l.DelayMs > 0 {
			what = fmt.Sprintf("+%gms", l.DelayMs)
		}
		if l.OneWay {
			arrow = "→"
		}
		faults = append(faults, strings.TrimSpace(fmt.Sprint(what, " ", orAll(l.From), arrow, orAll(l.To), " ", l.Port)))
	}
	return strings.Join(faults, "; ")
}

func orAll(end string) string {
	if end == "" {
		return "all"
	}
	return end
}
