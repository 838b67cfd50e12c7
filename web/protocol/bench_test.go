package protocol

import (
	"encoding/json"
	"fmt"
	"testing"
)

// The frames of web/test/bench.js, without a browser, for a profile.
func BenchmarkTwelveSecondsOfAFailover(b *testing.B) {
	for _, masters := range []int{15, 50} {
		b.Run(fmt.Sprint(2*masters, "-nodes"), func(b *testing.B) {
			for b.Loop() {
				s := session(b)
				ask(b, s, "pace", "", 0)
				ask(b, s, "open", fmt.Sprintf("cluster masters=%d replicas=1 node-timeout=5s\ntraffic on rate=60\nwait 2s\nkill n1", masters), 0)
				for i := 0; s.lab.Clock().NowMs < s.lab.Clock().StartMs+12000; i++ {
					message, _ := json.Marshal(request{Op: "frame", Number: 33, Frame: wanted{Run: [2]int{s.run}, Selected: "n1", Panels: i%6 == 0}})
					s.Handle(message)
				}
			}
		})
	}
}
