package trouble

import "github.com/slotscope/slotscope/engine/say"

// replicationTroubles are those of replicas, disks and passwords.
func replicationTroubles() []Trouble {
	return []Trouble{
		{
			ID: "readonly", codes: "READONLY", Lesson: "sentinel-failover",
			signs: `READONLY You can't write|against a read only (replica|slave)|ReadOnlyError|RedisReadOnlyException`,
			Title: say.New("A write went to a replica"),
			Means: say.New("Only a master takes writes, and this node is not one now."),
			Causes: []Cause{
				{say.New("A failover made it a replica, and the client kept its connection or a fixed address."), say.New("It began at the failover, and restarting the client may cure it.")},
				{say.New("A load balancer spreads connections over the master and its replicas."), say.New("Some connections always fail, and others never do.")},
			},
			Repair: say.New("Have the client ask Sentinel for the master, and reconnect on this error."),
			Run:    []string{"replication replicas=1", "n2> SET k v"},
			Shows:  "READONLY",
		},
		{
			ID: "noreplicas", codes: "NOREPLICAS", Lesson: "split-brain",
			signs: `\bNOREPLICAS\b|Not enough good (replicas|slaves)`,
			Title: say.New("The master has too few replicas to take writes"),
			Means: say.New("min-replicas-to-write makes it refuse writes that could be lost with it."),
			Causes: []Cause{
				{say.New("A replica is down, cut off or lagging."), say.New("INFO replication shows a low min_slaves_good_slaves.")},
				{say.New("It has just been promoted, and the old master was its only other node."), say.New("It shows connected_slaves:0.")},
			},
			Repair: say.New("Bring a replica back, and keep one more than the setting asks for. Lowering the setting trades safety for service."),
			Run:    []string{"replication replicas=1 min-replicas-to-write=1", "kill n2", "wait 2s", "n1> SET k v"},
			Shows:  "NOREPLICAS",
		},
		{
			ID: "masterauth", Lesson: "no-masterauth",
			signs: `Unable to AUTH to MASTER|MASTER aborted replication with an error: NOAUTH|(REPLCONF|PSYNC|SYNC).*NOAUTH`,
			Title: say.New("A replica cannot log in to its master"),
			Means: say.New("The bus needs no password, so the cluster looks healthy while the replica has no data."),
			Causes: []Cause{
				{say.New("requirepass is set, and masterauth is missing or wrong."), say.New("INFO replication says master_link_status:down.")},
			},
			Repair: say.New("Set masterauth on every node, masters too, since roles change."),
			Run:    []string{"replication replicas=1", "config all requirepass=secret", "restart n2", "wait 2s", "why n2"},
			Shows:  "masterauth",
		},
		{
			ID: "noauth", codes: "NOAUTH WRONGPASS", Lesson: "no-masterauth",
			signs: `\bNOAUTH\b|\bWRONGPASS\b|AuthenticationError|invalid password`,
			Title: say.New("The node wants a password, or another one"),
			Means: say.New("Each node has its own password, and a client logs in to each."),
			Causes: []Cause{
				{say.New("The client has the password only for its first node, or only for the sentinels."), say.New("It connects, and fails after the first redirect or lookup.")},
				{say.New("The nodes have different passwords."), say.New("Only some keys fail.")},
			},
			Repair: say.New("Use one password on all data nodes, and give it in the client's defaults for every node."),
			Run:    []string{"replication replicas=0 requirepass=secret", "n1> AUTH wrong"},
			Shows:  "WRONGPASS",
		},
		{
			ID: "sync-loop", Lesson: "snapshots",
			signs: `overcoming of output buffer limits|scheduled to be closed ASAP`,
			Title: say.New("A connection was closed at its output buffer limit"),
			Means: say.New("More was waiting to be sent than client-output-buffer-limit allows. For a replica that starts another full sync, which can fail in the same way for ever."),
			Causes: []Cause{
				{say.New("Writes pile up while a replica receives and loads its snapshot."), say.New("The line has flags=S, and sync_full in INFO keeps rising.")},
				{say.New("A subscriber reads too slowly."), say.New("The line has flags=P.")},
			},
			Repair: say.New("Raise the limit for replicas above the write rate times the length of a sync, or make the shard smaller."),
			Run:    []string{"replication replicas=1", `n1> CONFIG SET client-output-buffer-limit "replica 16kb 0 0" repl-backlog-size 16kb`, "freeze n2", "fill 3000", "wait 1s"},
			Shows:  "client-output-buffer-limit",
		},
		{
			ID: "full-sync", Lesson: "sync",
			signs: `Unable to partial resync|Partial resynchronization not (accepted|possible)|Full resync from master|lack of backlog`,
			Title: say.New("A replica needs a whole snapshot"),
			Means: say.New("It can go on from where it was only if it shares the master's history and the backlog still holds what it missed."),
			Causes: []Cause{
				{say.New("It was away for more writes than repl-backlog-size holds."), say.New("The master's log speaks of a lack of backlog.")},
				{say.New("It is new, or one of the two has restarted."), say.New("The log speaks of a replication id mismatch, or of no cached master.")},
			},
			Repair: say.New("Size the backlog as the write rate times the longest outage that should not cost a snapshot."),
			Run:    []string{"replication replicas=1 repl-backlog-size=16kb", "freeze n2", "n1> CLIENT KILL TYPE replica", "fill 3000", "thaw n2", "wait for snapshot-needed"},
			Shows:  "whole snapshot",
		},
		{
			ID: "link-down", codes: "MASTERDOWN NOMASTERLINK", Lesson: "sync",
			signs: `\bMASTERDOWN\b|\bNOMASTERLINK\b|Error condition on socket for SYNC|MASTER timeout|Connection with (master|replica \S+) lost|Timeout (receiving bulk data|connecting to the MASTER)|Disconnecting timedout replica|master_link_status:down|on a stale replica`,
			Title: say.New("A replica has no link to its master"),
			Means: say.New("It tries again each second. Meanwhile it serves old data or, with replica-serve-stale-data no, none."),
			Causes: []Cause{
				{say.New("The master is down, or is no longer at that address."), say.New("Connect to master_host and master_port from the replica's machine.")},
				{say.New("A sync or a pause outlasts repl-timeout."), say.New("The log says timeout, at even intervals.")},
				{say.New("The master refuses its password."), say.New("The log says NOAUTH or WRONGPASS.")},
			},
			Repair: say.New("Mend the way to the master, or point the replica at its new address. For a slow sync, raise repl-timeout."),
			Run:    []string{"replication replicas=1 replica-serve-stale-data=no", "kill n1", "wait 1s", "n2> GET k"},
			Shows:  "MASTERDOWN",
		},
		{
			ID: "loading", codes: "LOADING", Lesson: "snapshots",
			signs: `LOADING (Redis|Valkey|\S+) is loading|loading the dataset in memory|BusyLoadingError|RedisLoadingException`,
			Title: say.New("The node is loading its data"),
			Means: say.New("It serves no keys until the whole snapshot or append-only file is in memory."),
			Causes: []Cause{
				{say.New("It has just restarted."), say.New("INFO persistence shows the progress, and the uptime is short.")},
				{say.New("It is a replica in a full sync, perhaps again and again."), say.New("sync_full on its master keeps rising.")},
			},
			Repair: say.New("Wait and retry, and let a readiness check look for loading:0. Smaller shards load sooner."),
			Run:    []string{"replication replicas=1", "fill 2000", "config n2 key-load-delay=2000 loading-process-events-interval-bytes=1024", "start restart n2", "wait 500ms", "n2> GET key:1"},
			Shows:  "LOADING",
		},
		{
			ID: "misconf", codes: "MISCONF", Lesson: "snapshots",
			signs: `\bMISCONF\b|error saving the cluster node config|Failed to save config file|Background saving error`,
			Title: say.New("The node cannot write to its disk"),
			Means: say.New("It refuses writes rather than take what it could not keep."),
			Causes: []Cause{
				{say.New("The disk is full, or its folder cannot be written."), say.New("The log gives the system's error; CONFIG GET dir gives the folder.")},
				{say.New("There is too little memory to fork for a snapshot."), say.New("The log says that it cannot allocate memory.")},
			},
			Repair: say.New("Free the disk or the memory, and send BGSAVE. stop-writes-on-bgsave-error no only hides the fault."),
			Run:    []string{"replication replicas=0", "disk n1 full", "n1> SET a 1", "wait 2s", "n1> SET b 2"},
			Shows:  "MISCONF",
		},
		{
			ID: "unblocked", codes: "UNBLOCKED", Lesson: "manual-failover",
			signs: `\bUNBLOCKED\b`,
			Title: say.New("A blocked command was ended from outside"),
			Means: say.New("The node became a replica, a stream went away, or somebody sent CLIENT UNBLOCK. Nothing was popped."),
			Causes: []Cause{
				{say.New("A failover happened while the client waited."), say.New("The error says that the instance's state changed.")},
				{say.New("A reshard moved the stream that a consumer waited on, or it was deleted."), say.New("The error says that the stream key no longer exists.")},
			},
			Repair: say.New("Send the command again, to the new master."),
			Run:    []string{"replication replicas=1", "client w direct n1", "start w> BLPOP q 0", "wait 100ms", "failover n2", "wait 100ms"},
			Shows:  "UNBLOCKED",
		},
		{
			ID: "later-format", Lesson: "three-ways",
			signs: `Can't handle RDB format version|DUMP payload version or checksum|ERR Bad data format`,
			Title: say.New("The data is in a format that this server cannot read"),
			Means: say.New("A server reads the snapshots and DUMP payloads of its own version and earlier ones."),
			Causes: []Cause{
				{say.New("It comes from a later version."), say.New("Compare redis_version in INFO on both.")},
				{say.New("The bytes were changed on the way, as by treating them as text."), say.New("It fails between equal versions too.")},
			},
			Repair: say.New("Upgrade replicas and targets before masters and sources."),
			Run:    []string{"replication replicas=0", "n1> RESTORE k 0 junk"},
			Shows:  "DUMP payload version",
		},
		{
			ID: "replication-argument", Lesson: "sync",
			signs: `WAIT cannot be used with replica|Invalid master port|Unrecognized REPLCONF option|not valid when client is a replica|PSYNC FAILOVER|value must between 0 and 1|REPLCONF ip-address provided`,
			Title: say.New("A replication command does not fit this node"),
			Means: say.New("The node did nothing. WAIT is for a master, and REPLCONF and PSYNC are for replicas to send."),
			Causes: []Cause{
				{say.New("The node's role is not what the sender thinks, or the two are of different versions."), say.New("ROLE and INFO server tell.")},
			},
			Repair: say.New("Send WAIT on the connection that wrote, to the master. An unknown REPLCONF option does no harm."),
			Run:    []string{"replication replicas=1", "n2> WAIT 1 100"},
			Shows:  "WAIT cannot be used",
		},
		{
			ID: "denied", codes: "DENIED",
			signs: `\bDENIED\b.*protected mode|running in protected mode`,
			Title: say.New("The server takes only local connections"),
			Means: say.New("With protected-mode yes and no password, it refuses every address but loopback, replicas too."),
			Causes: []Cause{
				{say.New("It runs in a container or on another machine, with no password."), say.New("redis-cli works there, and not from here.")},
			},
			Repair: say.New("Set requirepass and masterauth. Turn protected-mode off only on a network that nobody else can reach."),
		},
		{
			ID: "oom", codes: "OOM", Lesson: "hot-tag",
			signs: `\bOOM command not allowed|used memory > 'maxmemory'|OutOfMemoryError: command`,
			Title: say.New("The node is at maxmemory"),
			Means: say.New("It refuses writes that need memory, because its policy finds nothing to evict. Each node has its own limit."),
			Causes: []Cause{
				{say.New("A hot tag or a big key fills one node."), say.New("used_memory differs widely between the masters.")},
				{say.New("The data has outgrown the cluster."), say.New("All masters are near the limit.")},
			},
			Repair: say.New("Use a finer tag, since one slot cannot be split. Otherwise add a shard, or choose a maxmemory-policy that evicts."),
			Run:    []string{"cluster masters=3 replicas=0 maxmemory=4mb", "fill 200 {shop}:user:%d", "> SETRANGE {shop}:export 5000000 x", "> SET {shop}:order new"},
			Shows:  "OOM command not allowed",
		},
		{
			ID: "busy", codes: "BUSY", Lesson: "tuning",
			signs: `BUSY (Redis|Valkey) is busy|RedisBusyException|JedisBusyException`,
			Title: say.New("A script has run for too long"),
			Means: say.New("A node does one thing at a time. After busy-reply-threshold it answers other clients with BUSY until the script ends."),
			Causes: []Cause{
				{say.New("The script loops, or walks a big key."), say.New("The node's log names the slow script.")},
			},
			Repair: say.New("SCRIPT KILL stops one that has not written. Otherwise wait, or SHUTDOWN NOSAVE. Do long work in batches."),
		},
	}
}
