package trouble

import "github.com/slotscope/slotscope/engine/say"

// routingTroubles are the errors of commands on keys.
func routingTroubles() []Trouble {
	return []Trouble{
		{
			ID: "crossslot", codes: "CROSSSLOT", Lesson: "crossslot",
			signs: `CROSSSLOT|keys that do not hash to the same slot|must belong to same hashslot|No way to dispatch this command to Redis Cluster because keys have different slots|should belong to the same slots? allocation group|must map to the same key slot|requires all keys to be in the same slot|ClusterCrossSlotError|don't hash to the same slot`,
			Title: say.New("The keys of one command are in different slots"),
			Means: say.New("A command, transaction or script may touch only one slot. Being on the same node is not enough."),
			Causes: []Cause{
				{say.New("The keys have no hash tag, or different ones."), say.New("CLUSTER KEYSLOT gives each key another number.")},
				{say.New("A script was given something that is no key among its KEYS."), say.New("Count the words after the number of keys: values belong in ARGV.")},
				{say.New("A client's key prefix or an empty {} spoils the tag."), say.New("Hash the key as the server gets it: only the first pair of braces counts.")},
			},
			Repair: say.New("Give keys that are used together one tag, as in {user:1}:name and {user:1}:cart. If they need not be atomic, send one command a slot."),
			Run:    []string{sixNodes, "> MSET user:1:name ada user:1:cart pen"},
			Shows:  "CROSSSLOT",
		},
		{
			ID: "redirect-loop", Lesson: "smart-clients",
			signs: `too many (cluster )?redirections|No more cluster attempts left|JedisClusterMaxAttemptsException|MaxRedirections|TTL exhausted|redirection loop|Cluster retry deadline exceeded|max(imum)? (number of )?redirect`,
			Title: say.New("The client used up its attempts"),
			Means: say.New("The client was redirected, or could not connect, more often than it allows. Jedis says this for a dead or slow node too, so it need not mean that the nodes disagree."),
			Causes: []Cause{
				{say.New("A master is down, and the attempts ran out before its failover ended."), say.New("CLUSTER NODES shows fail or fail?, and the errors stop by themselves.")},
				{say.New("The client cannot reach the addresses that the nodes announce."), say.New("Connect to an address from CLUSTER SLOTS, on the client's machine.")},
				{say.New("Two nodes each say that the other has the slot."), say.New("redis-cli --cluster check reports an open slot, or that the nodes disagree.")},
			},
			Repair: say.New("Let retries, with back-off, outlast a failover: about 1.5 node timeouts and a second, often more. Mend the announced addresses, or run redis-cli --cluster fix."),
			Run:    []string{sixNodes, "cut n1 n2 bus", "n1> CLUSTER SETSLOT 5061 MIGRATING $n2", "> GET bar"},
			Shows:  "too many redirections",
		},
		{
			ID: "moved", codes: "MOVED", Lesson: "moved",
			signs: `\bMOVED \d+|MovedError|MovedDataException`,
			Title: say.New("The key's slot is on another node"),
			Means: say.New("A node never forwards a command. It names the slot's owner, and a cluster client goes there and updates its map."),
			Causes: []Cause{
				{say.New("The client is not in cluster mode."), say.New("Some keys always work, and the others always fail.")},
				{say.New("The command went to a replica, without READONLY."), say.New("ROLE on that node says slave.")},
				{say.New("A pipeline or transaction was sent by a map that a reshard or failover has outdated."), say.New("It began at that moment, and stops when the client refreshes its map.")},
			},
			Repair: say.New("Use the library's cluster client, or redis-cli -c, and turn its topology refresh on."),
			Run:    []string{sixNodes, "n1> GET foo"},
			Shows:  "MOVED 12182",
		},
		{
			ID: "ask", codes: "ASK", Lesson: "ask-vs-moved",
			signs: `\bASK \d+|AskError|AskDataException`,
			Title: say.New("The key's slot is half moved"),
			Means: say.New("The slot's owner does not have this key, so it may be on the node that is importing the slot. The redirect is for one command."),
			Causes: []Cause{
				{say.New("A reshard is under way, and the client does not follow ASK."), say.New("The slot in the error changes, and the errors end with the reshard.")},
				{say.New("A reshard died and left the slot open."), say.New("It is always the same slot, and redis-cli --cluster check names it.")},
			},
			Repair: say.New("A client must send ASKING and then the command to the node named, and leave its map alone. Close a slot that was left open with redis-cli --cluster fix."),
			Run:    []string{sixNodes, "n2> CLUSTER SETSLOT 5061 IMPORTING $n1", "n1> CLUSTER SETSLOT 5061 MIGRATING $n2", "n1> GET bar"},
			Shows:  "ASK 5061",
		},
		{
			ID: "tryagain", codes: "TRYAGAIN", Lesson: "ask-vs-moved",
			signs: `\bTRYAGAIN\b|TryAgainError|during rehashing of slot`,
			Title: say.New("The command's keys are on both ends of a move"),
			Means: say.New("The keys share a slot, but it is half moved, and no node has them all. A key that does not exist counts as one that has left."),
			Causes: []Cause{
				{say.New("A reshard is moving that slot now."), say.New("The same command works a moment later.")},
				{say.New("The slot was left open."), say.New("It goes on failing, and CLUSTER NODES on the owner shows [slot->-id].")},
			},
			Repair: say.New("Retry after a short pause. If the slot stays open, run redis-cli --cluster fix."),
			Run:    []string{sixNodes, "> SET {bar}a 1", "n2> CLUSTER SETSLOT 5061 IMPORTING $n1", "n1> CLUSTER SETSLOT 5061 MIGRATING $n2", "n1> MGET {bar}a {bar}b"},
			Shows:  "TRYAGAIN",
		},
		{
			ID: "unserved-slot", Lesson: "assigning-slots",
			signs: `Hash slot not served|Not all 16384 slots are covered|All slots are not covered|SlotNotCoveredError|Slot \S+ not covered|Not all slots covered|Cannot determine a partition|cluster has no nodes`,
			Title: say.New("A slot has no owner"),
			Means: say.New("As far as this node knows, no master has the slot."),
			Causes: []Cause{
				{say.New("The nodes were started with cluster-enabled yes, and the cluster was never created."), say.New("CLUSTER INFO says cluster_slots_assigned:0.")},
				{say.New("The node lost its nodes.conf, and came back as a stranger."), say.New("It knows only itself, and the others list its old id as failed.")},
				{say.New("A master was forgotten, or DELSLOTS was sent, while it had slots."), say.New("redis-cli --cluster check finds a gap.")},
			},
			Repair: say.New("Create the cluster with redis-cli --cluster create, or give the slots an owner with --cluster fix. Bring a lost master back first: slots that fix assigns start empty."),
			Run:    []string{"nodes 3", "n1> SET k v"},
			Shows:  "Hash slot not served",
		},
		{
			ID: "clusterdown", codes: "CLUSTERDOWN", Lesson: "full-coverage",
			signs: `CLUSTERDOWN The cluster is down|\bthe cluster is down\b|Cluster state changed: fail|cluster_state:fail|ClusterDownError|\bCLUSTERDOWN\s*$`,
			Title: say.New("This node thinks that the cluster is down"),
			Means: say.New("It cannot reach a majority of the masters, or some slot has no live owner. It then refuses every key, even its own."),
			Causes: []Cause{
				{say.New("A master has died, and its failover is under way."), say.New("It ends within seconds.")},
				{say.New("A dead master has no replica that can take over."), say.New("CLUSTER NODES shows a master with slots as fail, and it stays so.")},
				{say.New("This node is cut off, or every address has changed."), say.New("It shows most other nodes as fail?.")},
			},
			Repair: say.New("Bring the master back, or mend the network; after new addresses, send CLUSTER MEET. slotscope doctor says which. With cluster-require-full-coverage no, the other slots stay served."),
			Run:    []string{"cluster masters=3 replicas=0 node-timeout=2s", "kill n1", "wait until n2 state fail", "n2> GET c"},
			Shows:  "CLUSTERDOWN The cluster is down",
		},
		{
			ID: "undeclared-key", Lesson: "transactions",
			signs: `non local key|non-local key`,
			Title: say.New("A script used a key of another node"),
			Means: say.New("A script runs on one node, chosen by the keys that it declares, and this key's slot is elsewhere."),
			Causes: []Cause{
				{say.New("The script builds a key's name, or takes it from ARGV."), say.New("It calls redis.call with something that is not in KEYS.")},
			},
			Repair: say.New("Pass every key in KEYS, and give them all one tag."),
			Run:    []string{sixNodes, `> EVAL "return redis.call('GET', 'foo')" 1 bar`},
			Shows:  "non local key",
		},
		{
			ID: "not-in-cluster-mode", Lesson: "per-node",
			signs: `(not allowed|denied) in cluster mode|'no-cluster' flag|cannot be used in cluster mode`,
			Title: say.New("A cluster does not have this command"),
			Means: say.New("A cluster has only database 0, manages replication itself, and refuses what could reach keys in other slots."),
			Causes: []Cause{
				{say.New("The client's URL or settings name a database other than 0."), say.New("It fails on connecting, with SELECT.")},
				{say.New("The code was written for a single server."), say.New("The error names MOVE, SWAPDB, COPY, SORT or REPLICAOF.")},
			},
			Repair: say.New("Use a key prefix in place of a database, and CLUSTER REPLICATE in place of REPLICAOF."),
			Run:    []string{sixNodes, "n1> SELECT 1"},
			Shows:  "not allowed in cluster mode",
		},
		{
			ID: "cluster-disabled", Lesson: "meet",
			signs: `cluster support disabled|not configured as a cluster node|Cluster mode is not enabled|only available for cluster mode`,
			Title: say.New("This server is not a cluster node"),
			Means: say.New("It was started without cluster-enabled yes."),
			Causes: []Cause{
				{say.New("A cluster client is pointed at a single server, or at one behind Sentinel."), say.New("INFO says cluster_enabled:0.")},
				{say.New("The server did not read its config file."), say.New("INFO shows no config_file.")},
			},
			Repair: say.New("Use a plain client, or restart the server with cluster-enabled yes."),
			Run:    []string{"replication replicas=0", "n1> CLUSTER INFO"},
			Shows:  "cluster support disabled",
		},
		{
			ID: "execabort", codes: "EXECABORT", Lesson: "transactions",
			signs: `\bEXECABORT\b|ExecAbortError`,
			Title: say.New("A transaction was discarded"),
			Means: say.New("A command was refused while it was being queued, so none of them ran."),
			Causes: []Cause{
				{say.New("A key was on another node."), say.New("An earlier reply was MOVED or CROSSSLOT, not QUEUED.")},
				{say.New("A command was mistyped, or was a write on a replica."), say.New("The earlier reply says so.")},
			},
			Repair: say.New("Find the first reply that was not QUEUED. Give the keys one tag, and send the whole transaction to their master."),
			Run:    []string{sixNodes, "n1> MULTI", "n1> SET foo 1", "n1> EXEC"},
			Shows:  "EXECABORT",
		},
		{
			ID: "noscript", codes: "NOSCRIPT", Lesson: "per-node",
			signs: `\bNOSCRIPT\b|NoScriptError|NoScriptException`,
			Title: say.New("This node does not have the script"),
			Means: say.New("Each node has its own cache of scripts, and a restart or a failover can empty it."),
			Causes: []Cause{
				{say.New("SCRIPT LOAD went to one node only."), say.New("SCRIPT EXISTS gives 1 on some nodes and 0 on others.")},
			},
			Repair: say.New("On NOSCRIPT, send the script with EVAL. Most libraries have a script object that does so."),
			Run:    []string{sixNodes, `n1> SCRIPT LOAD "return 1"`, "n2> EVALSHA e0e1f9fabfc9d4800c877a703b823ac0578ff8db 0"},
			Shows:  "NOSCRIPT",
		},
	}
}
