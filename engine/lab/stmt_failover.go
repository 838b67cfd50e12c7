package lab

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"time"

	"github.com/slotscope/slotscope/engine/internal/client"
	"github.com/slotscope/slotscope/engine/internal/cluster"
	"github.com/slotscope/slotscope/engine/internal/event"
)

// failoverPatience outlasts a manual failover's five seconds, and a sentinel's steps.
const failoverPatience = 10 * time.Second

var failoverVerb = &verb{name: "failover", parse: parseFailover, forms: []form{
	{"failover NODE [force|takeover]", "Promote a replica, or a master's best replica, and wait for it. This is CLUSTER FAILOVER, SENTINEL FAILOVER or REPLICAOF, as the nodes require."},
}}

func parseFailover(p *parser) action {
	name, way := p.name(), p.optional("way to fail over", "force", "takeover")
	return func(j *job) error {
		m, err := j.member(name)
		if err == nil && way != "" {
			err = j.needsCluster(way)
		}
		if err != nil {
			return err
		}
		replica, err := j.successor(m)
		if err != nil {
			return err
		}
		return j.administer(func(c client.Caller) (string, error) {
			switch j.shape {
			case sentinelShape:
				return "", j.failOverBySentinel(c)
			case replicationShape:
				return "", j.failOverByHand(c, replica)
			}
			if err := j.outwaitOldVotes(c, replica); err != nil {
				return "", err
			}
			// Nobody votes for a node that they take for a master. If the news does
			// not get through, the failover is tried all the same.
			if err := awaitWith(c, failoverPatience/2, "", func() bool { return j.knownAsReplica(replica) }); errors.Is(err, client.ErrInterrupted) {
				return "", err
			}
			return "", failOverInCluster(c, replica, way)
		})
	}
}

// successor is m itself if it is a replica, or else its replica that is furthest on.
func (r *run) successor(m *member) (*member, error) {
	if m.role() == Replica {
		if !m.running() {
			return nil, errors.New(statePhrase(m.name, m.state).String())
		}
		return m, nil
	}
	var best *member
	for _, replica := range r.replicasOf(m) {
		if replica.running() && (best == nil || replica.status().Replication.Offset > best.status().Replication.Offset) {
			best = replica
		}
	}
	if best == nil {
		return nil, errors.New(m.name + " has no running replica")
	}
	return best, nil
}

func (r *run) knownAsReplica(replica *member) bool {
	return !slices.ContainsFunc(r.members.running(), func(m *member) bool {
		o := r.beliefsOf(m)[replica]
		return m.role() == Master && o != nil && o.MasterID != replica.entry().MasterID
	})
}

// outwaitOldVotes steps around a flaw of Redis 7.0: a replica that won an
// election a moment ago holds no new one, and its failover comes to nothing.
func (j *job) outwaitOldVotes(c client.Caller, replica *member) error {
	won := j.log.byID(j.log.latest[event.Ref{Kind: event.Promoted, Node: replica.name}])
	if won == nil {
		return nil
	}
	left := won.at + time.Duration(cluster.ElectionRetryMs(&replica.settings.Cluster)+100)*time.Millisecond - j.now()
	if left <= 0 {
		return nil
	}
	j.record(event.Progress, Event{Node: replica.name, Causes: []int{won.ID}, Text: fmt.Sprintf(
		"waiting %s: %s has only just won an election, and Redis 7.0 would count those votes again", event.Span(left.Milliseconds()), replica.name)})
	return c.Sleep(left)
}

func failOverInCluster(c client.Caller, replica *member, way string) error {
	command := []string{"CLUSTER", "FAILOVER"}
	if way != "" {
		command = append(command, way)
	}
	if _, err := client.Call(c, replica.addr, command...); err != nil {
		return fmt.Errorf("%s: %w", replica.name, err)
	}
	return awaitWith(c, failoverPatience, replica.name+" was not promoted", func() bool { return replica.role() == Master })
}

// failOverBySentinel leaves the choice of replica to the sentinel.
func (r *run) failOverBySentinel(c client.Caller) error {
	sentinels := r.members.where(func(m *member) bool { return m.running() && m.isSentinel() })
	if len(sentinels) == 0 {
		return errors.New("no sentinel is running")
	}
	before := r.announced()
	if _, err := client.Call(c, sentinels[0].addr, "SENTINEL", "FAILOVER", groupName); err != nil {
		return fmt.Errorf("%s: %w", sentinels[0].name, err)
	}
	return awaitWith(c, failoverPatience, "no new master was announced", func() bool { return r.announced() != before })
}

func (r *run) failOverByHand(c client.Caller, replica *member) error {
	for _, m := range append([]*member{replica}, r.members.where(func(m *member) bool { return m.running() && m != replica })...) {
		command := []string{"REPLICAOF", replica.addr.IP, strconv.Itoa(replica.addr.Port)}
		if m == replica {
			command = []string{"REPLICAOF", "NO", "ONE"}
		}
		if _, err := client.Call(c, m.addr, command...); err != nil {
			return fmt.Errorf("%s: %w", m.name, err)
		}
	}
	return nil
}
