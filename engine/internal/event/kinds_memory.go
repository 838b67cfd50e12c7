package event

// What maxmemory makes a node do.
var (
	// MemoryFull: Node is over maxmemory with nothing to evict, and refuses to grow.
	MemoryFull = define("memory-full", Notable, Bad)
	// MemoryFreed: Node may grow again.
	MemoryFreed = define("memory-freed", Detail, Good)
	// Evicting: Node began to evict keys.
	Evicting = define("evicting", Notable, Warning)
)
