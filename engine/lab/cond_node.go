package lab

func nodeConditions() []nodeForm {
	return []nodeForm{
		{"state", form{"NODE state ok|fail", "The node's cluster_state."}, parseNodeState},
		{"role", form{"NODE role master|replica", "The role that the node says it has."}, parseRole},
		{"follows", form{"NODE follows NODE", "It is a replica of that master."}, parseFollows},
		{"link", form{"NODE link up|down", "It is a replica, in sync with its master or not."}, parseLink},
		{"sees", form{"NODE sees NODE ok|pfail|fail|unknown", "What the first believes about the second. A sentinel says sdown and odown."}, parseSees},
		{"running", form{"NODE running", "Its process runs."}, inState(Running)},
		{"frozen", form{"NODE frozen", "Its process is frozen."}, inState(Frozen)},
		{"killed", form{"NODE killed", "Its process is gone."}, inState(Killed)},
		{"slots", form{"NODE slots AMOUNT", "How many slots it claims."}, nodeCount(func(_ *run, m *member) (Phrase, int) {
			entry := m.entry()
			return phrase("the number of slots on %v", m.name), entry.SlotCount()
		})},
		{"keys", form{"NODE keys AMOUNT", "How many keys it holds."}, nodeCount(func(_ *run, m *member) (Phrase, int) {
			return phrase("the number of keys on %v", m.name), m.keyCount()
		})},
		{"replicas", form{"NODE replicas AMOUNT", "How many live nodes follow it."}, nodeCount(func(r *run, m *member) (Phrase, int) {
			return phrase("the number of replicas of %v", m.name), len(r.replicasOf(m))
		})},
		{"knows", form{"NODE knows AMOUNT", "How many nodes it knows, itself included."}, nodeCount(func(_ *run, m *member) (Phrase, int) {
			return phrase("the number of nodes that %v knows", m.name), m.knows()
		})},
		{"epoch", form{"NODE epoch AMOUNT", "Its config epoch."}, nodeCount(func(_ *run, m *member) (Phrase, int) {
			return phrase("the config epoch of %v", m.name), int(m.entry().ConfigEpoch)
		})},
	}
}

func nodeCount(count func(*run, *member) (noun Phrase, n int)) func(*parser) nodeCondition {
	return func(p *parser) nodeCondition {
		want := p.amount()
		return func(r *run, m *member) (Verdict, error) { return want.judge(count(r, m)), nil }
	}
}

func statePhrase(name string, state State) Phrase {
	switch state {
	case Running:
		return phrase("%v is running", name)
	case Frozen:
		return phrase("%v is frozen", name)
	case Killed:
		return phrase("%v is killed", name)
	}
	return phrase("%v does not answer", name)
}

func inState(want State) func(*parser) nodeCondition {
	return func(*parser) nodeCondition {
		return func(_ *run, m *member) (Verdict, error) {
			return Verdict{m.state == want, statePhrase(m.name, want), statePhrase(m.name, m.state)}, nil
		}
	}
}

// ifAlive fails a verdict about a node that has no state of its own to judge.
func ifAlive(m *member, v Verdict) (Verdict, error) {
	if !m.alive() || m.state == Silent {
		v.Met, v.Have = false, statePhrase(m.name, m.state)
	}
	return v, nil
}

// clusterState is "ok" or "fail". Outside cluster mode there is nothing to fail.
func (m *member) clusterState() string {
	if cluster := m.status().Cluster; cluster != nil && !cluster.OK {
		return "fail"
	}
	return "ok"
}

func parseNodeState(p *parser) nodeCondition {
	want := p.choose("state", "ok", "fail")
	return func(_ *run, m *member) (Verdict, error) {
		have := m.clusterState()
		return ifAlive(m, Verdict{have == want, phrase("%v has state %v", m.name, want), phrase("%v has state %v", m.name, have)})
	}
}

func (r *run) rolePhrase(m *member) Phrase {
	if master := r.masterOf(m); master != nil {
		return phrase("%v is a replica of %v", m.name, master.name)
	}
	return plainRole(m.name, m.role())
}

func plainRole(name string, role Role) Phrase {
	switch role {
	case Replica:
		return phrase("%v is a replica", name)
	case Sentinel:
		return phrase("%v is a sentinel", name)
	}
	return phrase("%v is a master", name)
}

func parseRole(p *parser) nodeCondition {
	// Redis's own replies still say "slave", so it is understood but not offered.
	want := Replica
	if p.peek() == "slave" {
		p.word("a role")
	} else {
		want = Role(p.choose("role", string(Master), string(Replica)))
	}
	return func(r *run, m *member) (Verdict, error) {
		return ifAlive(m, Verdict{m.role() == want, plainRole(m.name, want), r.rolePhrase(m)})
	}
}

func parseFollows(p *parser) nodeCondition {
	name := p.name()
	return func(r *run, m *member) (Verdict, error) {
		master, err := r.member(name)
		if err != nil {
			return Verdict{}, err
		}
		return ifAlive(m, Verdict{r.masterOf(m) == master, phrase("%v is a replica of %v", m.name, name), r.rolePhrase(m)})
	}
}

func linkPhrase(name string, up bool) Phrase {
	if up {
		return phrase("%v is linked to its master", name)
	}
	return phrase("%v has no link to its master", name)
}

func parseLink(p *parser) nodeCondition {
	want := p.choose("state of a link", "up", "down") == "up"
	return func(r *run, m *member) (Verdict, error) {
		if m.role() != Replica {
			return ifAlive(m, Verdict{false, linkPhrase(m.name, want), r.rolePhrase(m)})
		}
		up := m.status().Replication.LinkUp
		return ifAlive(m, Verdict{up == want, linkPhrase(m.name, want), linkPhrase(m.name, up)})
	}
}

func beliefPhrase(observer, subject string, belief Belief) Phrase {
	if belief == BeliefUnknown {
		return phrase("%v does not know %v", observer, subject)
	}
	return phrase("%v sees %v as %v", observer, subject, string(belief))
}

func parseSees(p *parser) nodeCondition {
	name := p.name()
	want := Belief(p.choose("belief", string(BeliefOK), string(BeliefPFail), string(BeliefFail), string(BeliefUnknown), string(BeliefHandshake),
		string(BeliefSDown), string(BeliefODown)))
	return func(r *run, m *member) (Verdict, error) {
		subject, err := r.member(name)
		if err != nil {
			return Verdict{}, err
		}
		have := r.beliefsOf(m)[subject].belief()
		return ifAlive(m, Verdict{have == want, beliefPhrase(m.name, name, want), beliefPhrase(m.name, name, have)})
	}
}

// keyCount is zero for a killed node, whose memory is gone.
func (m *member) keyCount() int {
	if !m.alive() {
		return 0
	}
	return m.status().Keys
}

// knows leaves out nodes that are still in a handshake.
func (m *member) knows() int {
	known := 0
	for _, e := range m.beliefs() {
		if (&opinion{Entry: e}).belief() != BeliefHandshake {
			known++
		}
	}
	return known
}
