package paint

import (
	"slices"
	"testing"

	"github.com/charmbracelet/x/ansi"
)

func TestWrapFillsLinesInBothLanguages(t *testing.T) {
	for text, want := range map[string][]string{
		"one two three four": {"- one two", "  three four"},
		"槽 12 属于主节点，不属于从节点。": {"- 槽 12 属于", "  主节点，不", "  属于从节", "  点。"},
		"a redis-cli --to-n": {"- a", "  redis-cli", "  --to-n"},
		"0123456789abc":      {"- 0123456789", "  abc"},
	} {
		got := Wrap(12, "- ", Ink{Bold: true}.Of(text))
		for i := range got {
			got[i] = ansi.Strip(got[i])
		}
		if !slices.Equal(got, want) {
			t.Errorf("%q, not %q", got, want)
		}
	}
}

func TestALayerStaysInItsAreaAndSplitsNoCharacter(t *testing.T) {
	var f Frame
	all := f.Reset(10, 2)
	all.Put(0, 0, "宽字符宽字")
	all.Sub(3, 0, 4, 1).Put(0, 0, Ink{}.Of("a\x1bcdefg")+"\nhidden")
	if got := f.Render(); got != "宽 a?c… 字\n" {
		t.Errorf("%q", got)
	}
}
