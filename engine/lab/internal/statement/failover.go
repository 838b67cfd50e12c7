package statement

import (
	"errors"
	"slices"
	"strconv"
	"time"

	"github.com/slotscope/slotscope/engine/internal/client"
	"github.com/slotscope/slotscope/engine/internal/cluster"
	"github.com/slotscope/slotscope/engine/internal/event"
	"github.com/slotscope/slotscope/engine/lab/internal/driver"
	"github.com/slotscope/slotscope/engine/lab/internal/explain"
	"github.com/slotscope/slotscope/engine/lab/internal/fleet"
	"github.com/slotscope/slotscope/engine/lab/internal/record"
	"github.com/slotscope/slotscope/engine/lab/internal/syntax"
	"github.com/slotscope/slotscope/engine/say"
)

// failoverPatience outlasts a manual failover's five seconds, and a sentinel's steps.
const failoverPatience = 10 * time.Second

var failoverVerb = &verb{name: "failover", parse: parseFailover, forms: []syntax.Form{
	{Usage: "failover NODE [force|takeover]", Meaning: say.New("Promote a replica, or a master's best replica, and wait for it. This is CLUSTER FAILOVER, SENTINEL FAILOVER or REPLICAOF, as the nodes require.")},
}}

func parseFailover(p *syntax.Parser) driver.Action {
	name, way := p.Name(), p.Optional(say.New("way to fail over##kind"), "force", "takeover")
	return func(j *driver.Job) error {
		m, err := j.Members.Lookup(name)
		if err == nil && way != "" {
			err = j.NeedsCluster(say.Plain(way))
		}
		if err != nil {
			return err
		}
		replica, err := explain.Successor(j.Fleet, m)
		if err != nil {
			return err
		}
		return administer(j, func(c client.Caller) (say.Message, error) {
			switch j.Shape {
			case fleet.SentinelShape:
				return say.Message{}, failOverBySentinel(j.Fleet, c)
			case fleet.ReplicationShape:
				return say.Message{}, failOverByHand(j.Fleet, c, replica)
			}
			if err := outwaitOldVotes(j, c, replica); err != nil {
				return say.Message{}, err
			}
			// Nobody votes for a node that they take for a master. If the news does
			// not get through, the failover is tried all the same.
			if err := awaitWith(c, failoverPatience/2, say.Message{}, func() bool { return knownAsReplica(j.Fleet, replica) }); errors.Is(err, client.ErrInterrupted) {
				return say.Message{}, err
			}
			return say.Message{}, failOverInCluster(c, replica, way)
		})
	}
}

func knownAsReplica(f *fleet.Fleet, replica *fleet.Member) bool {
	return !slices.ContainsFunc(f.Members.Running(), func(m *fleet.Member) bool {
		o := f.Members.BeliefsOf(m)[replica]
		return m.Role() == fleet.Master && o != nil && o.MasterID != replica.Entry().MasterID
	})
}

// outwaitOldVotes steps around a flaw of Redis 7.0: a replica that won an
// election a moment ago holds no new one, and its failover comes to nothing.
func outwaitOldVotes(j *driver.Job, c client.Caller, replica *fleet.Member) error {
	won := j.Log.ByID(j.Log.Latest(event.Ref{Kind: event.Promoted, Node: replica.Name}))
	if won == nil {
		return nil
	}
	left := won.At + time.Duration(cluster.ElectionRetryMs(&replica.Settings.Cluster)+100)*time.Millisecond - j.Now()
	if left <= 0 {
		return nil
	}
	j.Log.Add(event.Progress, record.Event{Node: replica.Name, Causes: []int{won.ID}, Says: say.New(
		"waiting %s: %s has only just won an election, and Redis 7.0 would count those votes again", say.Span(left.Milliseconds()), replica.Name)})
	return c.Sleep(left)
}

func failOverInCluster(c client.Caller, replica *fleet.Member, way string) error {
	command := []string{"CLUSTER", "FAILOVER"}
	if way != "" {
		command = append(command, way)
	}
	if _, err := client.Call(c, replica.Addr, command...); err != nil {
		return say.Errorf("%s: %w", replica.Name, err)
	}
	return awaitWith(c, failoverPatience, say.New("%v was not promoted", replica.Name), func() bool { return replica.Role() == fleet.Master })
}

// failOverBySentinel leaves the choice of replica to the sentinel.
func failOverBySentinel(f *fleet.Fleet, c client.Caller) error {
	sentinels := f.Members.Where(func(m *fleet.Member) bool { return m.Running() && m.IsSentinel() })
	if len(sentinels) == 0 {
		return say.Errorf("no sentinel is running")
	}
	before := f.Members.Announced()
	if _, err := client.Call(c, sentinels[0].Addr, "SENTINEL", "FAILOVER", fleet.GroupName); err != nil {
		return say.Errorf("%s: %w", sentinels[0].Name, err)
	}
	return awaitWith(c, failoverPatience, say.New("no new master was announced"), func() bool { return f.Members.Announced() != before })
}

func failOverByHand(f *fleet.Fleet, c client.Caller, replica *fleet.Member) error {
	for _, m := range append([]*fleet.Member{replica}, f.Members.Where(func(m *fleet.Member) bool { return m.Running() && m != replica })...) {
		command := []string{"REPLICAOF", replica.Advertised().IP, strconv.Itoa(replica.Addr.Port)}
		if m == replica {
			command = []string{"REPLICAOF", "NO", "ONE"}
		}
		if _, err := client.Call(c, m.Addr, command...); err != nil {
			return say.Errorf("%s: %w", m.Name, err)
		}
	}
	return nil
}
