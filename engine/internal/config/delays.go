package config

import "time"

// SaveTime is how long rdb-key-save-delay makes a snapshot of that many keys take.
func (p *Persistence) SaveTime(keys int) time.Duration { return delayOf(p.KeySaveDelay, keys) }

// LoadTime is how long key-load-delay makes loading that many keys or commands take.
func (p *Persistence) LoadTime(keys int) time.Duration { return delayOf(p.KeyLoadDelay, keys) }

// A setting of -n is a microsecond for one key in n.
func delayOf(setting int64, keys int) time.Duration {
	if setting < 0 {
		return time.Duration(int64(keys)/-setting) * time.Microsecond
	}
	return time.Duration(min(setting*int64(keys), maxMs*1000)) * time.Microsecond
}
