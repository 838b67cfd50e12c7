package cluster

import (
	"bytes"

	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/slot"
)

// The refusals that are not redirects.
const (
	ErrCrossSlot    = resp.Error("CROSSSLOT Keys in request don't hash to the same slot")
	ErrTryAgain     = resp.Error("TRYAGAIN Multiple keys request during rehashing of slot")
	ErrDown         = resp.Error("CLUSTERDOWN The cluster is down")
	ErrDownForWrite = resp.Error("CLUSTERDOWN The cluster is down and only accepts read commands")
	ErrUnserved     = resp.Error("CLUSTERDOWN Hash slot not served")
)

// Request is a command, or a whole transaction, as routing sees it.
type Request struct {
	// Keys must not be empty.
	Keys  [][]byte
	Write bool
	// Asking and ReadOnly are what the client has said on its connection.
	Asking, ReadOnly bool
	// Channels marks keys that are shard channels, and Migrate marks MIGRATE.
	Channels, Migrate bool
}

// Route returns the request's slot, and an error unless this node serves it.
// A node never forwards: it tells the client where to go.
func (s *State) Route(r *Request, exists func(key []byte) bool) (number int, err error) {
	number = slot.Of(r.Keys[0])
	owner := s.slots.owner(number)
	if owner == nil {
		return number, ErrUnserved
	}
	for _, key := range r.Keys[1:] {
		if slot.Of(key) != number {
			return number, ErrCrossSlot
		}
	}
	if err := s.checkHealth(r); err != nil {
		return number, err
	}
	if len(s.open) > 0 {
		if decided, err := s.routeOpenSlot(r, number, owner, exists); decided {
			return number, err
		}
	}
	if owner == s.myself || owner == s.myself.master && !r.Write && (r.ReadOnly || r.Channels) {
		return number, nil
	}
	return number, s.redirect("MOVED", number, owner)
}

func (s *State) checkHealth(r *Request) error {
	switch c := &s.settings.Cluster; {
	case s.health.ok, r.Channels && c.AllowPubSubShardWhenDown:
		return nil
	case r.Channels || !c.AllowReadsWhenDown:
		return ErrDown
	case r.Write:
		return ErrDownForWrite
	}
	return nil
}

// routeOpenSlot keeps each key of a moving slot on exactly one node: the source
// serves what it still has, and everything else belongs to the target.
func (s *State) routeOpenSlot(r *Request, number int, owner *peer, exists func([]byte) bool) (decided bool, err error) {
	open, isOpen := s.open[number]
	// A replica has marks only in a later dialect, and applies them to the reads that it serves.
	replica := s.IsReplica()
	if !isOpen || !open.importing && owner != s.myself.shardMaster() || replica && !r.ReadOnly {
		return false, nil
	}
	missing, several := 0, false
	for _, key := range r.Keys {
		several = several || !bytes.Equal(key, r.Keys[0])
		if !r.Channels && !exists(key) {
			missing++
		}
	}
	switch {
	case r.Migrate && !replica:
		return true, nil
	case open.importing && !r.Asking:
		return false, nil
	case missing == 0 && !open.importing:
		// The slot's owner serves it, as if it were not moving.
		return false, nil
	case missing == 0, open.importing && !several:
		return true, nil
	case open.importing || missing < len(r.Keys):
		return true, ErrTryAgain
	}
	return true, s.redirect("ASK", number, open.peer)
}

// RouteBlocked says why a client that waits on a key here would wait for ever.
// A reader that has said READONLY may wait on a replica, where its master's writes arrive.
func (s *State) RouteBlocked(key []byte, readsReplica bool) error {
	number := slot.Of(key)
	switch owner := s.slots.owner(number); {
	case !s.health.ok:
		return ErrDown
	case owner == s.myself || s.open[number].importing:
		return nil
	case owner == nil:
		return ErrUnserved
	case owner == s.myself.master && readsReplica:
		return nil
	default:
		return s.redirect("MOVED", number, owner)
	}
}

func (s *State) redirect(code string, number int, to *peer) error {
	return resp.Errorf("%s %d %s:%d", code, number, s.endpoint(to), to.addr.Port)
}

// endpoint is the name under which clients are told to find a node.
func (s *State) endpoint(p *peer) string {
	switch kind := s.settings.Cluster.PreferredEndpointType; {
	case kind == "ip":
		return s.clientIP(p)
	case kind != "hostname":
		return ""
	case p.aliases().hostname == "":
		return "?"
	}
	return p.aliases().hostname
}
