package cluster_test

import (
	"testing"

	"github.com/slotscope/slotscope/engine/lab"
)

// missedHandover leaves n6 holding slot 3300 for n1, which has given it to n2
// and has since taken the highest epoch, for another slot.
const missedHandover = `cluster masters=3 replicas=1 node-timeout=15s
	> SET b kept
	cut n2 n6 bus
	reshard slots 3300 to n2
	cut n1 n2 bus
	n1> CLUSTER SETSLOT 12000 IMPORTING $n3
	n3> CLUSTER SETSLOT 12000 MIGRATING $n1
	n1> CLUSTER SETSLOT 12000 NODE $n1
	n3> CLUSTER SETSLOT 12000 NODE $n1
	wait 100ms
`

func TestASlotThatItsOwnerStopsClaiming(t *testing.T) {
	for name, rest := range map[string]string{
		"is still routed there": `n6> GET b
			expect reply "MOVED 3300 127.0.0.1:30001"`,
		"goes to a claimant with a lower epoch, which keeps its keys": `heal n2 n6
			wait 1s
			n6> GET b
			expect reply "MOVED 3300 127.0.0.1:30002"
			heal
			wait until healthy
			expect key b on n2 and not event keys-dropped`,
		"draws no UPDATE on the new owner's replica": `wait 10s
			expect not event update by n6`,
	} {
		t.Run(name, func(t *testing.T) {
			scenario, err := lab.Parse([]byte(missedHandover + rest))
			if err != nil {
				t.Fatal(err)
			}
			l := lab.Open(scenario, lab.Options{})
			defer l.Close()
			if err := l.Finish(t.Context()); err != nil {
				t.Error(err)
			}
		})
	}
}
