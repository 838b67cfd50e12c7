package lab_test

import "testing"

// The thawed master runs the writes that their client has long since sent to its heir.
func TestAWriteThatRanOnTwoMastersIsNotLost(t *testing.T) {
	trace(t, `sentinel replicas=1 down-after=2s
traffic on rate=20 keys=20 writes=100%
wait 1s
freeze n1
wait until n2 role master
wait 3s
traffic off
thaw n1
wait until n1 follows n2 and n1 link up
expect lost-writes 0
`, nil)
}
