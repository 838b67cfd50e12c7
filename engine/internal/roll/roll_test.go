package roll

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestListsAgreeWithSlices(t *testing.T) {
	var lists Lists[int, int]
	model, random := map[int][]int{}, rand.New(rand.NewPCG(1, 2))
	for step := range 5000 {
		key, member := random.IntN(3), random.IntN(5)
		at := slices.Index(model[key], member)
		switch adds := random.IntN(2) == 0; {
		case adds && lists.Add(key, member) != (at < 0), !adds && lists.Remove(key, member) != (at >= 0):
			t.Fatalf("step %d: adding (%v) is wrong about %d in %v", step, adds, member, model[key])
		case adds && at < 0:
			model[key] = append(model[key], member)
		case !adds && at >= 0:
			if model[key] = slices.Delete(model[key], at, at+1); len(model[key]) == 0 {
				delete(model, key)
			}
		}
		if got := slices.Collect(lists.Members(key)); !slices.Equal(got, model[key]) || lists.Count(key) != len(got) || lists.Len() != len(model) {
			t.Fatalf("step %d: got %v, want %v", step, got, model[key])
		}
	}
}

func TestMembersMayLeaveDuringAWalk(t *testing.T) {
	var lists Lists[string, int]
	for member := range 6 {
		lists.Add("k", member)
	}
	var met []int
	for member := range lists.Members("k") {
		met = append(met, member)
		lists.Remove("k", member)
		lists.Remove("k", member+1)
	}
	if !slices.Equal(met, []int{0, 2, 4}) || lists.Len() != 0 {
		t.Errorf("met %v, and %d lists are left", met, lists.Len())
	}
}
