package lab

import (
	"github.com/slotscope/slotscope/engine/lab/internal/explain"
	"github.com/slotscope/slotscope/engine/lab/internal/fleet"
	"github.com/slotscope/slotscope/engine/lab/internal/statement"
	"github.com/slotscope/slotscope/engine/say"
	"github.com/slotscope/slotscope/engine/slot"
)

// Action is a thing that one key or click can do.
type Action struct {
	// ID is kill, restart, freeze, thaw, isolate, failover, add-replica, reshard
	// or remove for a node, and heal, add-master, add-shard, rebalance, fix,
	// interrupt or traffic for the whole.
	ID    string `json:"id"`
	Label string `json:"label"`
	// Statement is what to Submit.
	Statement string `json:"statement"`
	// Commands would do the same to real Redis.
	Commands []string `json:"commands"`
	// Disabled says why it cannot be done now, or is empty.
	Disabled string `json:"disabled,omitempty"`
}

// action is an Action in no language yet.
type action struct {
	id        string
	label     say.Message
	statement string
	commands  []say.Message
	disabled  say.Message
}

func plain(commands ...string) []say.Message { return each(commands, say.Plain) }

// reshardStep is enough slots to see on a map, and few enough to watch go.
const reshardStep = "1000"

// Actions lists what can be done to the named node, if there is one, and then
// to the whole.
func (l *Lab) Actions(node string) []Action {
	defer l.lock()()
	r := l.run
	defer r.Look()()
	var actions []action
	if m := r.Members.Named(node); m != nil {
		actions = append(faultActions(r.Fleet, m), roleActions(r.Fleet, m)...)
	}
	actions = append(actions, wholeActions(r.Fleet)...)
	if l.blind() {
		actions = blindActions(r.Members.Named(node))
	}
	for i := range actions {
		if s, err := statement.Parse(actions[i].statement); err == nil {
			if refusal := r.Refuse(s.Order()); refusal != nil {
				actions[i].disabled = say.New("%v", refusal)
			}
		}
	}
	return each(actions, func(a action) Action {
		return Action{a.id, l.in(a.label), a.statement, each(a.commands, l.in), l.in(a.disabled)}
	})
}

// unless returns the reason if the condition is false.
func unless(possible bool, reason say.Message) say.Message {
	if possible {
		return say.Message{}
	}
	return reason
}

func firstReason(reasons ...say.Message) say.Message {
	for _, reason := range reasons {
		if !reason.IsZero() {
			return reason
		}
	}
	return say.Message{}
}

func faultActions(f *fleet.Fleet, m *fleet.Member) []action {
	state := explain.StatePhrase(m.Name, m.State)
	isolated := f.Network.Isolated(m.Name)
	return []action{
		{"kill", say.New("Kill##action"), "kill " + m.Name, plain("kill -9 PID"), unless(m.Alive(), state)},
		{"restart", say.New("Restart##action"), "restart " + m.Name, plain("redis-server redis.conf"), say.Message{}},
		{"freeze", say.New("Freeze##action"), "freeze " + m.Name, plain("kill -STOP PID"), unless(m.Running(), state)},
		{"thaw", say.New("Thaw##action"), "thaw " + m.Name, plain("kill -CONT PID"), unless(m.State == fleet.Frozen, state)},
		{"isolate", say.New("Partition off##action"), "partition " + m.Name + " | rest", []say.Message{say.New("a firewall rule that drops the other nodes' packets")},
			firstReason(unless(len(f.Members.All()) > 1, say.New("there is no other node")), unless(!isolated, say.New("%v is cut off already", m.Name)))},
	}
}

func roleActions(f *fleet.Fleet, m *fleet.Member) []action {
	running := unless(m.Running(), explain.StatePhrase(m.Name, m.State))
	clustered := unless(f.Shape == fleet.ClusterShape, say.New("it needs cluster mode"))
	master := m
	if followed := f.Members.MasterOf(m); followed != nil {
		master = followed
	}
	failover := action{"failover", say.New("Fail over##action"), "failover " + m.Name, plain("CLUSTER FAILOVER"), say.Message{}}
	follow := plain("CLUSTER MEET ip port", "CLUSTER REPLICATE id")
	if f.Shape != fleet.ClusterShape {
		failover.commands, follow = plain("REPLICAOF NO ONE", "REPLICAOF ip port"), plain("REPLICAOF ip port")
	}
	if f.Shape == fleet.SentinelShape {
		failover.commands = plain("SENTINEL FAILOVER " + fleet.GroupName)
	}
	if _, err := explain.Successor(f, m); err != nil {
		failover.disabled = say.New("%v", err)
	}
	others := f.Members.Where(func(other *fleet.Member) bool {
		return other != master && other.Role() == fleet.Master && len(other.Entry().Slots) > 0
	})
	return []action{
		failover,
		{"add-replica", say.New("Add a replica##action"), "add replica of " + master.Name, follow,
			firstReason(unless(m.Role() != fleet.Sentinel, say.New("%v holds no data", m.Name)), unless(master.Running(), explain.StatePhrase(master.Name, master.State)))},
		{"reshard", say.New("Move %s slots here", reshardStep), "reshard " + reshardStep + " to " + master.Name + " pace=10ms", reshardCommands,
			firstReason(clustered, explain.Busyness(f), unless(len(others) > 0, say.New("no other master has slots")))},
		{"remove", say.New("Remove##action"), "remove " + m.Name, plain("CLUSTER FORGET id", "CLUSTER RESET SOFT"),
			firstReason(clustered, running, unless(len(m.Entry().Slots) == 0, say.New("%v still owns slots", m.Name)))},
	}
}

var reshardCommands = plain(
	"CLUSTER SETSLOT slot IMPORTING id", "CLUSTER SETSLOT slot MIGRATING id", "CLUSTER GETKEYSINSLOT slot count",
	"MIGRATE ip port \"\" 0 timeout KEYS key ...", "CLUSTER SETSLOT slot NODE id",
)

func wholeActions(f *fleet.Fleet) []action {
	present := unless(len(f.Members.All()) > 0, say.New("there are no nodes"))
	clustered := firstReason(present, unless(f.Shape == fleet.ClusterShape, say.New("it needs cluster mode")))
	idle := firstReason(clustered, explain.Busyness(f))
	traffic := action{"traffic", say.New("Start traffic##action"), "traffic on rate=20", plain("SET key value", "GET key"), present}
	if f.Traffic.On() {
		traffic.label, traffic.statement = say.New("Stop traffic##action"), "traffic off"
	}
	health, _ := explain.Health(f, f.Owners())
	served := firstReason(idle, unless(health != "down", say.New("not every slot is served")))
	broken := len(f.Members.OpenSlots()) > 0 || f.SlotCounts()[nil] > 0 && f.SlotCounts()[nil] < slot.Count
	return []action{
		{"heal", say.New("Heal the network##action"), "heal", []say.Message{say.New("remove the firewall rules")},
			unless(!f.Network.Sound(), say.New("the network is sound"))},
		{"add-master", say.New("Add a master##action"), "add master", plain("CLUSTER MEET ip port"), clustered},
		{"add-shard", say.New("Add a shard##action"), "add shard", plain("redis-cli --cluster add-node", "redis-cli --cluster rebalance --cluster-use-empty-masters"), served},
		{"rebalance", say.New("Rebalance##action"), "rebalance pace=2ms", reshardCommands, firstReason(served, unless(!explain.Imbalance(f).IsZero(), say.New("the slots are evenly shared")))},
		{"fix", say.New("Fix slots##action"), "fix", plain("redis-cli --cluster fix ip:port"), firstReason(idle, unless(broken, say.New("no slot is open or without an owner")))},
		{"interrupt", say.New("Interrupt##action"), "interrupt", []say.Message{say.New("Ctrl-C in redis-cli --cluster")}, unless(!explain.Busyness(f).IsZero(), say.New("no procedure is running"))},
		traffic,
	}
}
