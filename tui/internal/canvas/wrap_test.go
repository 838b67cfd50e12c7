package canvas

import (
	"strings"
	"testing"
)

func TestWrapKeepsTogetherWhatReadsAsOne(t *testing.T) {
	for want, spans := range map[string][]Span{
		"no pong |2.01 s, so": {{Text: "no pong 2.01 s, so"}},
		"send the |ASKING.":   {{Text: "send the "}, {Text: "ASKING"}, {Text: "."}},
	} {
		var got []string
		for _, line := range Wrap(strings.Index(want, "|")+len("ASKING"), 0, spans...) {
			text := ""
			for _, span := range line.Spans {
				text += span.Text
			}
			got = append(got, text)
		}
		if strings.Join(got, "|") != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
