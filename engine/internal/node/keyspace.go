package node

import "errors"

// keyspace is the node's databases.
type keyspace struct{}

func dataFamilies() []family { return nil }

func (n *Node) startKeyspace() {}

// tickKeyspace deletes expired keys, on a master whose writes are not paused.
func (n *Node) tickKeyspace() {}

// keyCount counts the keys of all databases.
func (n *Node) keyCount() int { return 0 }

// keyExists looks a key up as a read does, but counts no hit and deletes nothing.
func (n *Node) keyExists(db int, key []byte) bool { return false }

// CountInSlot counts the keys of one slot.
func (n *Node) CountInSlot(slot int) int { return 0 }

// KeysInSlot returns up to limit keys of one slot.
func (n *Node) KeysInSlot(slot, limit int) []string { return nil }

// SampleKeys returns up to limit keys of database 0, without drawing random numbers.
func (n *Node) SampleKeys(limit int) []string { return nil }

// KeyDigest hashes a key's type and value, the same on every node that holds
// an equal one. It is zero if the key is missing. expiresMs is zero for never.
func (n *Node) KeyDigest(db int, key string) (digest uint64, expiresMs int64) { return 0, 0 }

// DataDigest hashes all keys, values and whether each expires. It is all
// zeros for an empty node.
func (n *Node) DataDigest() [20]byte { return [20]byte{} }

// dropSlot deletes the keys of a slot that the node has lost, and says how many.
func (n *Node) dropSlot(slot int) int { return 0 }

// flushAll empties every database without propagating it, and says how many keys went.
func (n *Node) flushAll() int { return 0 }

// snapshot returns all data as an RDB file with these aux fields added.
func (n *Node) snapshot(aux [][2]string) []byte { return nil }

// loadSnapshot replaces all data with the RDB file at the start of data, and
// returns its aux fields and length. After an error the data is as it was.
// keepExpired is for replicas and append-only files.
func (n *Node) loadSnapshot(data []byte, keepExpired bool) (aux map[string]string, size int, err error) {
	return nil, 0, errors.ErrUnsupported
}

// keyspaceInfo is INFO's keyspace section, as "name:value\r\n" lines.
func (n *Node) keyspaceInfo() string { return "" }
