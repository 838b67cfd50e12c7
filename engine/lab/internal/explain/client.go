package explain

import (
	"fmt"
	"slices"
	"time"

	"github.com/slotscope/slotscope/engine/internal/client"
	"github.com/slotscope/slotscope/engine/internal/event"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/lab/internal/fleet"
	"github.com/slotscope/slotscope/engine/lab/internal/record"
	"github.com/slotscope/slotscope/engine/lab/internal/syntax"
	"github.com/slotscope/slotscope/engine/say"
)

// WhyClient says what a client believes, what fails for it, and what could be changed.
func WhyClient(f *fleet.Fleet, c *fleet.Client) Explanation {
	n := c.Counts
	x := newExplainer(f, say.New("%s has had %v served and %d failed, in %v", c.Name, say.Count(n.Successes, "request"), n.Errors, say.Count(n.Attempts, "attempt")))
	x.fact(belief(f, c))
	for _, examine := range []func(*fleet.Fleet, *fleet.Client) []finding{staleMap, lastFailure, starvation, storm, replicaReads} {
		x.findings(examine(f, c))
	}
	x.adviseOnFaults(f)
	return x.advised()
}

func belief(f *fleet.Fleet, c *fleet.Client) say.Message {
	cache, fetched := c.Cluster.Cache(), syntax.Clock(c.Cluster.FetchedAt().Sub(f.Started))
	switch {
	case c.Target != nil:
		return say.New("it talks only to %s, and follows no redirect", c.Target.Name)
	case !c.Cluster.Smart && c.Last != nil:
		return say.New("it keeps no map, and asks the node that it last talked to")
	case len(cache) == 0:
		return say.New("it has no map yet")
	case c.Cluster.Group != "":
		return say.New("a sentinel told it at %s that the master is %s", fetched, f.Members.NameOf("", cache[0].Owner))
	}
	var owners []string
	for _, r := range cache {
		if name := f.Members.NameOf("", r.Owner); !slices.Contains(owners, name) {
			owners = append(owners, name)
		}
	}
	return say.New("its map, fetched at %s, sends the slots to %v", fetched, syntax.Listed(owners))
}

func staleMap(f *fleet.Fleet, c *fleet.Client) []finding {
	count, first := f.StaleSlots(c)
	if count == 0 {
		return nil
	}
	cache, owner := c.Cluster.Cache(), f.OwnerOf(first)
	sentTo := cache[slices.IndexFunc(cache, func(r client.CachedRange) bool { return r.Has(first) })].Owner
	wrong := finding{Says: say.New("it is wrong about %v: it goes to %s, but %v", say.Count(count, "slot"), f.Members.NameOf("", sentTo), OwnerPhrase(first, owner))}
	if owner != nil {
		since := []int{owner.MovedID, f.Log.Latest(event.Ref{Kind: event.Promoted, Node: owner.Name}), f.Log.Latest(event.Ref{Kind: event.Procedure})}
		wrong.Causes = slices.DeleteFunc(since, func(id int) bool {
			e := f.Log.ByID(id)
			return e == nil || e.At < c.Cluster.FetchedAt().Sub(f.Started)
		})
	}
	believed, policy := f.Members.Find("", sentTo), &c.Cluster.Policy
	answers := believed != nil && believed.Running()
	var learning finding
	switch {
	case answers && believed.Foreign:
		learning.Says = say.New("%s is in another cluster and owns every slot there, so it sends no MOVED", believed.Name)
		learning.Advice = advise(say.New("to free the address"), "kill "+believed.Name)
	case answers && !policy.IgnoreMoved && c.Cluster.Group == "", !answers && !policy.IgnoreErrors:
		learning.Says = say.New("its next request for one of them will make it fetch the map again")
	case c.Cluster.Group != "" && !policy.IgnoreErrors:
		learning.Says = say.New("it will ask a sentinel again only after READONLY or a failed connection")
	case policy.RefreshPeriod > 0:
		learning.Says = say.New("it will not learn before its map is %v old (refresh)", say.Span(policy.RefreshPeriod.Milliseconds()))
	case policy.IgnoreMoved && policy.IgnoreErrors:
		learning.Says, learning.Advice = say.New("it never fetches the map again (stale, or refresh=never)"), anotherClient(f, c, "refresh=moved,errors")
	case answers:
		learning.Says, learning.Advice = say.New("MOVED does not make it fetch the map (refresh=errors)"), anotherClient(f, c, "refresh=moved,errors")
	default:
		learning.Says, learning.Advice = say.New("only MOVED makes it fetch the map (refresh=moved), and a node that is gone sends none"), anotherClient(f, c, "refresh=moved,errors")
	}
	return []finding{wrong, learning}
}

// anotherClient advises options, which a client has from its making.
func anotherClient(f *fleet.Fleet, c *fleet.Client, options string) []record.Advice {
	name := ""
	for k := 2; name == "" || f.Clients.Named(name) != nil; k++ {
		name = fmt.Sprintf("%.24s-%d", c.Name, k)
	}
	return advise(say.New("to try a client that is set up otherwise"), "client "+name+" smart "+options)
}

// current is true for a failure that is the client's last word, or that its traffic has just had.
func current(f *fleet.Fleet, c *fleet.Client, q *record.Request) bool {
	return q != nil && (q == c.Last || f.Traffic.RateOf(c) > 0 && f.World.Now().Sub(q.Ended) < 2*time.Second)
}

func lastFailure(f *fleet.Fleet, c *fleet.Client) []finding {
	q := c.Failed
	if q == nil {
		return nil
	}
	text := q.ReplySays(func(reply resp.Value) string { return reply.Str })
	found := finding{Says: say.New("its last failure, at %s, was %s: %v", syntax.Clock(q.Ended.Sub(f.Started)), syntax.Shorten(resp.JoinWords(q.Command), 60), text)}
	if !current(f, c, q) {
		return []finding{found}
	}
	findings := append([]finding{found}, Reply(f, q)...)
	if c.Target == nil && c.Cluster.Retries == nil && resp.Error(q.Reply.Str).Code() == "CLUSTERDOWN" {
		findings = append(findings, finding{Says: say.New("it does not try again after CLUSTERDOWN (retries)"), Advice: anotherClient(f, c, patience)})
	}
	return findings
}

// patience outlasts a failover at a short node timeout, and asks little of the nodes meanwhile.
const patience = "retries=10 backoff=100ms max-backoff=2s jitter=yes"

func starvation(f *fleet.Fleet, c *fleet.Client) []finding {
	if !current(f, c, c.Starved) {
		return nil
	}
	found := finding{Says: say.New("all %d connections of its pool are waiting, so requests for sound nodes fail too (pool, timeout)", c.Pool())}
	for _, m := range f.Members.All() {
		if !m.Running() && !m.Removed {
			found.Causes = append(found.Causes, m.FaultID)
		}
	}
	return []finding{found}
}

// storm finds that a client has sent many times what its traffic asks for.
func storm(f *fleet.Fleet, c *fleet.Client) []finding {
	const manyTimes = 5
	rate := f.Traffic.RateOf(c)
	if rate == 0 || c.Counts.PeakRate < manyTimes*rate || c.Counts.Retries < c.Counts.PeakRate/2 {
		return nil
	}
	return []finding{{
		Says: say.New("a retry storm: %v a second became %v in one second, with a first pause of %v (retries, backoff)",
			say.Count(rate, "request"), say.Count(c.Counts.PeakRate, "attempt"), say.Span(c.Cluster.FirstPause().Milliseconds())),
		Advice: anotherClient(f, c, patience),
	}}
}

func replicaReads(_ *fleet.Fleet, c *fleet.Client) []finding {
	switch cache := c.Cluster.Cache(); {
	case !c.Options.ReadReplicas || len(cache) == 0:
		return nil
	case !slices.ContainsFunc(cache, func(r client.CachedRange) bool { return len(r.Replicas) > 0 }):
		return stated(say.New("its map lists no replica, so it reads from masters: CLUSTER SLOTS leaves out one that has failed, or has no offset yet"))
	}
	return stated(say.New("replicas have served %d of its reads, and a replica may be behind its master (reads=replica)", c.Counts.ReplicaReads))
}
