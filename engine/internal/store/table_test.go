package store

import (
	"math/rand/v2"
	"strconv"
	"testing"

	"github.com/slotscope/slotscope/engine/slot"
)

func TestADatabaseMatchesAMapAsItGrowsAndShrinks(t *testing.T) {
	random, model := rand.New(rand.NewPCG(1, 1)), map[string]string{}
	var db DB
	// The share of writes takes it over several pages, and back to almost nothing.
	for _, writesInTen := range []int{9, 5, 0, 9} {
		for i := range 30000 {
			key := strconv.Itoa(random.IntN(4 * pageSize))
			if _, had := model[key]; random.IntN(10) < writesInTen {
				model[key] = strconv.Itoa(i)
				db.Put(key, Plain(model[key]))
			} else if delete(model, key); db.Delete(key) != had {
				t.Fatalf("deleting %s does not report %v", key, had)
			}
		}
		copied, inSlots := DB{table: db.clone()}, 0
		for key, value := range model {
			if item := copied.Get(key); item == nil || string(item.Value.(Plain)) != value {
				t.Fatalf("%s is %v, not %s", key, item, value)
			}
		}
		for s := range slot.Count {
			for _, key := range db.KeysInSlot(s, 100) {
				if inSlots++; slot.Of(key) != s {
					t.Fatalf("%s is listed in slot %d", key, s)
				}
			}
		}
		if db.Len() != len(model) || inSlots != len(model) {
			t.Fatalf("%d keys, %d in slots, and the model has %d", db.Len(), inSlots, len(model))
		}
	}
}
