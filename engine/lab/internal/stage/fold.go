package stage

import (
	"github.com/slotscope/slotscope/engine/internal/event"
	"github.com/slotscope/slotscope/engine/say"
)

// Repeats returns the one sentence for many events of a kind about one peer, or
// nothing if each is worth its own line. nodes is how many nodes they come from.
func Repeats(kind, peer string, events, nodes int) (none say.Message) {
	many := say.Count(nodes, "node")
	switch kind {
	case event.LostWrite.Name:
		return say.New("%v lost", say.Count(events, "write"))
	case event.SlotsLearned.Name:
		return say.New("%s's new slots become known to %v", peer, many)
	case event.Joined.Name:
		return say.New("%s becomes known to %v", peer, many)
	case event.UpdateSent.Name:
		return say.New("%s is sent UPDATE by %v", peer, many)
	}
	if nodes < 2 {
		return none
	}
	switch kind {
	case event.PFail.Name:
		return say.New("%v suspect %s (PFAIL)", many, peer)
	case event.SDown.Name:
		return say.New("%v think %s is down (SDOWN)", many, peer)
	case event.Fail.Name, event.FailHeard.Name:
		return say.New("%v mark %s FAIL", many, peer)
	case event.Cleared.Name, event.SDownCleared.Name:
		return say.New("%v hear from %s again", many, peer)
	case event.Vote.Name:
		return say.New("%v vote for %s", many, peer)
	case event.VoteDenied.Name:
		return say.New("%v deny %s their vote", many, peer)
	case event.ClusterDown.Name:
		return say.New("%v answer CLUSTERDOWN", many)
	case event.ClusterOK.Name:
		return say.New("%v serve keys", many)
	case event.Forgot.Name:
		return say.New("%v forget %s", many, peer)
	}
	return none
}
