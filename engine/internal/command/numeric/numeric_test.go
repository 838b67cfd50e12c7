package numeric

import "testing"

func TestFractionsAddAsLongDoubles(t *testing.T) {
	for terms, want := range map[[2]string]string{{"0.1", "0.2"}: "0.3", {"5e3", "0x10"}: "5016", {"-0", "-0"}: "0", {"inf", "1"}: ""} {
		if got, err := AddLongDoubles(ParseLongDouble(terms[0]), ParseLongDouble(terms[1])); got != want || (err != nil) != (want == "") {
			t.Errorf("%v make %q, %v; want %q", terms, got, err, want)
		}
	}
}
