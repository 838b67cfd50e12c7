package tui

import (
	"fmt"
	"html"
	"os"
	"strconv"
	"strings"
	"testing"

	"charm.land/lipgloss/v2"
	uv "github.com/charmbracelet/ultraviolet"
)

const picturePath = "../docs/terminal.svg"

func TestThePictureIsOfTheRealInterface(t *testing.T) {
	m := start(t, 100, 28, "")
	m.do("6s", "k")
	m.watch(t, "1 vote, 2 needed")
	got := svg(m.View().Content, 100, 28)
	if *update {
		if err := os.WriteFile(picturePath, []byte(got), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	if want, err := os.ReadFile(picturePath); err != nil || got != string(want) {
		t.Errorf("%s is out of date (%v); run make pictures", picturePath, err)
	}
}

// svg places each character of a frame on its cell.
func svg(frame string, width, height int) string {
	const cellW, cellH, ground = 9, 18, "#14171c"
	var out strings.Builder
	fmt.Fprintf(&out, `<svg xmlns="http://www.w3.org/2000/svg" viewBox="-12 -12 %d %d" font-family="DejaVu Sans Mono,Menlo,Consolas,monospace" font-size="15">`+
		`<rect x="-12" y="-12" width="100%%" height="100%%" rx="8" fill="%s"/>`+"\n", width*cellW+24, height*cellH+24, ground)
	canvas := lipgloss.NewCanvas(width, height).Compose(lipgloss.NewLayer(frame))
	for y := range height {
		for x := 0; x < width; {
			first, style := x, canvas.CellAt(x, y).Style
			fill, weight, places, text := "#dde1e6", "", "", ""
			for ; x < width && (canvas.CellAt(x, y).Width == 0 || canvas.CellAt(x, y).Style.Equal(&style)); x++ {
				if glyph := strings.TrimSpace(canvas.CellAt(x, y).Content); glyph != "" {
					places, text = places+" "+strconv.Itoa(x*cellW), text+glyph
				}
			}
			if style.Fg != nil {
				r, g, b, _ := style.Fg.RGBA()
				fill = fmt.Sprintf("#%02x%02x%02x", r>>8, g>>8, b>>8)
			}
			if solid := strings.HasPrefix(text, "█"); solid || style.Attrs&uv.AttrReverse != 0 {
				cells := x - first
				if solid {
					cells, text = strings.Count(text, "█"), ""
				}
				fmt.Fprintf(&out, `<rect x="%d" y="%d" width="%d" height="%d" fill="%s"/>`, first*cellW, y*cellH, cells*cellW, cellH, fill)
				fill = ground
			}
			if style.Attrs&uv.AttrBold != 0 {
				weight = ` font-weight="bold"`
			}
			if text != "" {
				fmt.Fprintf(&out, `<text x="%s" y="%d" fill="%s"%s>%s</text>`, places[1:], y*cellH+14, fill, weight, html.EscapeString(text))
			}
		}
		out.WriteString("\n")
	}
	return out.String() + "</svg>\n"
}
