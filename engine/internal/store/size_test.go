package store

import (
	"math/rand/v2"
	"strings"
	"testing"
)

func TestSizesThatAreKeptUpEqualACountFromScratch(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	text := func() string { return strings.Repeat("x", random.IntN(30)) }
	list, set, sorted, hash := new(List), new(Set), new(SortedSet), new(Hash)
	steps := []func(){
		func() { list.Insert(random.IntN(list.Len()+1), text()) },
		func() { list.Push(true, text()); list.Replace(random.IntN(list.Len()), text()) },
		func() { list.Push(true, text()); list.Pop(false) },
		func() { list.Remove(random.IntN(2) == 0, text(), 3) },
		func() { set.Add(text()) }, func() { set.Delete(text()) },
		func() { sorted.Put(text(), random.Float64()) }, func() { sorted.Delete(text()) },
		func() { hash.Put(text(), text()) }, func() { hash.Delete(text()) },
	}
	for range 3000 {
		steps[random.IntN(len(steps))]()
	}
	elements := map[Value]string{set: strings.Join(set.Members(), "")}
	for i := range list.Len() {
		elements[list] += list.At(i)
	}
	for _, member := range sorted.Range(0, sorted.Len()) {
		elements[sorted] += member.Name
	}
	for field, value := range hash.All() {
		elements[hash] += field + value
	}
	for _, value := range []Value{list, set, sorted, hash} {
		if want := sizeOfCollection(value.Len(), int64(len(elements[value]))); value.Size() != want || value.Clone().Size() != want {
			t.Errorf("a %s has size %d and its copy %d, want %d", value.Type(), value.Size(), value.Clone().Size(), want)
		}
	}
}

func TestADatabaseFollowsTheSizeOfItsKeys(t *testing.T) {
	var db DB
	set := new(Set)
	db.Put("set", set)
	db.Put("string", Plain("short"))
	db.Put("string", Plain("0123456789"))
	set.Add("12345")
	db.Reweigh([]byte("set"))
	db.Reweigh([]byte("missing"))
	if want := int64(112+6+10) + (112 + 3 + 128 + 64 + 5); db.Size() != want {
		t.Errorf("size %d, want %d", db.Size(), want)
	}
	// A collection is emptied before its key is deleted.
	set.Delete("12345")
	db.Delete("set")
	if db.Delete("string"); db.Size() != 0 {
		t.Errorf("an empty database has size %d", db.Size())
	}
}
