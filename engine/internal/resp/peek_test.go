package resp

import (
	"bytes"
	"strings"
	"testing"
)

func TestPeekKeysFindsThoseOfWholeCommandsWhereverThePipelineIsCut(t *testing.T) {
	var pipeline []byte
	var ends []int
	for _, command := range []string{"SET a 0123456789", "PING", "GET bb", "DEL c d"} {
		if pipeline = AppendCommand(pipeline, strings.Fields(command)...); command != "PING" {
			ends = append(ends, len(pipeline))
		}
	}
	for cut := range len(pipeline) + 1 {
		var want []string
		for i, key := range []string{"a", "bb", "c"} {
			if ends[i] <= cut {
				want = append(want, key)
			}
		}
		if got := bytes.Join(PeekKeys(make([][]byte, 0, 8), pipeline[:cut]), []byte(" ")); string(got) != strings.Join(want, " ") {
			t.Errorf("in %q: got %q, want %q", pipeline[:cut], got, want)
		}
	}
}

func TestTheShortWayTakesOnlyLengthsThatParseIntTakes(t *testing.T) {
	for _, digits := range []string{"0", "7", "10", "9999", "10000", "", "00", "01", "-1", "+1", "1 ", "1\r", "x"} {
		want, good := ParseInt(digits)
		n, next := shortLength([]byte("$"+digits+"\r\n"), 0)
		if short := good && want >= 0 && want <= 9999; short != (next != 0) || short && (int64(n) != want || next != len(digits)+3) {
			t.Errorf("%q: got %d, and the next line at %d", digits, n, next)
		}
	}
}
