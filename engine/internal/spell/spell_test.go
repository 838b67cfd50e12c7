package spell

import "testing"

func TestNearest(t *testing.T) {
	words := []string{"kill", "heal", "partition", "wait", "restart"}
	for typed, want := range map[string]string{
		"kil": "kill", "wiat": "wait", "KILL": "kill", "part": "partition", "partiton": "partition", "banana": "",
	} {
		if got := Nearest(typed, words); got != want {
			t.Errorf("Nearest(%q) = %q, want %q", typed, got, want)
		}
	}
}
