package node

import (
	"encoding/binary"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/slotscope/slotscope/engine/internal/command/data"
	"github.com/slotscope/slotscope/engine/internal/dialect"
	"github.com/slotscope/slotscope/engine/internal/hll"
	"github.com/slotscope/slotscope/engine/internal/keyspace"
	"github.com/slotscope/slotscope/engine/internal/rdb"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/internal/script"
	"github.com/slotscope/slotscope/engine/internal/store"
	"github.com/slotscope/slotscope/engine/say"
	"github.com/slotscope/slotscope/engine/slot"
)

// expiriesPerTick bounds the time that one tick spends on expired keys.
const expiriesPerTick = 20000

// keysPart joins the node to its keyspace.
type keysPart struct {
	*keyspace.Keyspace
	// lazyExpiry leaves expired keys until a command meets them.
	lazyExpiry bool
	// targets are the connections that MIGRATE keeps open.
	targets []*migrateTarget
	// call serves every command on data, since none of them runs another.
	call   data.Call
	memory memoryPart
}

func (n *Node) startKeyspace() {
	n.keys.Keyspace = keyspace.New(dataServer{n})
	n.keys.Listener = keyspace.Listener{Wants: &n.settings.Watch.Events, Hear: n.announce}
	n.keys.call = data.Call{Keyspace: n.keys.Keyspace, Server: dataServer{n}}
	n.memorySettingsChanged()
}

func (n *Node) tickKeyspace() {
	n.closeIdleTargets()
	if !n.keys.lazyExpiry {
		before := n.keys.Stats.Expired
		if n.keys.DeleteExpired(expiriesPerTick); n.keys.Stats.Expired-before >= expiriesPerTick {
			n.stats.expiryCutShort++
		}
	}
	n.tickMemory()
}

func (n *Node) database(index int) *store.DB      { return n.keys.Database(index) }
func (n *Node) keyCount() int                     { return n.keys.Len() }
func (n *Node) keyExists(db int, key []byte) bool { return n.keys.Exists(db, key) }
func (n *Node) flushAll() int                     { return n.keys.FlushAll() }

func (n *Node) databaseCount() int {
	if n.settings.Cluster.Enabled {
		return 1
	}
	return n.settings.Databases
}

// prefetch readies the keys of a pipeline's next commands, and says how many
// commands may run before it is worth calling again.
func (n *Node) prefetch(index int, pipeline []byte) int {
	if db := n.database(index); db.OutgrowsCache() {
		var keys [store.PrefetchKeys][]byte
		db.Prefetch(resp.PeekKeys(keys[:0], pipeline))
	}
	return store.PrefetchKeys
}

// CountInSlot counts the keys of one slot. Like the next three, it leaves out those that a migration hides.
func (n *Node) CountInSlot(slot int) int {
	if n.keys.HidesSlot(slot) {
		return 0
	}
	return n.database(0).CountInSlot(slot)
}

// FilledSlots is the slots that hold a key.
func (n *Node) FilledSlots() slot.Set {
	filled := n.database(0).FilledSlots()
	for number := range n.keys.HiddenSlots() {
		filled.Remove(number)
	}
	return filled
}

// KeysInSlot returns up to limit keys of one slot.
func (n *Node) KeysInSlot(slot, limit int) []string {
	return n.database(0).KeysInSlot(slot, min(limit, n.CountInSlot(slot)))
}

// SampleKeys returns up to limit keys of database 0, without drawing random numbers.
func (n *Node) SampleKeys(limit int) []string {
	db := n.database(0)
	keys := make([]string, max(0, min(limit, db.Len())))
	for position := range keys {
		keys[position] = db.NameAt(position)
	}
	return slices.DeleteFunc(keys, n.keys.Hidden)
}

// KeyDigest hashes a key's type and value, the same on every node that holds
// an equal one. It is zero if the key is missing. expiresMs is zero for never.
func (n *Node) KeyDigest(db int, key string) (digest uint64, expiresMs int64) {
	item := n.database(db).Get(key)
	if item == nil {
		return 0, 0
	}
	var sum store.Digest
	sum.AddValue(asWritten(item.Value), false, resp.FormatDouble)
	expiresMs, _ = n.database(db).ExpiresMs(item)
	return binary.BigEndian.Uint64(sum[:]) | 1, expiresMs
}

// asWritten leaves out a HyperLogLog's cached count, which a read changes on each node by itself.
func asWritten(value store.Value) store.Value {
	if text, ok := value.(store.String); ok {
		if sketch, err := hll.Open(text.Bytes()); err == nil {
			return store.Plain(sketch.Uncounted())
		}
	}
	return value
}

// DataDigest hashes all keys, values and whether each expires. It is all
// zeros for an empty node.
func (n *Node) DataDigest() [20]byte {
	format := resp.Writer{ShortDoubles: n.settings.Has(dialect.ShortDoubles)}
	var sum store.Digest
	for index, db := range n.keys.Filled() {
		sum.AddDB(index, db, format.FormatDouble)
	}
	return sum
}

// dropSlot deletes the keys of a slot that the node has lost, and says how many.
func (n *Node) dropSlot(slot int) int {
	keys := n.database(0).KeysInSlot(slot, math.MaxInt)
	for _, key := range keys {
		n.keys.Discard(0, []byte(key))
	}
	return len(keys)
}

// snapshot returns all data as an RDB file with these aux fields added.
func (n *Node) snapshot(aux [][2]string) []byte {
	release := n.settings.Dialect.Release()
	standard := [][2]string{{strings.ToLower(release.Product) + "-ver", release.Version}, {"redis-bits", "64"}, {"ctime", strconv.FormatInt(n.nowMs/1000, 10)}}
	return rdb.Write(n.settings.Dialect, slices.Concat(standard, aux, n.holdsAux()), n.keys.Databases(), n.services.scripts.libraries.Codes()...)
}

// loadSnapshot replaces all data with the RDB file at the start of data, and
// returns its aux fields and length. After an error the data is as it was.
// keepExpired is for replicas and append-only files.
func (n *Node) loadSnapshot(data []byte, keepExpired bool) (aux map[string]string, size int, err error) {
	file, err := rdb.Read(data, n.databaseCount(), n.settings.Persistence.RDBChecksum)
	if err != nil {
		return nil, 0, err
	}
	libraries, err := n.withLibraries(script.Libraries{}, file.Libraries, false)
	if err != nil {
		return nil, 0, say.Errorf("a library of functions cannot be loaded: %s", resp.Tamed(err))
	}
	n.services.scripts.libraries = libraries
	n.warnIfNewer(file)
	n.keys.Replace(file.Databases, keepExpired)
	n.restoreHolds(file.Aux[holdsField])
	return file.Aux, file.Size, nil
}

// keyspaceInfo is INFO's keyspace section, as "name:value\r\n" lines.
func (n *Node) keyspaceInfo() string {
	var info resp.Info
	for index, db := range n.keys.Filled() {
		info.Add("db"+strconv.Itoa(index), fmt.Sprintf("keys=%d,expires=%d,avg_ttl=%d", db.Len(), db.Expiring(), db.AverageTTLMs(n.nowMs)))
	}
	return info.String()
}

func (n *Node) keyspaceStats() (hits, misses, expired int64) {
	return n.keys.Stats.Hits, n.keys.Stats.Misses, n.keys.Stats.Expired
}

func (n *Node) resetKeyspaceStats() { n.keys.Stats = keyspace.Stats{} }
