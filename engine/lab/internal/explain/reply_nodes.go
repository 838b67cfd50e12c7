package explain

import (
	"slices"
	"strings"

	"github.com/slotscope/slotscope/engine/internal/event"
	"github.com/slotscope/slotscope/engine/internal/host"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/lab/internal/fleet"
	"github.com/slotscope/slotscope/engine/say"
)

// The refusals that come of the state that a node is in.

func (r *refusal) own(kind *event.Kind) event.Ref { return event.Ref{Kind: kind, Node: r.by.Name} }

func (r *refusal) down() []finding {
	// It may have recovered while the reply was on its way.
	found := finding{Says: say.New("%s was in cluster state fail", r.by.Name), Causes: r.f.Resolve(r.own(event.ClusterDown), r.own(event.Restarted))}
	if c := r.by.Status().Cluster; c != nil && c.Down != nil {
		found.Says = say.New("%s answers CLUSTERDOWN: %s", r.by.Name, c.Down.Says)
		if causes := r.f.Resolve(c.Down.Because...); len(causes) > 0 {
			found.Causes = causes
		}
		if r.f.SlotCounts()[nil] > 0 {
			found.Advice = advise(say.New("to give each slot an owner"), "fix")
		} else if slices.Contains(c.Down.Because, event.Order(r.by.Name, event.SlotsGivenUp)) {
			// The slots have an owner, and this node has yet to hear of it.
			found.Causes = append(found.Causes, r.f.Resolve(event.Ref{Kind: event.Promoted})...)
		}
	} else if e := r.f.Log.ByID(r.f.Log.Latest(r.own(event.ClusterDown))); e != nil && len(e.Causes) == 0 && r.f.SlotCounts()[nil] == 0 {
		// It has heard of the owner since.
		found.Causes = append(found.Causes, r.f.Resolve(event.Ref{Kind: event.Promoted})...)
	}
	findings := append(r.placed(r.keys[:min(len(r.keys), 1)]), found)
	if strings.Contains(r.text, "only accepts read") || strings.Contains(r.text, "readonly") {
		findings = append(findings, finding{Says: say.New("cluster-allow-reads-when-down lets it serve reads meanwhile, and this is a write")})
	}
	for _, m := range r.f.Members.Running() {
		findings = append(findings, announcement(r.f, m)...)
	}
	return slices.Concat(findings, misplaced(r.f, r.by), voters(r.f, r.by))
}

func (r *refusal) readOnly() []finding {
	found := finding{
		Says:   say.New("%v, and a replica takes writes only from its master (replica-read-only)", RolePhrase(r.f, r.by)),
		Causes: r.f.Resolve(r.own(event.Demoted)),
	}
	// REPLICAOF does not tell a node who sent it.
	if orders := r.f.Resolve(event.Ref{Kind: event.Repointed, Peer: r.by.Name}, event.Order(r.by.Name, "replicaof")); len(orders) > 0 {
		found.Causes = append(found.Causes, slices.Max(orders))
	}
	if master := r.f.Members.MasterOf(r.by); master != nil && master.Running() && len(r.queued) == 0 && len(spoken(r.Request)) < 80 {
		found.Advice = advise(say.New("to send it to the master"), master.Name+"> "+spoken(r.Request))
	}
	return []finding{found}
}

func (r *refusal) noReplicas() []finding {
	found := finding{
		Says:   say.New("%s has fewer replicas in touch than min-replicas-to-write asks for", r.by.Name),
		Causes: r.f.Resolve(r.own(event.TooFewReplicas), event.Order(r.by.Name, "min-replicas-to-write")),
		Advice: advise(say.New("to take writes that no replica may have"), "config "+r.by.Name+" min-replicas-to-write=0"),
	}
	return append([]finding{found}, replicasLeft(r.f, r.by)...)
}

func (r *refusal) masterDown() []finding {
	found := finding{Says: LinkPhrase(r.by.Name, false)}
	if !strings.HasPrefix(r.text, "NOMASTERLINK") {
		found = finding{
			Says:   say.New("%v, and replica-serve-stale-data is no", found.Says),
			Causes: r.f.Resolve(event.Order(r.by.Name, "replica-serve-stale-data")),
			Advice: advise(say.New("to read data that may be old"), "config "+r.by.Name+" replica-serve-stale-data=yes"),
		}
	}
	findings := append([]finding{found}, password(r.f, r.by)...)
	if master := r.f.Members.MasterOf(r.by); master != nil {
		findings = append(findings, notesAbout(r.f, r.by, master.Name)...)
	}
	return findings
}

func (r *refusal) locked(code string) []finding {
	found := finding{
		Says:   say.New("%s has a password (requirepass), and this connection has not given it", r.by.Name),
		Causes: r.f.Resolve(event.Order(r.by.Name, "requirepass")),
	}
	if code == "WRONGPASS" && slices.ContainsFunc(r.f.Members.Where((*fleet.Member).Running), func(m *fleet.Member) bool { return m.Node != nil && m.Node.HasUsers() }) {
		found.Says = say.New("%s has no user of that name that is on and has that password; without a name, the user is \"default\"", r.by.Name)
		found.Advice = advise(say.New("to see its users"), r.by.Name+"> ACL LIST")
		return append([]finding{found}, ownUsers()...)
	} else if code == "WRONGPASS" {
		found.Says = say.New("that is not %s's password (requirepass), or the user is not \"default\"", r.by.Name)
	}
	if r.ClientKind == fleet.DirectClient {
		found.Advice = advise(say.New("with its password"), r.Client+"> AUTH PASSWORD")
	}
	return append([]finding{found}, stated(say.New("each node has its own setting, and each connection logs in by itself"))...)
}

func (r *refusal) diskFailed() []finding {
	return []finding{{
		Says:   say.New("%s cannot write to its disk, and takes no writes that it could not keep", r.by.Name),
		Causes: r.f.Resolve(r.own(event.DiskError)),
	}}
}

// silence explains a request that no node answered.
func (r *refusal) silence() []finding {
	if r.hop == nil {
		return r.unsent()
	}
	name := r.f.Members.NameAt(r.hop.To, r.hop.Sent)
	findings := r.placed(r.keys[:min(len(r.keys), 1)])
	if r.f.Shape != fleet.ClusterShape {
		findings = nil
	}
	if misled := deadEnd(r.f, r.hop); misled != nil {
		return append(findings, misled...)
	}
	found := finding{Says: say.New("%s sent it to %s, and no reply came", r.Client, name), Causes: r.f.Resolve(event.Fault(r.Client, name))}
	if len(found.Causes) == 0 {
		found.Causes = r.f.FaultAt(r.Client, name, r.hop.Sent)
	}
	if r.f.Members.Hidden(r.hop.To) {
		return slices.Concat(findings, []finding{{Says: found.Says}}, hidden(r.f, r.by))
	}
	if misled := r.f.Members.Misled(r.hop); misled != 0 {
		found.Causes = []int{misled}
	}
	if r.by == nil {
		found.Says = say.New("%s was sent to %s, where no node listens", r.Client, name)
		for _, m := range r.f.Members.Running() {
			if m.Entry().Addr == r.hop.To {
				findings = append(findings, announcement(r.f, m)...)
			}
		}
		return append(findings, found)
	}
	if !r.by.Running() {
		found.Says = say.New("%v: %v", found.Says, StatePhrase(name, r.by.State))
		findings = append(findings, found)
		if heir, err := Successor(r.f, r.by); err == nil && heir != r.by {
			findings = slices.Concat(findings, voters(r.f, heir), notesAbout(r.f, heir, name))
		}
		return findings
	}
	return slices.Concat(findings, []finding{found}, r.held(r.by))
}

// held finds that a node has been making its clients wait on purpose.
func (r *refusal) held(m *fleet.Member) []finding {
	// Redis pauses for ten seconds at most in a failover.
	const longestMs = 10000
	var causes []int
	for _, id := range r.f.Resolve(event.Ref{Kind: event.ManualFailover, Node: m.Name}, event.Order(m.Name, "client|pause")) {
		if e := r.f.Log.ByID(id); e != nil && float64(e.TimeMs+longestMs) > r.f.Ms(r.Began) {
			causes = append(causes, id)
		}
	}
	if causes == nil {
		return nil
	}
	return []finding{{Says: say.New("%s had paused its clients", m.Name), Causes: causes}}
}

// unsent explains a request that never left its client, which was still waiting for others or knew no master.
func (r *refusal) unsent() []finding {
	found := finding{Says: say.New("%s could not send it to any node", r.Client)}
	var paused []finding
	for _, m := range r.f.Members.All() {
		found.Causes = append(found.Causes, r.f.Resolve(event.Fault(r.Client, m.Name))...)
		paused = append(paused, r.held(m)...)
	}
	// The latest faults are the likeliest.
	slices.Sort(found.Causes)
	slices.Reverse(found.Causes)
	found.Causes = slices.Compact(found.Causes)
	return append([]finding{found}, paused...)
}

// plain is for the errors that a single Redis would give too.
func (r *refusal) plain() []finding {
	name := r.by.Name
	switch resp.Error(r.text).Code() {
	case "NOSCRIPT":
		return []finding{{
			Says:   say.New("%s does not have that script: each node has its own cache, which a restart empties; send it with EVAL", name),
			Causes: r.f.Resolve(r.own(event.Restarted), r.own(event.Promoted)),
		}}
	case "WRONGTYPE":
		return append(r.placed(r.keys), stated(say.New("%s holds another type of value there than the command works on; TYPE says which", name))...)
	case "UNBLOCKED":
		if strings.Contains(r.text, "stream key") {
			return stated(say.New("the stream left %s while the consumer waited: it was deleted, or MIGRATE took it with its groups; read again", name))
		}
		return []finding{{Says: say.New("%s ended the wait, on an order or because its role changed", name), Causes: r.f.Resolve(r.own(event.Demoted))}}
	case "LOADING":
		return []finding{{Says: say.New("%s is loading a snapshot, and serves no key until it has it all", name), Causes: r.f.Resolve(r.own(event.Loading))}}
	case "IOERR":
		found := finding{Says: say.New("%s had no answer from the target within MIGRATE's timeout; it keeps the key, and the target may have it too", name)}
		if len(r.Command) > 2 {
			target, _ := host.ParseAddr(r.Command[1] + ":" + r.Command[2])
			found.Causes = r.f.Resolve(event.Fault(name, r.f.Members.NameOf("", target)))
		}
		return append([]finding{found}, marksOf(r.f, r.Slot)...)
	case "NOGOODSLAVE", "NOQUORUM", "INPROG":
		findings := stated(say.New("%s cannot start a failover as things stand", name))
		for _, m := range r.f.Members.Where(func(m *fleet.Member) bool { return !m.Running() && !m.Removed }) {
			findings = append(findings, finding{Says: StatePhrase(m.Name, m.State), Causes: []int{m.FaultID}})
		}
		return findings
	}
	return stated(say.New("%s refused the command for the reason that the reply gives; `help %s` shows its use", name, resp.Printable(strings.ToUpper(r.Command[0][:min(len(r.Command[0]), 30)]))))
}
