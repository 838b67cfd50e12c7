package condition

import (
	"github.com/slotscope/slotscope/engine/internal/dialect"
	"github.com/slotscope/slotscope/engine/lab/internal/explain"
	"github.com/slotscope/slotscope/engine/lab/internal/fleet"
	"github.com/slotscope/slotscope/engine/lab/internal/syntax"
	"github.com/slotscope/slotscope/engine/say"
)

func nodeConditions() []nodeForm {
	return []nodeForm{
		{"state", syntax.Form{Usage: "NODE state ok|fail", Meaning: say.New("The node's cluster_state.")}, parseNodeState},
		{"role", syntax.Form{Usage: "NODE role master|replica", Meaning: say.New("The role that the node says it has.")}, parseRole},
		{"follows", syntax.Form{Usage: "NODE follows NODE", Meaning: say.New("It is a replica of that master.")}, parseFollows},
		{"link", syntax.Form{Usage: "NODE link up|down", Meaning: say.New("It is a replica, in sync with its master or not.")}, parseLink},
		{"sees", syntax.Form{Usage: "NODE sees NODE ok|pfail|fail|unknown", Meaning: say.New("What the first believes about the second. A sentinel says sdown and odown.")}, parseSees},
		{"running", syntax.Form{Usage: "NODE running", Meaning: say.New("Its process runs.")}, inState(fleet.Running)},
		{"frozen", syntax.Form{Usage: "NODE frozen", Meaning: say.New("Its process is frozen.")}, inState(fleet.Frozen)},
		{"killed", syntax.Form{Usage: "NODE killed", Meaning: say.New("Its process is gone.")}, inState(fleet.Killed)},
		{"full", syntax.Form{Usage: "NODE full", Meaning: say.New("It is over its maxmemory, and has nothing to evict.")}, parseFull},
		{"dialect", syntax.Form{Usage: "NODE dialect NAME", Meaning: say.New("It runs, as that server or the one nearest to it.")}, parseDialect},
		{"slots", syntax.Form{Usage: "NODE slots AMOUNT", Meaning: say.New("How many slots it claims.")}, nodeCount(func(_ *fleet.Fleet, m *fleet.Member) (say.Message, int) {
			entry := m.Entry()
			return say.New("the number of slots on %v", m.Name), entry.SlotCount()
		})},
		{"keys", syntax.Form{Usage: "NODE keys AMOUNT", Meaning: say.New("How many keys it holds.")}, nodeCount(func(_ *fleet.Fleet, m *fleet.Member) (say.Message, int) {
			return say.New("the number of keys on %v", m.Name), m.KeyCount()
		})},
		{"replicas", syntax.Form{Usage: "NODE replicas AMOUNT", Meaning: say.New("How many live nodes follow it.")}, nodeCount(func(f *fleet.Fleet, m *fleet.Member) (say.Message, int) {
			return say.New("the number of replicas of %v", m.Name), len(f.Members.ReplicasOf(m))
		})},
		{"knows", syntax.Form{Usage: "NODE knows AMOUNT", Meaning: say.New("How many nodes it knows, itself included.")}, nodeCount(func(_ *fleet.Fleet, m *fleet.Member) (say.Message, int) {
			return say.New("the number of nodes that %v knows", m.Name), m.Knows()
		})},
		{"epoch", syntax.Form{Usage: "NODE epoch AMOUNT", Meaning: say.New("Its config epoch.")}, nodeCount(func(_ *fleet.Fleet, m *fleet.Member) (say.Message, int) {
			return say.New("the config epoch of %v", m.Name), int(m.Entry().ConfigEpoch)
		})},
	}
}

func nodeCount(count func(*fleet.Fleet, *fleet.Member) (noun say.Message, n int)) func(*syntax.Parser) nodeCondition {
	return func(p *syntax.Parser) nodeCondition {
		want := readAmount(p)
		return func(f *fleet.Fleet, m *fleet.Member) (Verdict, error) { return want.judge(count(f, m)), nil }
	}
}

func inState(want fleet.State) func(*syntax.Parser) nodeCondition {
	return func(*syntax.Parser) nodeCondition {
		return func(_ *fleet.Fleet, m *fleet.Member) (Verdict, error) {
			return Verdict{m.State == want, explain.StatePhrase(m.Name, want), explain.StatePhrase(m.Name, m.State)}, nil
		}
	}
}

// ifAlive fails a verdict about a node that has no state of its own to judge.
func ifAlive(m *fleet.Member, v Verdict) (Verdict, error) {
	if !m.Alive() || m.State == fleet.Silent {
		v.Met, v.Have = false, explain.StatePhrase(m.Name, m.State)
	}
	return v, nil
}

func parseNodeState(p *syntax.Parser) nodeCondition {
	want := p.Choose(say.New("state##kind"), "ok", "fail")
	return func(_ *fleet.Fleet, m *fleet.Member) (Verdict, error) {
		have := m.ClusterState()
		return ifAlive(m, Verdict{have == want, say.New("%v has state %v", m.Name, want), say.New("%v has state %v", m.Name, have)})
	}
}

func parseFull(*syntax.Parser) nodeCondition {
	return func(_ *fleet.Fleet, m *fleet.Member) (Verdict, error) {
		full := m.Status().Memory.Full
		return ifAlive(m, Verdict{full, explain.FullPhrase(m.Name, true), explain.FullPhrase(m.Name, full)})
	}
}

func parseDialect(p *syntax.Parser) nodeCondition {
	want := p.Choose(say.New("dialect##kind"), dialect.Names()...)
	return func(_ *fleet.Fleet, m *fleet.Member) (Verdict, error) {
		have := m.Status().Release.Dialect().String()
		return ifAlive(m, Verdict{have == want, say.New("%v has the dialect %v", m.Name, want), say.New("%v has the dialect %v", m.Name, have)})
	}
}

func parseRole(p *syntax.Parser) nodeCondition {
	// Redis's own replies still say "slave", so it is understood but not offered.
	want := fleet.Replica
	if p.Peek() == "slave" {
		p.Word(say.New("a role"))
	} else {
		want = fleet.Role(p.Choose(say.New("role##kind"), string(fleet.Master), string(fleet.Replica)))
	}
	return func(f *fleet.Fleet, m *fleet.Member) (Verdict, error) {
		return ifAlive(m, Verdict{m.Role() == want, explain.PlainRole(m.Name, want), explain.RolePhrase(f, m)})
	}
}

func parseFollows(p *syntax.Parser) nodeCondition {
	name := p.Name()
	return func(f *fleet.Fleet, m *fleet.Member) (Verdict, error) {
		master, err := f.Members.Lookup(name)
		if err != nil {
			return Verdict{}, err
		}
		return ifAlive(m, Verdict{f.Members.MasterOf(m) == master, say.New("%v is a replica of %v", m.Name, name), explain.RolePhrase(f, m)})
	}
}

func parseLink(p *syntax.Parser) nodeCondition {
	want := p.Choose(say.New("state of a link##kind"), "up", "down") == "up"
	return func(f *fleet.Fleet, m *fleet.Member) (Verdict, error) {
		if m.Role() != fleet.Replica {
			return ifAlive(m, Verdict{false, explain.LinkPhrase(m.Name, want), explain.RolePhrase(f, m)})
		}
		up := m.Status().Replication.LinkUp
		return ifAlive(m, Verdict{up == want, explain.LinkPhrase(m.Name, want), explain.LinkPhrase(m.Name, up)})
	}
}

func parseSees(p *syntax.Parser) nodeCondition {
	name := p.Name()
	want := fleet.Belief(p.Choose(say.New("belief##kind"), string(fleet.BeliefOK), string(fleet.BeliefPFail), string(fleet.BeliefFail), string(fleet.BeliefUnknown), string(fleet.BeliefHandshake),
		string(fleet.BeliefSDown), string(fleet.BeliefODown)))
	return func(f *fleet.Fleet, m *fleet.Member) (Verdict, error) {
		subject, err := f.Members.Lookup(name)
		if err != nil {
			return Verdict{}, err
		}
		have := f.Members.BeliefsOf(m)[subject].Belief()
		return ifAlive(m, Verdict{have == want, explain.BeliefPhrase(m.Name, name, want), explain.BeliefPhrase(m.Name, name, have)})
	}
}
