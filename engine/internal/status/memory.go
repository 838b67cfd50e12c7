package status

// Memory is a node's used_memory and maxmemory, in bytes. A Max of zero is no limit.
type Memory struct {
	Used, Max int64
	// Full is true while it refuses to grow, and Evicting while it makes room instead.
	Full, Evicting bool
	Evicted        int64
}

// Percent is how much of a limit is used.
func (m Memory) Percent() int64 { return 100 * m.Used / max(m.Max, 1) }
