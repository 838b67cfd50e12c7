package repl

import (
	"strings"

	"github.com/slotscope/slotscope/engine/internal/host"
	"github.com/slotscope/slotscope/engine/internal/resp"
)

// Handover is how far FAILOVER has got. A master holds its writes until a
// replica has them all, then follows that replica, and its PSYNC tells it to lead.
type Handover int

// The stages. Refused lasts only until the node has settled.
const (
	NoHandover Handover = iota
	AwaitingReplica
	HandingOver
	Refused
)

func (h Handover) String() string {
	return [...]string{"no-failover", "waiting-for-sync", "failover-in-progress", "no-failover"}[h]
}

// CheckHeir says why a master cannot hand over to a replica. The zero Addr is any.
func (s *State) CheckHeir(heir host.Addr) error {
	for _, r := range s.replicas {
		if r.isAt(heir) && !r.online && heir != (host.Addr{}) {
			return resp.Error("ERR FAILOVER target replica is not online.")
		} else if r.isAt(heir) {
			return nil
		}
	}
	if len(s.replicas) == 0 {
		return resp.Error("ERR FAILOVER requires connected replicas.")
	}
	return resp.Error("ERR FAILOVER target HOST and PORT is not a replica.")
}

func (r *Replica) isAt(addr host.Addr) bool {
	return addr == host.Addr{} || r.Addr.Port == addr.Port && strings.EqualFold(r.Addr.IP, addr.IP)
}

// CaughtUp finds the heir, or for the zero Addr any replica, once it has acknowledged the whole stream.
func (s *State) CaughtUp(heir host.Addr) (host.Addr, bool) {
	for _, r := range s.replicas {
		if r.isAt(heir) && r.online && !r.Legacy && r.ackedOffset == s.stream.offset {
			return r.Addr, true
		}
	}
	return heir, false
}

// CheckTakeover says why a node cannot obey PSYNC FAILOVER from the master of stream id.
func (s *State) CheckTakeover(id string) error {
	switch {
	case s.link == nil:
		return resp.Error("ERR PSYNC FAILOVER can't be sent to a master.")
	case !strings.EqualFold(id, s.stream.id):
		return resp.Error("ERR PSYNC FAILOVER replid must match my replid.")
	}
	return nil
}

// handoverAnswered follows any answer to PSYNC.
func (s *State) handoverAnswered(accepted bool) {
	if s.Handover == HandingOver && accepted {
		s.Handover = NoHandover
	} else if s.Handover == HandingOver {
		s.Handover = Refused
	}
}
