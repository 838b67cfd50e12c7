package tui

import (
	"fmt"
	"html"
	"os"
	"regexp"
	"strconv"
	"strings"
	"testing"
)

const picturePath = "../docs/terminal.svg"

func TestThePictureIsOfTheRealInterface(t *testing.T) {
	m := start(t, 130, 36, "")
	m.do("6s", "k", "4.2s", "3")
	got := svg(m.View().Content, 130, 36)
	if *update {
		if err := os.WriteFile(picturePath, []byte(got), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	if want, err := os.ReadFile(picturePath); err != nil || got != string(want) {
		t.Errorf("%s is out of date (%v); run make pictures", picturePath, err)
	}
}

var styled = regexp.MustCompile(`(?:\x1b\[([\d;]*)m)?([^\x1b]*)`)

func xterm(colour int) string {
	if colour >= 232 {
		return fmt.Sprintf("#%02[1]x%02[1]x%02[1]x", 8+10*(colour-232))
	}
	levels := []int{0, 95, 135, 175, 215, 255}
	colour -= 16
	return fmt.Sprintf("#%02x%02x%02x", levels[colour/36], levels[colour/6%6], levels[colour%6])
}

// svg places each character of a frame on its cell.
func svg(frame string, width, height int) string {
	const cellW, cellH, ground = 9, 18, "#14171c"
	var out strings.Builder
	fmt.Fprintf(&out, `<svg xmlns="http://www.w3.org/2000/svg" viewBox="-12 -12 %d %d" font-family="DejaVu Sans Mono,Menlo,Consolas,monospace" font-size="15">`+
		`<rect x="-12" y="-12" width="100%%" height="100%%" rx="8" fill="%s"/>`+"\n", width*cellW+24, height*cellH+24, ground)
	for y, line := range strings.Split(frame, "\n") {
		x := 0
		for _, run := range styled.FindAllStringSubmatch(line, -1) {
			flags, colour, coloured := strings.Cut(run[1], ";38;5;")
			fill, weight, places, text := "#dde1e6", "", "", ""
			if number, _ := strconv.Atoi(colour); coloured {
				fill = xterm(number)
			}
			if strings.Contains(flags, ";7") {
				fmt.Fprintf(&out, `<rect x="%d" y="%d" width="%d" height="%d" fill="%s"/>`, x*cellW, y*cellH, len([]rune(run[2]))*cellW, cellH, fill)
				fill = ground
			}
			if strings.Contains(flags, ";1") {
				weight = ` font-weight="bold"`
			}
			for _, r := range run[2] {
				if x++; r != ' ' {
					places, text = places+" "+strconv.Itoa((x-1)*cellW), text+string(r)
				}
			}
			if text != "" {
				fmt.Fprintf(&out, `<text x="%s" y="%d" fill="%s"%s>%s</text>`, places[1:], y*cellH+14, fill, weight, html.EscapeString(text))
			}
		}
		out.WriteString("\n")
	}
	return out.String() + "</svg>\n"
}
