package config

// Memory governs how much a server holds, and what goes when that is reached.
type Memory struct {
	// Max is maxmemory. Zero is no limit.
	Max                           int64
	Policy                        string
	Samples                       int
	ReplicaIgnores                bool
	LFULogFactor, LFUDecayMinutes int64
	HLLSparseMaxBytes             int64
}

// NoEviction is the policy under which a full server refuses to grow.
const NoEviction = "noeviction"

func defaultMemory() Memory {
	return Memory{Policy: NoEviction, Samples: 5, ReplicaIgnores: true, LFULogFactor: 10, LFUDecayMinutes: 1, HLLSparseMaxBytes: 3000}
}

var memorySettings = []*setting{
	live("maxmemory", anyBytes, func(s *Settings) any { return &s.Memory.Max }, capped),
	live("maxmemory-policy", oneOf("volatile-lru", "volatile-lfu", "volatile-random", "volatile-ttl", "allkeys-lru", "allkeys-lfu", "allkeys-random", NoEviction),
		func(s *Settings) any { return &s.Memory.Policy }),
	live("maxmemory-samples", between(1, maxInt32), func(s *Settings) any { return &s.Memory.Samples }),
	live("replica-ignore-maxmemory", yesOrNo, func(s *Settings) any { return &s.Memory.ReplicaIgnores }),
	live("lfu-log-factor", between(0, maxInt32), func(s *Settings) any { return &s.Memory.LFULogFactor }),
	live("lfu-decay-time", between(0, maxInt32), func(s *Settings) any { return &s.Memory.LFUDecayMinutes }),
	live("hll-sparse-max-bytes", bytesFrom(0), func(s *Settings) any { return &s.Memory.HLLSparseMaxBytes }),
}
