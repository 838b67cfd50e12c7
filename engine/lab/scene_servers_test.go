package lab_test

import (
	"testing"

	"github.com/slotscope/slotscope/engine/lab"
)

func TestOnCallTheServerIsNamedOnlyIfAllNodesShareIt(t *testing.T) {
	for upgraded, want := range map[string]string{"all": "Valkey 8.0", "n4": ""} {
		scenario, err := lab.Parse([]byte("cluster\nrestart " + upgraded + " dialect=valkey-8\nkill n2"))
		if err != nil {
			t.Fatal(err)
		}
		l := lab.Open(scenario, lab.Options{})
		if err := l.Finish(t.Context()); err != nil {
			t.Fatal(err)
		}
		l.SetBlind(true)
		if sc := l.Scene(""); sc.Status.Server != want || sc.Shards[0].Cards[0].Server != "" {
			t.Errorf("with %s upgraded: %+v", upgraded, sc)
		}
		l.Close()
	}
}
