package lab

import (
	"github.com/slotscope/slotscope/engine/lab/internal/explain"
	"github.com/slotscope/slotscope/engine/lab/internal/fleet"
	"github.com/slotscope/slotscope/engine/lab/internal/statement"
	"github.com/slotscope/slotscope/engine/slot"
)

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
	if m := r.Members.Named(node); m != nil {
		actions = append(faultActions(r.Fleet, m), roleActions(r.Fleet, m)...)
	}
	actions = append(actions, wholeActions(r.Fleet)...)
	for i := range actions {
		if s, err := statement.Parse(actions[i].Statement); err == nil {
			if refusal := r.Refuse(s.Order()); refusal != nil {
				actions[i].Disabled = refusal.Error()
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

func faultActions(f *fleet.Fleet, m *fleet.Member) []Action {
	state := explain.StatePhrase(m.Name, m.State).String()
	isolated := f.Network.Isolated(m.Name)
	return []Action{
		{"kill", "Kill", "kill " + m.Name, []string{"kill -9 PID"}, unless(m.Alive(), state)},
		{"restart", "Restart", "restart " + m.Name, []string{"redis-server redis.conf"}, ""},
		{"freeze", "Freeze", "freeze " + m.Name, []string{"kill -STOP PID"}, unless(m.Running(), state)},
		{"thaw", "Thaw", "thaw " + m.Name, []string{"kill -CONT PID"}, unless(m.State == fleet.Frozen, state)},
		{"isolate", "Partition off", "partition " + m.Name + " | rest", []string{"a firewall rule that drops the other nodes' packets"},
			firstReason(unless(len(f.Members.All()) > 1, "there is no other node"), unless(!isolated, m.Name+" is cut off already"))},
	}
}

func roleActions(f *fleet.Fleet, m *fleet.Member) []Action {
	running := unless(m.Running(), explain.StatePhrase(m.Name, m.State).String())
	clustered := unless(f.Shape == fleet.ClusterShape, "it needs cluster mode")
	master := m
	if followed := f.Members.MasterOf(m); followed != nil {
		master = followed
	}
	failover := Action{"failover", "Fail over", "failover " + m.Name, []string{"CLUSTER FAILOVER"}, ""}
	follow := []string{"CLUSTER MEET ip port", "CLUSTER REPLICATE id"}
	if f.Shape != fleet.ClusterShape {
		failover.Commands, follow = []string{"REPLICAOF NO ONE", "REPLICAOF ip port"}, []string{"REPLICAOF ip port"}
	}
	if f.Shape == fleet.SentinelShape {
		failover.Commands = []string{"SENTINEL FAILOVER " + fleet.GroupName}
	}
	if _, err := explain.Successor(f, m); err != nil {
		failover.Disabled = err.Error()
	}
	others := f.Members.Where(func(other *fleet.Member) bool {
		return other != master && other.Role() == fleet.Master && len(other.Entry().Slots) > 0
	})
	return []Action{
		failover,
		{"add-replica", "Add a replica", "add replica of " + master.Name, follow,
			firstReason(unless(m.Role() != fleet.Sentinel, m.Name+" holds no data"), unless(master.Running(), explain.StatePhrase(master.Name, master.State).String()))},
		{"reshard", "Move " + reshardStep + " slots here", "reshard " + reshardStep + " to " + master.Name + " pace=10ms", reshardCommands,
			firstReason(clustered, whyNoProcedure(f), unless(len(others) > 0, "no other master has slots"))},
		{"remove", "Remove", "remove " + m.Name, []string{"CLUSTER FORGET id", "CLUSTER RESET SOFT"},
			firstReason(clustered, running, unless(len(m.Entry().Slots) == 0, m.Name+" still owns slots"))},
	}
}

var reshardCommands = []string{
	"CLUSTER SETSLOT slot IMPORTING id", "CLUSTER SETSLOT slot MIGRATING id", "CLUSTER GETKEYSINSLOT slot count",
	"MIGRATE ip port \"\" 0 timeout KEYS key ...", "CLUSTER SETSLOT slot NODE id",
}

func whyNoProcedure(f *fleet.Fleet) string {
	if busy := explain.Busyness(f); busy != nil {
		return busy.String()
	}
	return ""
}

func wholeActions(f *fleet.Fleet) []Action {
	present := unless(len(f.Members.All()) > 0, "there are no nodes")
	clustered := firstReason(present, unless(f.Shape == fleet.ClusterShape, "it needs cluster mode"))
	idle := firstReason(clustered, whyNoProcedure(f))
	traffic := Action{"traffic", "Start traffic", "traffic on rate=20", []string{"SET key value", "GET key"}, present}
	if f.Traffic.On() {
		traffic.Label, traffic.Statement = "Stop traffic", "traffic off"
	}
	health, _ := explain.Health(f, f.Owners())
	broken := len(f.Members.OpenSlots()) > 0 || f.Owners().Counts()[nil] > 0 && f.Owners().Counts()[nil] < slot.Count
	return []Action{
		{"heal", "Heal the network", "heal", []string{"remove the firewall rules"},
			unless(!f.Network.Sound(), "the network is sound")},
		{"add-master", "Add a master", "add master", []string{"CLUSTER MEET ip port"}, clustered},
		{"rebalance", "Rebalance", "rebalance pace=2ms", reshardCommands, firstReason(idle, unless(health != "down", "not every slot is served"), unless(explain.Imbalance(f) != nil, "the slots are evenly shared"))},
		{"fix", "Fix slots", "fix", []string{"redis-cli --cluster fix ip:port"}, firstReason(idle, unless(broken, "no slot is open or without an owner"))},
		{"interrupt", "Interrupt", "interrupt", []string{"Ctrl-C in redis-cli --cluster"}, unless(explain.Busyness(f) != nil, "no procedure is running")},
		traffic,
	}
}
