package store

// PrefetchKeys is how many keys one Prefetch takes.
const PrefetchKeys = 16

// OutgrowsCache reports whether lookups wait for memory, so that Prefetch pays.
func (db *DB) OutgrowsCache() bool { return db.Len() >= 4*pageSize }

// Prefetch draws keys that are about to be looked up into the processor's cache.
// A lookup is a chain of loads that each wait for the one before. Taken a link
// at a time for all keys, the waits overlap. The result only keeps the loads
// from being optimized away.
//
//go:noinline
func (db *DB) Prefetch(keys [][]byte) (sum int) {
	if db.buckets == nil {
		return 0
	}
	var hashes, links [PrefetchKeys]uint32
	var found [PrefetchKeys]*entry[Item]
	for i, key := range keys {
		hashes[i] = hashOf(key)
	}
	for i := range keys {
		links[i] = *db.bucket(hashes[i])
	}
	// Few chains are longer than this.
	for range 3 {
		for i := range keys {
			if links[i] != 0 {
				found[i] = db.entries.at(int(links[i]) - 1)
				sum += int(found[i].hash)
			}
		}
		for i, e := range found[:len(keys)] {
			if links[i] = 0; e != nil && e.hash != hashes[i] {
				links[i] = e.next
			}
		}
	}
	var values [PrefetchKeys]Plain
	for i, e := range found[:len(keys)] {
		if e != nil && e.key != "" {
			sum += int(e.key[0])
			values[i], _ = e.value.Value.(Plain)
		}
	}
	for _, value := range values[:len(keys)] {
		if len(value) > 0 {
			sum += int(value[0])
		}
	}
	return sum
}
