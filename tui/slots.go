package tui

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"github.com/slotscope/slotscope/engine/lab"
	"github.com/slotscope/slotscope/engine/slot"
	"github.com/slotscope/slotscope/tui/internal/paint"
)

// The slot map is shaded by one of these.
const (
	byOwner = iota
	byKeys
	byTraffic
	shadings
)

// slotCell draws some slots as one cell, which shows the worst of them.
func (m *model) slotCell(first, last int) paint.Cell {
	t, runs := &m.theme, m.view.Slots
	if slices.ContainsFunc(m.view.Open, func(o lab.OpenSlot) bool { return first <= o.Slot && o.Slot <= last }) {
		return paint.Cell{Glyph: '◆', Ink: t.Plain.Strong()}
	}
	i, _ := slices.BinarySearchFunc(runs, first, func(r lab.SlotRun, s int) int { return r.Last - s })
	for _, r := range runs[i:] {
		switch {
		case r.First > last:
			return t.Block(runs[i].Hue, '█')
		case r.Wrong && r.Owner != "":
			return paint.Cell{Glyph: '!', Ink: t.Warn.Strong()}
		case r.Owner == "":
			return paint.Cell{Glyph: '·', Ink: t.Bad}
		case r.Down && m.view.As == "":
			return paint.Cell{Glyph: '✕', Ink: t.Hue(r.Hue)}
		}
	}
	return t.Block(runs[i].Hue, '█')
}

func (m *model) drawSlots(a area) {
	if m.view.Shape != "cluster" {
		m.note(a, m.tr("Outside cluster mode there are no slots: the master has every key."))
		return
	}
	a, legend := a.Bottom(2)
	labels, grid := a.Left(5, 1)
	if grid.W*grid.H == 0 {
		return
	}
	each := (slot.Count + grid.W*grid.H - 1) / (grid.W * grid.H)
	cells := make([]paint.Cell, (slot.Count+each-1)/each)
	loads, most := m.cellLoads(each)
	for i := range cells {
		if cells[i] = m.slotCell(i*each, min((i+1)*each, slot.Count)-1); m.shading != byOwner {
			shades := []rune("·░▒▓█")
			cells[i].Glyph = shades[int(float32(len(shades)-1)*loads[i]/max(most, 1e-6)+0.999)]
		}
	}
	if key := cmp.Or(when(m.console.mode == locating, m.console.input.Value()), m.view.Asked); key != "" {
		cells[slot.Of(key)/each] = paint.Cell{Glyph: '@', Ink: m.theme.Plain.Strong().Inverted()}
	}
	for y := 0; y*grid.W < len(cells); y++ {
		labels.Right(y, m.theme.Dim.Of(strconv.Itoa(y*grid.W*each)))
		grid.Put(0, y, paint.Cells(cells[y*grid.W:min((y+1)*grid.W, len(cells))]))
	}
	grid.OnClick(func(x, y int) { m.tellSlots((y*grid.W+x)*each, each) })
	owners := ""
	for _, s := range m.view.Shards[:min(len(m.view.Shards), legend.W/8)] {
		owners += m.theme.Hue(s.Hue).Of(string(m.theme.Block(s.Hue, '█').Glyph)+" "+s.Master) + m.theme.Dim.Of(fmt.Sprint(" ", s.Slots, "  "))
	}
	legend.Put(0, 0, owners+"\n"+m.slotsLegend(each, most))
}

func (m *model) slotsLegend(each int, most float32) string {
	switch dim, open := m.theme.Dim, m.view.Open; {
	case len(open) > 0:
		return dim.Of("◆ " + m.tr("slot %d is moving from %s to %s", open[0].Slot, open[0].From, open[0].To))
	case m.shading == byKeys:
		return dim.Of(m.tr("keys in each %d slots: · none, █ %.0f", each, most))
	case m.shading == byTraffic:
		return dim.Of(m.tr("traffic in each %d slots: · none, █ %.0f", each, most))
	case m.view.Asked != "":
		return m.location(m.view.Asked)
	default:
		return dim.Of(m.tr("%d slots a cell; ◆ moving · unowned ✕ owner down ! mistaken", each))
	}
}

func (m *model) cellLoads(each int) (loads []float32, most float32) {
	if m.shading == byOwner {
		return nil, 0
	}
	loads = make([]float32, slot.Count/each+1)
	for _, load := range m.lab.SlotLoads() {
		loads[load.Slot/each] += []float32{byKeys: float32(load.Keys), byTraffic: load.Requests}[m.shading]
	}
	return loads, slices.Max(loads)
}

func (m *model) tellSlots(first, count int) {
	text := ""
	for _, r := range m.view.Slots {
		if r.Last >= first && r.First < first+count {
			text += fmt.Sprintf("%v: %s   ", r.Range, cmp.Or(r.Owner, m.tr("no owner")))
		}
	}
	m.tell("neutral", text)
}

// location is the way from a key to its owner.
func (m *model) location(key string) string {
	t, at := &m.theme, m.lab.Locate(key)
	return t.Accent.Strong().Of(strconv.Quote(at.Hashed())) + t.Dim.Of(fmt.Sprint(" → CRC16 ", at.CRC16, " → ", m.tr("slot##ruler"), " ")) +
		t.Plain.Strong().Of(strconv.Itoa(at.Slot)) + t.Dim.Of(" → ") + t.Hue(at.Hue).Strong().Of(cmp.Or(at.Owner, m.tr("no owner"))) + "  " + t.Warn.Of(at.Caveat)
}
