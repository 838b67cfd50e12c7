package client

import (
	"cmp"
	"errors"
	"math/rand/v2"
	"slices"
	"strings"
	"time"

	"github.com/slotscope/slotscope/engine/internal/resp"
)

const (
	// maxAttempts is how often a command is sent before the client gives up.
	// A client with Retries of its own allows this many redirects in a row.
	maxAttempts = 5
	// DefaultBackoff is the pause before a command is sent again.
	DefaultBackoff = 20 * time.Millisecond
)

// Policy is what a library's options decide. The zero value tries a few times
// after a failed connection or TRYAGAIN, and fetches the map after MOVED or a
// failed connection.
type Policy struct {
	// Retries, if set, is how often a command is sent again after any failure
	// that may pass: a timeout and CLUSTERDOWN too. Redirects are counted apart.
	Retries *int
	// Backoff, if set, replaces DefaultBackoff. It doubles up to MaxBackoff.
	Backoff    *time.Duration
	MaxBackoff time.Duration
	// Jitter, if set, makes each pause a random part of itself.
	Jitter *rand.Rand

	// IgnoreMoved and IgnoreErrors keep those from being a reason to fetch the map.
	IgnoreMoved, IgnoreErrors bool
	// RefreshPeriod, unless zero, is the age at which a map is fetched again.
	RefreshPeriod time.Duration

	// ToReplica, if set, picks the commands that go to a replica. The Caller
	// must have sent READONLY.
	ToReplica func(command []string) bool
	// Split sends a command such as MGET in one part for each slot.
	Split bool
}

// passingErrors are the replies that ask for patience rather than for a repair.
var passingErrors = []string{"TRYAGAIN", "CLUSTERDOWN", "LOADING", "MASTERDOWN"}

func errorCode(reply resp.Value) string {
	if reply.Type != resp.TypeError {
		return ""
	}
	code, _, _ := strings.Cut(reply.Str, " ")
	return code
}

// mayPass reports whether a hop failed in a way that is worth another try.
func (p *Policy) mayPass(hop *Hop) bool {
	if hop.Err != nil {
		return !errors.Is(hop.Err, ErrInterrupted)
	}
	code := errorCode(hop.Reply)
	return code == "TRYAGAIN" || p.Retries != nil && slices.Contains(passingErrors, code)
}

// effort is what one command has cost so far.
type effort struct{ sent, retries, redirectsInARow int }

func (p *Policy) mayRetry(e effort) bool {
	if p.Retries == nil {
		return e.sent < maxAttempts
	}
	return e.retries < *p.Retries
}

func (p *Policy) mayFollow(e effort) bool {
	if p.Retries == nil {
		return e.sent < maxAttempts
	}
	return e.redirectsInARow < maxAttempts
}

// FirstPause is the wait before the first retry.
func (p *Policy) FirstPause() time.Duration { return *cmp.Or(p.Backoff, new(DefaultBackoff)) }

// pause is the wait after so many earlier retries.
func (p *Policy) pause(retries int) time.Duration {
	d := p.FirstPause()
	for ; retries > 0 && 0 < d && d < p.MaxBackoff; retries-- {
		d = min(2*d, p.MaxBackoff)
	}
	if p.Jitter != nil && d > 0 {
		d = time.Duration(p.Jitter.Int64N(int64(d)))
	}
	return d
}
