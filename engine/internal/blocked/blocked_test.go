package blocked

import (
	"slices"
	"testing"
)

var jobs = [][]byte{[]byte("jobs")}

func TestEachElementCostsOneOfferInOrderOfArrival(t *testing.T) {
	const clients = 1000
	var q Queues[int]
	for client := range clients {
		q.Add(client, 0, jobs, false)
	}
	var offered []int
	for range clients {
		elements := 1
		q.Signal(0, jobs[0])
		q.Serve(func(int, []byte) bool { return elements > 0 }, func(client int, key []byte) {
			if offered = append(offered, client); elements > 0 {
				elements--
				q.Remove(client, 0, jobs)
				q.Signal(0, key)
			}
		})
	}
	if len(offered) != clients || !slices.IsSorted(offered) || !q.Empty() {
		t.Errorf("%d offers to %d clients, in order: %v", len(offered), clients, slices.IsSorted(offered))
	}
}

func TestManyChangesMakeOneRoundInTheirOwnDatabase(t *testing.T) {
	var q Queues[string]
	q.Add("first", 0, [][]byte{[]byte("b"), []byte("a"), []byte("a")}, false)
	q.Add("second", 0, [][]byte{[]byte("a")}, false)
	q.Add("elsewhere", 1, [][]byte{[]byte("a")}, false)
	q.SignalAll(0)
	q.Signal(0, []byte("a"))
	var offered []string
	q.Serve(func(int, []byte) bool { return true }, func(client string, key []byte) { offered = append(offered, client+" "+string(key)) })
	if want := []string{"first a", "second a", "first b"}; !slices.Equal(offered, want) {
		t.Errorf("offered %q, want %q", offered, want)
	}
}

func TestADeletedKeyIsOfferedOnlyToThoseWhoAsked(t *testing.T) {
	var q Queues[string]
	q.Add("popper", 0, jobs, false)
	q.Add("consumer", 0, jobs, true)
	q.Add("left", 0, jobs, true)
	q.Remove("left", 0, jobs)
	q.Signal(0, jobs[0])
	var offered []string
	q.Serve(func(int, []byte) bool { return false }, func(client string, _ []byte) { offered = append(offered, client) })
	if !slices.Equal(offered, []string{"consumer"}) {
		t.Errorf("offered to %q", offered)
	}
}
