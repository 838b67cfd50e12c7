package paste

import (
	"regexp"
	"slices"
	"strings"

	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/internal/roster"
	"github.com/slotscope/slotscope/engine/say"
)

var infoField = regexp.MustCompile(`(?:^|["'\s])(role|(?:cluster|master|connected|redis)_\w+):([\w.:-]{1,64})`)

// attachReplication gives a replica's INFO replication to the nearest list that a replica wrote.
func (r *reader) attachReplication() {
	var info map[string]string
	r.rest = slices.DeleteFunc(r.rest, func(l line) bool {
		m := infoField.FindStringSubmatch(l.text)
		if m != nil && m[1] == "role" {
			info = nil
			if v := r.nearestView(l.number); m[2] == "slave" && v.Myself() != nil && v.Myself().Flags.Has(roster.Replica) {
				info = map[string]string{}
				v.Replication = info
			}
		}
		if m == nil || info == nil || strings.HasPrefix(m[1], "cluster_") {
			return false
		}
		info[m[1]] = m[2]
		return true
	})
}

// nearestView is the list before a line or, if the text has INFO first, the one after it.
func (r *reader) nearestView(number int) *View {
	infoFirst := slices.ContainsFunc(r.lines, func(l line) bool { return l.number < r.Views[0].first && strings.Contains(l.text, "role:") })
	after := slices.IndexFunc(r.Views, func(v *View) bool { return v.first > number })
	switch {
	case after < 0:
		return r.Views[len(r.Views)-1]
	case infoFirst || after == 0:
		return r.Views[after]
	}
	return r.Views[after-1]
}

var (
	shardsReply = regexp.MustCompile(`(?s)\bslots\b.*\bnodes\b.*\bendpoint\b`)
	slotsReply  = regexp.MustCompile(`(?m)^(\(integer\) )?\d+\n(\(integer\) )?\d+\n\S+\n(\(integer\) )?\d+$`)
	errorReply  = regexp.MustCompile(`(?m)(\(error\) |^-?)((ERR|NOAUTH|WRONGPASS|NOPERM|LOADING|CLUSTERDOWN|MOVED|CROSSSLOT) .{1,100}|Could not connect .{1,100})`)
	serverLog   = regexp.MustCompile(`\d+:[MSCX] \d\d \w{3} `)
	settings    = regexp.MustCompile(`(?m)^cluster-(enabled|config-file|node-timeout) `)
)

// recognise says what a text with no node is, what it shows, and what is needed.
func recognise(lines []line) error {
	var texts []string
	info := map[string]string{}
	for _, l := range lines {
		texts = append(texts, l.text)
		for _, m := range infoField.FindAllStringSubmatch(l.text, -1) {
			info[m[1]] = m[2]
		}
	}
	var what say.Message
	switch text := strings.Join(texts, "\n"); {
	case info["cluster_enabled"] == "0", strings.Contains(text, "cluster support disabled"):
		return say.Errorf("this server is not in cluster mode, so it has no list of nodes: start it with cluster-enabled yes")
	case info["cluster_state"] != "", info["cluster_known_nodes"] != "":
		what = say.New("this is CLUSTER INFO, which names no node: %v", clusterInfo(info))
	case info["role"] != "":
		what = say.New("this is one node's INFO replication: %v", replicationInfo(info))
	case shardsReply.MatchString(text):
		what = say.New("this is CLUSTER SHARDS, which has no epochs, suspicions or open slots")
	case slotsReply.MatchString(text):
		what = say.New("this is CLUSTER SLOTS, which leaves out failed replicas, masters without slots, and all flags")
	case checkedKeys.MatchString(text):
		what = say.New("this is the summary of --cluster info or check, without its list of nodes")
	case serverLog.MatchString(text):
		what = say.New("this is a server's log")
	case settings.MatchString(text):
		what = say.New("this is a redis.conf, and not the nodes.conf that the server writes")
	case errorReply.MatchString(text):
		what = say.New("this is an error: %s", resp.Quote(errorReply.FindStringSubmatch(text)[2]))
	default:
		return say.Errorf("there is no node in this text; it should be the output of CLUSTER NODES or --cluster check, or a nodes.conf")
	}
	return say.Errorf("%v.\nGive the output of CLUSTER NODES, from several nodes if you can: redis-cli -h HOST -p PORT CLUSTER NODES", what)
}

func clusterInfo(info map[string]string) say.Message {
	some := func(name string) bool { return info[name] != "" && info[name] != "0" }
	var shown []say.Message
	switch info["cluster_state"] {
	case "ok":
		shown = append(shown, say.New("this node takes the cluster to be up"))
	case "fail":
		shown = append(shown, say.New("this node takes the cluster to be down"))
	}
	if n := info["cluster_slots_assigned"]; n != "" && n != "16384" {
		shown = append(shown, say.New("only %s of the 16384 slots have an owner", n))
	}
	if some("cluster_slots_pfail") {
		shown = append(shown, say.New("it suspects the masters of %s slots", info["cluster_slots_pfail"]))
	}
	if some("cluster_slots_fail") {
		shown = append(shown, say.New("the masters of %s slots have failed", info["cluster_slots_fail"]))
	}
	if info["cluster_known_nodes"] == "1" {
		shown = append(shown, say.New("it knows no other node"))
	} else if info["cluster_stats_messages_received"] == "0" {
		shown = append(shown, say.New("it has heard from no node since it started, so the bus port is closed, the addresses have changed or the others are down"))
	}
	if len(shown) == 0 {
		return say.New("it shows nothing wrong")
	}
	return say.Join("%v; %v", shown)
}

func replicationInfo(info map[string]string) say.Message {
	master := info["master_host"] + ":" + info["master_port"]
	switch {
	case info["role"] == "master":
		return say.New("it is a master")
	case info["master_link_status"] == "up":
		return say.New("it is a replica, and its link to %s is up", master)
	case info["master_sync_in_progress"] == "1":
		return say.New("it is a replica in a full sync with %s", master)
	}
	return say.New("it is a replica, and its link to %s is not up; check that its master is still at that address", master)
}
