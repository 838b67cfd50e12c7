package keyspace

import (
	"slices"
	"testing"

	"github.com/slotscope/slotscope/engine/internal/store"
)

type owner struct {
	replaying, replica, paused bool
	heard                      []string
}

func (*owner) NowMs() int64             { return 1000 }
func (o *owner) Replaying() bool        { return o.replaying }
func (o *owner) IsReplica() bool        { return o.replica }
func (o *owner) WritesPaused() bool     { return o.paused }
func (*owner) DatabaseChanged(int)      {}
func (o *owner) KeyChanged(int, []byte) { o.heard = append(o.heard, "changed") }
func (o *owner) Discarded(int, []byte)  { o.heard = append(o.heard, "discarded") }

func TestWhoSeesAnExpiredKeyAndWhoDeletesIt(t *testing.T) {
	for name, c := range map[string]struct {
		owner         owner
		why           Purpose
		seen, deleted bool
	}{
		"a master":           {why: ToRead, deleted: true},
		"a paused master":    {owner: owner{paused: true}, why: ToRead},
		"a replica's reader": {owner: owner{replica: true}, why: ToRead},
		"a replica's writer": {owner: owner{replica: true}, why: ToWrite, deleted: true},
		"a replica's master": {owner: owner{replica: true, replaying: true}, why: ToWrite, seen: true},
	} {
		k := New(&c.owner)
		k.Database(0).Put("k", store.Plain("v"))
		k.Database(0).Expire("k", 999)
		seen := k.Lookup(0, []byte("k"), c.why) != nil
		if seen != c.seen || (k.Len() == 0) != c.deleted || slices.Equal(c.owner.heard, []string{"changed", "discarded"}) != c.deleted {
			t.Errorf("%s: seen %v, %d keys left, and the owner heard %q", name, seen, k.Len(), c.owner.heard)
		}
	}
}

func TestBackgroundExpiryIsBoundedAndTakesTheOldestFirst(t *testing.T) {
	k := New(new(owner))
	for key, atMs := range map[string]int64{"oldest": 1, "old": 2, "due": 999, "alive": 1000} {
		k.Database(3).Put(key, store.Plain("v"))
		k.Database(3).Expire(key, atMs)
	}
	if k.DeleteExpired(2); k.Len() != 2 || k.Database(3).Get("due") == nil {
		t.Errorf("%d keys are left after one round", k.Len())
	}
	if k.DeleteExpired(2); k.Stats.Expired != 3 || !k.Exists(3, []byte("alive")) {
		t.Errorf("%d keys expired", k.Stats.Expired)
	}
}

func (*owner) Touches() bool { return true }
