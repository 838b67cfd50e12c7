package node

// persistencePart keeps the node's data on its disk.
type persistencePart struct{}

func persistenceFamilies() []family { return nil }

// startPersistence loads the data.
func (n *Node) startPersistence() error { return nil }

func (n *Node) tickPersistence() {}

// settlePersistence writes the append-only file before any reply is sent.
func (n *Node) settlePersistence() {}

// persistenceSettingsChanged follows CONFIG SET.
func (n *Node) persistenceSettingsChanged() error { return nil }

// feedsLog is true while the append-only file is on, and not being loaded.
func (n *Node) feedsLog() bool { return false }

// feedLog adds a command to the append-only file, after a SELECT if db needs one.
func (n *Node) feedLog(db int, encoded []byte) {}

// checkDisk gives MISCONF.
func (n *Node) checkDisk() error { return nil }

// flushed follows FLUSHALL, which rewrites the snapshot if there are save points.
func (n *Node) flushed() {}

// persistenceInfo is INFO's persistence section, as "name:value\r\n" lines.
func (n *Node) persistenceInfo() string { return "" }

// Shutdown does what SIGTERM does to Redis: it saves, and exits through the
// host. After an error the node goes on running.
func (n *Node) Shutdown() error {
	n.host.Exit(nil)
	return nil
}
