package store

type deadline struct {
	atMs     int64
	position uint32
}

// ExpiresMs returns the Unix time at which an item expires, if it does.
func (db *DB) ExpiresMs(item *Item) (atMs int64, expires bool) {
	if item.inDeadlines == 0 {
		return 0, false
	}
	return db.deadlines[item.inDeadlines-1].atMs, true
}

// Expire sets the expiry of a key that exists.
func (db *DB) Expire(key string, atMs int64) {
	position := db.find(key)
	item := db.ItemAt(position)
	if item.inDeadlines == 0 {
		db.deadlines = append(db.deadlines, deadline{})
		item.inDeadlines = uint32(len(db.deadlines))
	}
	db.sift(int(item.inDeadlines-1), deadline{atMs, uint32(position)})
}

// Persist removes an item's expiry, and reports whether it had one.
func (db *DB) Persist(item *Item) bool {
	if item.inDeadlines == 0 {
		return false
	}
	hole, last := int(item.inDeadlines-1), len(db.deadlines)-1
	filler := db.deadlines[last]
	item.inDeadlines, db.deadlines = 0, db.deadlines[:last]
	if hole < last {
		db.sift(hole, filler)
	}
	if last < cap(db.deadlines)/4 {
		db.deadlines = append([]deadline(nil), db.deadlines...)
	}
	return true
}

// Expiring counts the keys that have an expiry.
func (db *DB) Expiring() int { return len(db.deadlines) }

// ExpiringAt returns the position of one of them, by an index from 0 to Expiring()-1.
func (db *DB) ExpiringAt(index int) int { return int(db.deadlines[index].position) }

// NextExpired returns the key that expired first, if any did before nowMs.
func (db *DB) NextExpired(nowMs int64) (key string, found bool) {
	if len(db.deadlines) == 0 || db.deadlines[0].atMs >= nowMs {
		return "", false
	}
	return db.NameAt(int(db.deadlines[0].position)), true
}

// AverageTTLMs estimates the mean time to live from evenly spaced samples.
func (db *DB) AverageTTLMs(nowMs int64) int64 {
	const mostSamples = 256
	samples := min(len(db.deadlines), mostSamples)
	var mean int64
	for i := range samples {
		if atMs := db.deadlines[i*len(db.deadlines)/samples].atMs; atMs > nowMs {
			mean += (atMs - nowMs) / int64(samples)
		}
	}
	return mean
}

// sift puts d into the heap, starting from a hole.
func (db *DB) sift(hole int, d deadline) {
	heap := db.deadlines
	for hole > 0 && heap[(hole-1)/2].atMs > d.atMs {
		db.place(hole, heap[(hole-1)/2])
		hole = (hole - 1) / 2
	}
	for child := 2*hole + 1; child < len(heap); child = 2*hole + 1 {
		if child+1 < len(heap) && heap[child+1].atMs < heap[child].atMs {
			child++
		}
		if heap[child].atMs >= d.atMs {
			break
		}
		db.place(hole, heap[child])
		hole = child
	}
	db.place(hole, d)
}

func (db *DB) place(index int, d deadline) {
	db.deadlines[index] = d
	db.ItemAt(int(d.position)).inDeadlines = uint32(index + 1)
}
