package node

import (
	"encoding/binary"
	"fmt"
	"iter"
	"math"
	"slices"
	"strconv"

	"github.com/slotscope/slotscope/engine/internal/rdb"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/internal/store"
)

// expiriesPerTick bounds the time that one tick spends on expired keys.
const expiriesPerTick = 20000

// keyspace is the node's databases.
type keyspace struct {
	// databases is by index. One that has never been used is nil or beyond the end.
	databases             []*store.DB
	hits, misses, expired int64
	// lazyExpiry leaves expired keys until a command meets them.
	lazyExpiry bool
	// targets are the connections that MIGRATE keeps open.
	targets []*migrateTarget
}

func dataFamilies() []family {
	return []family{
		{Group: "string", Commands: stringCommands()},
		{Group: "bitmap", Commands: bitCommands()},
		{Group: "hash", Commands: hashCommands()},
		{Group: "list", Commands: slices.Concat(listCommands(), listPopCommands())},
		{Group: "set", Commands: setCommands()},
		{Group: "sorted-set", Commands: slices.Concat(sortedSetCommands(), sortedRangeCommands(), sortedPopCommands(), sortedCombineCommands())},
		{Group: "generic", Commands: slices.Concat(keyCommands(), expireCommands(), dumpCommands(), sortCommands())},
		{Group: "server", Commands: databaseCommands()},
		{Group: "connection", Commands: []*command{selectCommand()}},
	}
}

func (n *Node) startKeyspace() { n.keys.databases = []*store.DB{{}} }

func (n *Node) database(index int) *store.DB {
	k := &n.keys
	for len(k.databases) <= index {
		k.databases = append(k.databases, nil)
	}
	if k.databases[index] == nil {
		k.databases[index] = new(store.DB)
	}
	return k.databases[index]
}

// filledDatabases yields the databases that have keys, with their indexes.
func (n *Node) filledDatabases() iter.Seq2[int, *store.DB] {
	return func(yield func(int, *store.DB) bool) {
		for index, db := range n.keys.databases {
			if db != nil && db.Len() > 0 && !yield(index, db) {
				return
			}
		}
	}
}

// tickKeyspace deletes expired keys, on a master whose writes are not paused.
func (n *Node) tickKeyspace() {
	n.closeIdleTargets()
	if n.keys.lazyExpiry || n.isReplica() || n.writesPaused() {
		return
	}
	for index, db := range n.filledDatabases() {
		for range expiriesPerTick {
			key, found := db.NextExpired(n.nowMs)
			if !found {
				break
			}
			n.keys.expired++
			n.discard(index, []byte(key))
		}
	}
}

// discard deletes a key that no command asked to delete.
func (n *Node) discard(db int, key []byte) {
	n.database(db).Delete(string(key))
	n.keyChanged(db, key)
	n.propagate(db, []byte("DEL"), key)
	if n.caller() == nil {
		n.flushEffects()
	}
}

// keyCount counts the keys of all databases.
func (n *Node) keyCount() (count int) {
	for _, db := range n.filledDatabases() {
		count += db.Len()
	}
	return count
}

// keyExists looks a key up as a read does, but counts no hit and deletes nothing.
func (n *Node) keyExists(db int, key []byte) bool {
	item := n.database(db).Get(string(key))
	return item != nil && !n.hasExpired(n.database(db), item)
}

// CountInSlot counts the keys of one slot.
func (n *Node) CountInSlot(slot int) int { return n.database(0).CountInSlot(slot) }

// KeysInSlot returns up to limit keys of one slot.
func (n *Node) KeysInSlot(slot, limit int) []string { return n.database(0).KeysInSlot(slot, limit) }

// SampleKeys returns up to limit keys of database 0, without drawing random numbers.
func (n *Node) SampleKeys(limit int) []string {
	db := n.database(0)
	keys := make([]string, max(0, min(limit, db.Len())))
	for position := range keys {
		keys[position] = db.NameAt(position)
	}
	return keys
}

// KeyDigest hashes a key's type and value, the same on every node that holds
// an equal one. It is zero if the key is missing. expiresMs is zero for never.
func (n *Node) KeyDigest(db int, key string) (digest uint64, expiresMs int64) {
	item := n.database(db).Get(key)
	if item == nil {
		return 0, 0
	}
	var sum store.Digest
	sum.AddValue(item.Value, false)
	expiresMs, _ = n.database(db).ExpiresMs(item)
	return binary.BigEndian.Uint64(sum[:]) | 1, expiresMs
}

// DataDigest hashes all keys, values and whether each expires. It is all
// zeros for an empty node.
func (n *Node) DataDigest() [20]byte {
	var sum store.Digest
	for index, db := range n.filledDatabases() {
		sum.AddDB(index, db)
	}
	return sum
}

// dropSlot deletes the keys of a slot that the node has lost, and says how many.
func (n *Node) dropSlot(slot int) int {
	keys := n.KeysInSlot(slot, math.MaxInt)
	for _, key := range keys {
		n.discard(0, []byte(key))
	}
	return len(keys)
}

// flushAll empties every database without propagating it, and says how many keys went.
func (n *Node) flushAll() (count int) {
	count = n.flushDatabase(0)
	for index := range n.filledDatabases() {
		count += n.flushDatabase(index)
	}
	return count
}

func (n *Node) flushDatabase(index int) int {
	db := n.database(index)
	count := db.Len()
	n.databaseChanged(index)
	*db = store.DB{}
	return count
}

// snapshot returns all data as an RDB file with these aux fields added.
func (n *Node) snapshot(aux [][2]string) []byte {
	standard := [][2]string{{"redis-ver", Version}, {"redis-bits", "64"}, {"ctime", strconv.FormatInt(n.nowMs/1000, 10)}}
	return rdb.Write(append(standard, aux...), n.keys.databases)
}

// loadSnapshot replaces all data with the RDB file at the start of data, and
// returns its aux fields and length. After an error the data is as it was.
// keepExpired is for replicas and append-only files.
func (n *Node) loadSnapshot(data []byte, keepExpired bool) (aux map[string]string, size int, err error) {
	file, err := rdb.Read(data, n.databaseCount())
	if err != nil {
		return nil, 0, err
	}
	n.flushAll()
	n.keys.databases = file.Databases
	for index, db := range n.filledDatabases() {
		for key, found := db.NextExpired(n.nowMs); found && !keepExpired; key, found = db.NextExpired(n.nowMs) {
			db.Delete(key)
		}
		for _, item := range db.All() {
			n.markUsed(item)
		}
		// Once more, for those who watch or wait for a key that has just appeared.
		n.databaseChanged(index)
	}
	return file.Aux, file.Size, nil
}

// keyspaceInfo is INFO's keyspace section, as "name:value\r\n" lines.
func (n *Node) keyspaceInfo() string {
	var info resp.Info
	for index, db := range n.filledDatabases() {
		info.Add("db"+strconv.Itoa(index), fmt.Sprintf("keys=%d,expires=%d,avg_ttl=%d", db.Len(), db.Expiring(), db.AverageTTLMs(n.nowMs)))
	}
	return info.String()
}

func (n *Node) keyspaceStats() (hits, misses, expired int64) {
	return n.keys.hits, n.keys.misses, n.keys.expired
}

func (n *Node) resetKeyspaceStats() { n.keys.hits, n.keys.misses, n.keys.expired = 0, 0, 0 }
