package tracking

import (
	"fmt"
	"slices"
	"testing"
)

func TestAReaderHearsOfOneChangePerRead(t *testing.T) {
	var table Table[string]
	for _, id := range []int64{7, 3, 7} {
		table.Read(id, []byte("k"))
	}
	if first, second := table.Change([]byte("k"), ""), table.Change([]byte("k"), ""); !slices.Equal(first, []int64{3, 7}) || second != nil {
		t.Errorf("the changes went to %v and %v", first, second)
	}
}

func TestABroadcastVisitsOnlyTheFollowersOfChangedPrefixes(t *testing.T) {
	var table Table[string]
	table.Follow("ann", []string{"user:"})
	table.Follow("bo", []string{"user:"})
	table.Follow("idle", []string{"cart:", "visit:"})
	table.Change([]byte("user:2"), "ann")
	table.Change([]byte("user:1"), "bo")
	table.Change([]byte("user:1"), "ann")
	table.Change([]byte("users"), "bo")
	var visited, told []string
	table.Broadcast(func(follower string) bool {
		visited = append(visited, follower)
		return follower == "ann"
	}, func(follower string, keys []string) { told = append(told, fmt.Sprint(follower, keys)) })
	if !slices.Equal(told, []string{"ann[user:1]", "bo[user:1 user:2]"}) || len(visited) != 2 || table.Pending() {
		t.Errorf("visited %q and told %q", visited, told)
	}
}
