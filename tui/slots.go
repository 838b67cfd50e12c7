package tui

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/slotscope/slotscope/engine/lab"
	"github.com/slotscope/slotscope/engine/slot"
)

var slotModes = []string{"owner", "keys", "traffic"}

type slotsPane struct {
	// mode indexes slotModes.
	mode int
}

// slotCell draws some slots as one cell, which shows the worst of them.
func (m *model) slotCell(first, last int, solid rune) (rune, style) {
	t, runs := &m.theme, m.view.Slots
	if slices.ContainsFunc(m.view.Open, func(o lab.OpenSlot) bool { return first <= o.Slot && o.Slot <= last }) {
		return '◆', t.plain.Strong()
	}
	i, _ := slices.BinarySearchFunc(runs, first, func(r lab.SlotRun, s int) int { return r.Last - s })
	for _, r := range runs[i:] {
		switch {
		case r.First > last:
			return t.block(runs[i].Hue, solid), t.hue(runs[i].Hue)
		case r.Wrong && r.Owner != "":
			return '!', t.warn.Strong()
		case r.Owner == "":
			return '·', t.bad
		case r.Down && m.view.As == "":
			return '✕', t.hue(r.Hue)
		}
	}
	return t.block(runs[i].Hue, solid), t.hue(runs[i].Hue)
}

func (m *model) drawSlots(a area) {
	if m.view.Shape != "cluster" {
		m.note(a, "Outside cluster mode there are no slots: the master has every key.")
		return
	}
	a, legend := a.Bottom(2)
	labels, grid := a.Left(5, 1)
	if grid.W*grid.H == 0 {
		return
	}
	each := (slot.Count + grid.W*grid.H - 1) / (grid.W * grid.H)
	loads, most := m.cellLoads(each)
	located := -1
	if m.console.mode == locating {
		located = slot.Of(string(m.console.text)) / each
	} else if m.view.Asked != "" {
		located = slot.Of(m.view.Asked) / each
	}
	for cell := 0; cell*each < slot.Count; cell++ {
		x, y := cell%grid.W, cell/grid.W
		glyph, look := m.slotCell(cell*each, min((cell+1)*each, slot.Count)-1, '█')
		if most > 0 || m.slots.mode > 0 {
			shades := []rune("·░▒▓█")
			glyph = shades[int(float32(len(shades)-1)*loads[cell]/max(most, 1e-6)+0.999)]
		}
		if cell == located {
			glyph, look = '@', m.theme.plain.Strong().Inverted()
		}
		if grid.Put(x, y, look, glyph); x == 0 {
			labels.Right(y, m.theme.dim, strconv.Itoa(cell*each))
		}
	}
	grid.OnClick(func(x, y int) { m.tellSlots((y*grid.W+x)*each, each) })
	x := 0
	for _, s := range m.view.Shards {
		x = legend.Spans(x, 0, span{Style: m.theme.hue(s.Hue), Text: string(m.theme.block(s.Hue, '█')) + " " + s.Master}, span{Style: m.theme.dim, Text: fmt.Sprint(" ", s.Slots, "  ")})
	}
	text := fmt.Sprintf("%d slots a cell; ◆ moving · unowned ✕ owner down ! mistaken", each)
	if m.slots.mode > 0 {
		text = fmt.Sprintf("%s in each %d slots: · none, █ %.0f", slotModes[m.slots.mode], each, most)
	}
	if open := m.view.Open; len(open) > 0 {
		text = fmt.Sprintf("◆ slot %d is moving from %s to %s", open[0].Slot, open[0].From, open[0].To)
	} else if m.view.Asked != "" && m.slots.mode == 0 {
		m.drawLocation(legend.Row(1), m.view.Asked)
		return
	}
	legend.Text(0, 1, m.theme.dim, text)
}

func (m *model) cellLoads(each int) (loads []float32, most float32) {
	if m.slots.mode == 0 {
		return nil, 0
	}
	loads = make([]float32, slot.Count/each+1)
	for _, load := range m.lab.SlotLoads() {
		loads[load.Slot/each] += []float32{0, float32(load.Keys), load.Requests}[m.slots.mode]
	}
	return loads, slices.Max(loads)
}

func (m *model) tellSlots(first, count int) {
	text := ""
	for _, r := range m.view.Slots {
		if r.Last >= first && r.First < first+count {
			text += fmt.Sprintf("slots %v: %s   ", r.Range, orNobody(r.Owner))
		}
	}
	m.tell("neutral", text)
}

func orNobody(owner string) string {
	if owner == "" {
		return "nobody"
	}
	return owner
}

// drawLocation shows the way from a key to its owner.
func (m *model) drawLocation(a area, key string) {
	t, at := &m.theme, m.lab.Locate(key)
	x := a.Spans(0, 0,
		span{Style: t.dim, Text: "hashed "}, span{Style: t.accent.Strong(), Text: strconv.Quote(at.Hashed())},
		span{Style: t.dim, Text: " → CRC16 "}, span{Text: fmt.Sprint(at.CRC16)},
		span{Style: t.dim, Text: " → slot "}, span{Style: t.plain.Strong(), Text: fmt.Sprint(at.Slot)},
		span{Style: t.dim, Text: " → "}, span{Style: t.hue(at.Hue).Strong(), Text: orNobody(at.Owner)})
	a.Text(x+2, 0, t.warn, at.Caveat)
}
