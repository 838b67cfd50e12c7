package argv

import "testing"

func TestASpanCountsNegativeEndsFromTheBack(t *testing.T) {
	for ends, want := range map[[2]int64][2]int{{0, -1}: {0, 5}, {-2, 99}: {3, 5}, {-99, 0}: {0, 1}, {3, 2}: {}, {5, 9}: {}, {0, -6}: {}} {
		if from, to := Span(ends[0], ends[1], 5); [2]int{from, to} != want {
			t.Errorf("%v of 5 is %d to %d, want %v", ends, from, to, want)
		}
	}
}

func TestADoubleMustBeWholeAndInRange(t *testing.T) {
	for text, good := range map[string]bool{"1.5": true, "-inf": true, "0x10": true, "": false, "\x201": false, "1x": false, "nan": false, "1e999": false} {
		if _, err := (List{[]byte(text)}).Double(0, ErrNotFloat); (err == nil) != good {
			t.Errorf("%q: %v", text, err)
		}
	}
}
