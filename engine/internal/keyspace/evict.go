package keyspace

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/slotscope/slotscope/engine/internal/notify"
	"github.com/slotscope/slotscope/engine/internal/store"
)

// poolSize is how many of the best candidates are kept from one sample to the next.
const poolSize = 16

// Policy is the settings that choose which key to evict.
type Policy struct {
	// Name is maxmemory-policy, such as "allkeys-lru".
	Name                    string
	Samples                 int
	LogFactor, DecayMinutes int64
	Random                  *rand.Rand
}

// order is which keys a policy evicts first.
type order int

const (
	never order = iota
	leastRecent
	leastOften
	soonest
	atRandom
)

var orders = map[string]order{"lru": leastRecent, "lfu": leastOften, "ttl": soonest, "random": atRandom}

type eviction struct {
	Policy
	by order
	// volatile spares the keys that have no expiry.
	volatile bool
	// pool has the best candidate last.
	pool []candidate
}

type candidate struct {
	db   int
	key  string
	rank int64
}

// SetPolicy takes effect at once.
func (k *Keyspace) SetPolicy(policy Policy) {
	scope, by, _ := strings.Cut(policy.Name, "-")
	k.eviction = eviction{Policy: policy, by: orders[by], volatile: scope == "volatile"}
}

// Evict deletes one key that the policy allows to go, if there is any.
func (k *Keyspace) Evict() (db int, key []byte, evicted bool) {
	if k.eviction.by == never {
		return 0, nil, false
	}
	chosen, found := k.choose()
	if !found {
		return 0, nil, false
	}
	key = []byte(chosen.key)
	k.Stats.Evicted++
	k.Discard(chosen.db, key)
	k.Notify(notify.Evicted, "evicted", chosen.db, key)
	return chosen.db, key, true
}

// choose takes the best of a few keys, and of those that earlier samples left
// in the pool. Finding the very best would need all keys to be kept in order.
func (k *Keyspace) choose() (candidate, bool) {
	e := &k.eviction
	for k.sample() {
		for len(e.pool) > 0 {
			best := e.pool[len(e.pool)-1]
			e.pool = e.pool[:len(e.pool)-1]
			if k.stillFits(best) {
				return best, true
			}
		}
	}
	return candidate{}, false
}

// stillFits is false for a key that has been deleted, used or made to last since it was sampled.
func (k *Keyspace) stillFits(c candidate) bool {
	db := k.Database(c.db)
	item := db.Get(c.key)
	if item == nil {
		return false
	}
	_, expires := db.ExpiresMs(item)
	return (expires || !k.eviction.volatile) && (k.eviction.by == atRandom || k.rank(db, item) >= c.rank)
}

// sample adds a few keys of each database to the pool, and reports whether there were any.
func (k *Keyspace) sample() (found bool) {
	e := &k.eviction
	for index, db := range k.Filled() {
		count := db.Len()
		if e.volatile {
			count = db.Expiring()
		}
		for position := range min(count, e.Samples) {
			if count > e.Samples {
				position = e.Random.IntN(count)
			}
			if e.volatile {
				position = db.ExpiringAt(position)
			}
			e.offer(candidate{index, db.NameAt(position), k.rank(db, db.ItemAt(position))})
			found = true
		}
	}
	return found
}

func (e *eviction) offer(c candidate) {
	place := 0
	for place < len(e.pool) && e.pool[place].rank < c.rank {
		place++
	}
	if e.pool = slices.Insert(e.pool, place, c); len(e.pool) > poolSize {
		e.pool = slices.Delete(e.pool, 0, 1)
	}
}

// rank is higher for a key that should go sooner.
func (k *Keyspace) rank(db *store.DB, item *store.Item) int64 {
	switch k.eviction.by {
	case leastRecent:
		return item.Use.IdleSeconds(k.owner.NowMs())
	case leastOften:
		return math.MaxUint8 - int64(k.Frequency(item))
	case soonest:
		atMs, _ := db.ExpiresMs(item)
		return -atMs
	default:
		return k.eviction.Random.Int64()
	}
}
