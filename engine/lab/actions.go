package lab

import "github.com/slotscope/slotscope/engine/slot"

// Action is a thing that one key or click can do.
type Action struct {
	// ID is kill, restart, freeze, thaw, isolate, failover, add-replica, reshard
	// or remove for a node, and heal, add-master, rebalance, fix, interrupt or
	// traffic for the whole.
	ID    string `json:"id"`
	Label string `json:"label"`
	// Statement is what to Submit.
	Statement string `json:"statement"`
	// Commands would do the same to real Redis.
	Commands []string `json:"commands"`
	// Disabled says why it cannot be done now, or is empty.
	Disabled string `json:"disabled,omitempty"`
}

// reshardStep is enough slots to see on a map, and few enough to watch go.
const reshardStep = "1000"

// Actions lists what can be done to the named node, if there is one, and then
// to the whole.
func (l *Lab) Actions(node string) []Action {
	defer l.lock()()
	r := l.run
	var actions []Action
	if m := r.members.byName[node]; m != nil {
		actions = append(r.faultActions(m), r.roleActions(m)...)
	}
	actions = append(actions, r.wholeActions()...)
	for i := range actions {
		if a := &actions[i]; r.backend.refuse != nil {
			if s, err := parseStatement(a.Statement); err == nil && r.backend.refuse(s) != nil {
				a.Disabled = r.backend.refuse(s).Error()
			}
		}
	}
	return actions
}

// unless returns the reason if the condition is false.
func unless(possible bool, reason string) string {
	if possible {
		return ""
	}
	return reason
}

func firstReason(reasons ...string) string {
	for _, reason := range reasons {
		if reason != "" {
			return reason
		}
	}
	return ""
}

func (r *run) faultActions(m *member) []Action {
	state := statePhrase(m.name, m.state).String()
	_, isolated := r.network.sideOf[m.name]
	isolated = isolated && len(r.network.Sides[r.network.sideOf[m.name]]) == 1
	return []Action{
		{"kill", "Kill", "kill " + m.name, []string{"kill -9 PID"}, unless(m.alive(), state)},
		{"restart", "Restart", "restart " + m.name, []string{"redis-server redis.conf"}, ""},
		{"freeze", "Freeze", "freeze " + m.name, []string{"kill -STOP PID"}, unless(m.running(), state)},
		{"thaw", "Thaw", "thaw " + m.name, []string{"kill -CONT PID"}, unless(m.state == Frozen, state)},
		{"isolate", "Partition off", "partition " + m.name + " | rest", []string{"a firewall rule that drops the other nodes' packets"},
			firstReason(unless(len(r.members.all) > 1, "there is no other node"), unless(!isolated, m.name+" is cut off already"))},
	}
}

func (r *run) roleActions(m *member) []Action {
	running := unless(m.running(), statePhrase(m.name, m.state).String())
	clustered := unless(r.shape == clusterShape, "it needs cluster mode")
	master := m
	if followed := r.masterOf(m); followed != nil {
		master = followed
	}
	failover := Action{"failover", "Fail over", "failover " + m.name, []string{"CLUSTER FAILOVER"}, ""}
	follow := []string{"CLUSTER MEET ip port", "CLUSTER REPLICATE id"}
	if r.shape != clusterShape {
		failover.Commands, follow = []string{"REPLICAOF NO ONE", "REPLICAOF ip port"}, []string{"REPLICAOF ip port"}
	}
	if r.shape == sentinelShape {
		failover.Commands = []string{"SENTINEL FAILOVER " + groupName}
	}
	if _, err := r.successor(m); err != nil {
		failover.Disabled = err.Error()
	}
	others := r.members.where(func(other *member) bool {
		return other != master && other.role() == Master && len(other.entry().Slots) > 0
	})
	return []Action{
		failover,
		{"add-replica", "Add a replica", "add replica of " + master.name, follow,
			firstReason(unless(m.role() != Sentinel, m.name+" holds no data"), unless(master.running(), statePhrase(master.name, master.state).String()))},
		{"reshard", "Move " + reshardStep + " slots here", "reshard " + reshardStep + " to " + master.name + " pace=10ms", reshardCommands,
			firstReason(clustered, r.whyNoProcedure(), unless(len(others) > 0, "no other master has slots"))},
		{"remove", "Remove", "remove " + m.name, []string{"CLUSTER FORGET id", "CLUSTER RESET SOFT"},
			firstReason(clustered, running, unless(len(m.entry().Slots) == 0, m.name+" still owns slots"))},
	}
}

var reshardCommands = []string{
	"CLUSTER SETSLOT slot IMPORTING id", "CLUSTER SETSLOT slot MIGRATING id", "CLUSTER GETKEYSINSLOT slot count",
	"MIGRATE ip port \"\" 0 timeout KEYS key ...", "CLUSTER SETSLOT slot NODE id",
}

func (r *run) whyNoProcedure() string {
	if busy := r.busyness(); busy != nil {
		return busy.String()
	}
	return ""
}

func (r *run) wholeActions() []Action {
	present := unless(len(r.members.all) > 0, "there are no nodes")
	clustered := firstReason(present, unless(r.shape == clusterShape, "it needs cluster mode"))
	idle := firstReason(clustered, r.whyNoProcedure())
	traffic := Action{"traffic", "Start traffic", "traffic on rate=20", []string{"SET key value", "GET key"}, present}
	for _, l := range r.traffic.loads {
		if l.on {
			traffic.Label, traffic.Statement = "Stop traffic", "traffic off"
		}
	}
	health, _ := r.health(r.owners())
	broken := len(r.openSlots()) > 0 || r.owners().counts()[nil] > 0 && r.owners().counts()[nil] < slot.Count
	return []Action{
		{"heal", "Heal the network", "heal", []string{"remove the firewall rules"},
			unless(len(r.network.Sides)+len(r.network.Links) > 0, "the network is sound")},
		{"add-master", "Add a master", "add master", []string{"CLUSTER MEET ip port"}, clustered},
		{"rebalance", "Rebalance", "rebalance pace=2ms", reshardCommands, firstReason(idle, unless(health != "down", "not every slot is served"), unless(r.imbalance() != nil, "the slots are evenly shared"))},
		{"fix", "Fix slots", "fix", []string{"redis-cli --cluster fix ip:port"}, firstReason(idle, unless(broken, "no slot is open or without an owner"))},
		{"interrupt", "Interrupt", "interrupt", []string{"Ctrl-C in redis-cli --cluster"}, unless(r.busyness() != nil, "no procedure is running")},
		traffic,
	}
}
