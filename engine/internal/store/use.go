package store

// Use is when a key was last used, in 24 bits of seconds, and then 8 bits for how often.
type Use uint32

const (
	// NewFrequency is where a key starts, so that it is not evicted before anyone could use it.
	NewFrequency = 5
	// clockSpan is the 194 days after which the seconds start again.
	clockSpan = 1 << 24
	// setBack is how far a use may seem to lie in the future, because the clock has been set back.
	setBack = 24 * 3600
)

// UseAt is a use at a time, with a frequency.
func UseAt(ms int64, frequency uint8) Use { return Use(ms/1000)<<8 | Use(frequency) }

// Frequency grows with about the logarithm of the number of uses.
func (u Use) Frequency() uint8 { return uint8(u) }

// IdleSeconds is the time since the use.
func (u Use) IdleSeconds(nowMs int64) int64 {
	if idle := int64((UseAt(nowMs, 0)>>8 - u>>8) % clockSpan); idle < clockSpan-setBack {
		return idle
	}
	return 0
}

// Earlier moves a use back by some seconds, or as far as can be told.
func (u Use) Earlier(seconds int64) Use { return u - Use(min(seconds, clockSpan-2*setBack))<<8 }
