package trouble

import "github.com/slotscope/slotscope/engine/say"

// clientTroubles are client libraries' own.
func clientTroubles() []Trouble {
	return []Trouble{
		{
			ID: "stale-map", Lesson: "retries",
			signs: `not known in the cluster view|RedisNodeNotFoundException|hasn't been discovered yet|UnknownPartitionException|Cannot find node`,
			Title: say.New("The client's map of the cluster is out of date"),
			Means: say.New("It was sent to a node that it does not know, or knows no node for a slot."),
			Causes: []Cause{
				{say.New("Topology refresh is off, as it is by default in Lettuce 6."), say.New("It began with a failover or a new node, and restarting the client cures it.")},
				{say.New("The nodes announce other addresses than the client was given."), say.New("Compare them with CLUSTER SLOTS.")},
			},
			Repair: say.New("Turn on both periodic refresh and refresh on redirects and failed connections."),
			Run:    []string{sixNodes, "client old stale", "old> SET bar 1", "kill n1", "wait until n4 role master", "old> GET bar"},
			Shows:  "no reply from n1",
		},
		{
			ID: "pool-exhausted", Lesson: "retries",
			signs: `Could not get a resource from the pool|connection pool (timeout|exhausted)|Pool exhausted|Unable to acquire connection|Too many connections|MaxConnectionsError|max number of clients|every connection of the pool`,
			Title: say.New("No connection was free"),
			Means: say.New(`Every connection to one node is waiting, or the node takes no more. Jedis also says this when it cannot connect at all: read the last "Caused by".`),
			Causes: []Cause{
				{say.New("One node is slow or silent, and requests pile up behind it."), say.New("It starts suddenly, with timeouts.")},
				{say.New("Connections are not given back, or retries multiply the load."), say.New("connected_clients in INFO only ever rises.")},
			},
			Repair: say.New("Use a short timeout, and retries with back-off and a limit. A larger pool only delays it."),
			Run:    []string{sixNodes, "traffic on rate=1000", "wait 1s", "freeze n1", "wait 1s"},
			Shows:  "every connection of the pool",
		},
		{
			ID: "unreachable", Lesson: "new-addresses",
			signs: `No reachable node in cluster|Failed to refresh slots cache|None of startup nodes is available|Redis Cluster cannot be connected|Cannot retrieve initial cluster partitions|Cannot obtain initial Redis Cluster topology|Unable to establish a connection to Redis Cluster|root nodes are unavailable|Can't connect to servers|Could not initialize cluster slots cache|ClusterAllFailedError|(Redis|Jedis)ConnectionException|Could not connect to (Redis|Valkey)|ECONNREFUSED|EHOSTUNREACH|connect ETIMEDOUT|dial tcp \S+ (connect|i/o timeout)|Error \d+ connecting to|no reply from \S+ connection refused`,
			Title: say.New("The client cannot reach a node"),
			Means: say.New("A cluster client asks its first node for the map, and then connects to the addresses in it, not to the one that you gave."),
			Causes: []Cause{
				{say.New("The nodes announce addresses that work only inside Docker, Kubernetes or their own machine."), say.New("The address in the error is not one that you configured.")},
				{say.New("The node is down, or has come back at a new address."), say.New("CLUSTER NODES on another node shows it as fail, or elsewhere.")},
				{say.New("The client lacks the password or TLS."), say.New("redis-cli with the same options fails too.")},
			},
			Repair: say.New("Set cluster-announce-ip and the announced ports to what clients can reach, and give the client several first nodes."),
			Run:    []string{sixNodes, "nat all", "> SET bar 1"},
			Shows:  "no reply",
		},
		{
			ID: "timeout", Lesson: "tuning",
			signs: `Command timed out|RedisCommandTimeoutException|Redis(Response)?TimeoutException|SocketTimeoutException|Timeout reading from|redis\.exceptions\.TimeoutError|read tcp \S+ i/o timeout|Redis server response timeout|no answer in \d`,
			Title: say.New("A node did not answer in time"),
			Means: say.New("The command may or may not have been carried out, so repeating a write can apply it twice."),
			Causes: []Cause{
				{say.New("The node is blocked by a slow command or a big key."), say.New("All its clients time out together, and SLOWLOG has an entry.")},
				{say.New("The node's machine vanished without closing its connections, and the client stays on them."), say.New("The timeouts go on long after the failover.")},
				{say.New("The client itself is paused or overloaded."), say.New("Other clients are served.")},
			},
			Repair: say.New("Remove the slow command. Have the client refresh its map after timeouts, and retry only what is safe to repeat."),
			Run:    []string{sixNodes, "> SET bar 1", "freeze n1", "> GET bar"},
			Shows:  "no answer in",
		},
	}
}
