package slot

import (
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

func TestOf(t *testing.T) {
	for key, want := range map[string]int{
		"": 0, "123456789": 0x31c3, "key1": 9189, "key:test:1": 5191, "key:test:2": 9252,
		"key:test:111": 10050, "key:{hash_tag}:111": 2515,
	} {
		if got := Of(key); got != want {
			t.Errorf("Of(%q) = %d, want %d", key, got, want)
		}
		if got := Of([]byte(key)); got != want {
			t.Errorf("Of([]byte(%q)) = %d, want %d", key, got, want)
		}
	}
}

func TestExplain(t *testing.T) {
	for _, c := range []struct{ key, hashed, caveat string }{
		{"plain", "plain", ""},
		{"{user:1}:cart", "user:1", ""},
		{"a{}{b}", "a{}{b}", "empty"},
		{"a{{b}}", "{b", "do not nest"},
		{"{a}{b}", "a", "only the first"},
		{"a{b", "a{b", "no } follows"},
		{"a}b{", "a}b{", "no } follows"},
		{"a}b", "a}b", "no { opens"},
	} {
		e := Explain(c.key)
		if e.Hashed() != c.hashed || e.Slot != Of(c.key) || e.Tagged != (c.hashed != c.key) {
			t.Errorf("Explain(%q) = %+v, want %q hashed", c.key, e, c.hashed)
		}
		if !strings.Contains(e.Caveat, c.caveat) || (c.caveat == "") != (e.Caveat == "") {
			t.Errorf("Explain(%q).Caveat = %q, want %q", c.key, e.Caveat, c.caveat)
		}
	}
}

func TestSplit(t *testing.T) {
	if got, want := Split(3), []Range{{0, 5460}, {5461, 10922}, {10923, 16383}}; !slices.Equal(got, want) {
		t.Errorf("Split(3) = %v, want %v", got, want)
	}
	for masters := 1; masters <= 1000; masters++ {
		next := 0
		for _, r := range Split(masters) {
			if r.First != next || r.Len() < 1 {
				t.Fatalf("Split(%d) has %v after slot %d", masters, r, next-1)
			}
			next = r.Last + 1
		}
		if next != Count {
			t.Fatalf("Split(%d) ends at %d", masters, next-1)
		}
	}
}

func TestSetMatchesItsRanges(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var set Set
		var model [Count]bool
		for range rapid.IntRange(0, 6).Draw(t, "ranges") {
			first := rapid.IntRange(0, Count-1).Draw(t, "first")
			last := min(Count-1, first+rapid.IntRange(0, 40).Draw(t, "length"))
			set.AddRange(Range{first, last})
			for s := first; s <= last; s++ {
				model[s] = true
			}
			gap := rapid.IntRange(first, last).Draw(t, "gap")
			set.Remove(gap)
			model[gap] = false
		}
		var want, fromRanges []int
		for s, in := range model {
			if in {
				want = append(want, s)
			}
		}
		for _, r := range set.Ranges() {
			if r.First > 0 && set.Has(r.First-1) {
				t.Fatalf("%v could start earlier", r)
			}
			for s := r.First; s <= r.Last; s++ {
				fromRanges = append(fromRanges, s)
			}
		}
		if got := slices.Collect(set.All()); !slices.Equal(got, want) || !slices.Equal(fromRanges, want) || set.Len() != len(want) {
			t.Fatalf("set holds %v (ranges %v), want %v", got, set.Ranges(), want)
		}
	})
}
