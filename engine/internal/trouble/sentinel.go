package trouble

import "github.com/slotscope/slotscope/engine/say"

// sentinelTroubles are Sentinel's.
func sentinelTroubles() []Trouble {
	return []Trouble{
		{
			ID: "no-good-replica", codes: "NOGOODSLAVE", Lesson: "sentinel-failover",
			signs: `\bNOGOODSLAVE\b|failover-abort-no-good-slave|\+no-good-slave`,
			Title: say.New("Sentinel has no replica to promote"),
			Means: say.New("It passes over replicas that are down, have priority 0, or have long been without their master."),
			Causes: []Cause{
				{say.New("The sentinel cannot reach the replicas at the addresses that they announce."), say.New("SENTINEL REPLICAS shows s_down or disconnected.")},
				{say.New("They have replica-priority 0, or never synced."), say.New("SENTINEL REPLICAS shows slave-priority and master-link-status.")},
			},
			Repair: say.New("Mend one replica: its replica-announce-ip, its priority, or its masterauth."),
			Run:    []string{"sentinel replicas=1 sentinels=3 down-after=1s", "kill n2", "wait 3s", "s1> SENTINEL FAILOVER mymaster"},
			Shows:  "NOGOODSLAVE",
		},
		{
			ID: "no-quorum", codes: "NOQUORUM", Lesson: "sentinel-failover",
			signs: `\bNOQUORUM\b|failover-abort-not-elected|Next failover delay`,
			Title: say.New("Too few sentinels can act together"),
			Means: say.New("The quorum declares a master down, but a failover also needs a majority of all the sentinels that were ever known."),
			Causes: []Cause{
				{say.New("Sentinels are down or cut off, as when two share a machine with the master."), say.New("SENTINEL CKQUORUM counts the usable ones.")},
				{say.New("Sentinels that were replaced are still counted."), say.New("SENTINEL SENTINELS lists more than you run.")},
			},
			Repair: say.New("Run three or more, on separate machines. SENTINEL RESET, on one at a time, forgets those that are gone."),
			Run:    []string{threeSentinels, "kill s2,s3", "wait 3s", "s1> SENTINEL CKQUORUM mymaster"},
			Shows:  "NOQUORUM",
		},
		{
			ID: "in-progress", codes: "INPROG", Lesson: "sentinel-failover",
			signs: `\bINPROG\b`,
			Title: say.New("A failover is already under way"),
			Means: say.New("A sentinel leads one failover of a master at a time."),
			Causes: []Cause{
				{say.New("It is still waiting for replicas to follow the new master."), say.New("SENTINEL MASTER shows failover_in_progress.")},
			},
			Repair: say.New("Wait for +switch-master, or at most failover-timeout."),
			Run:    []string{threeSentinels, "s1> SENTINEL FAILOVER mymaster", "s1> SENTINEL FAILOVER mymaster"},
			Shows:  "INPROG",
		},
		{
			ID: "unknown-master", Lesson: "sentinel-discovery",
			signs: `No such master with that name|MasterNotFoundError|No master found for|All sentinels (are )?(down|unreachable)|all sentinels specified in configuration are unreachable|seems to be not monitored|Duplicate master name`,
			Title: say.New("The sentinels and the client disagree about the master's name"),
			Means: say.New("A client asks a sentinel for a master by name, and each name is monitored once."),
			Causes: []Cause{
				{say.New("The name differs from the one after sentinel monitor."), say.New("SENTINEL MASTERS lists the names.")},
				{say.New("The client cannot reach or log in to any sentinel, or the master is down."), say.New("Ask SENTINEL GET-MASTER-ADDR-BY-NAME from the client's machine.")},
			},
			Repair: say.New("Give the client that name, the sentinels' own ports, and their password if they have one."),
			Run:    []string{threeSentinels, "s1> SENTINEL MASTER other"},
			Shows:  "No such master",
		},
		{
			ID: "tilt", codes: "TILT", Lesson: "sentinel-failover",
			signs: `[+-]tilt\b|tilt mode`,
			Title: say.New("A sentinel distrusts its clock"),
			Means: say.New("Over two seconds passed between two of its ticks, or time went back. For 30 seconds it only watches."),
			Causes: []Cause{
				{say.New("It was starved of CPU, paused, or blocked on a name lookup."), say.New("It recurs under load, or with resolve-hostnames yes.")},
				{say.New("The system's clock was stepped."), say.New("The log's times jump.")},
			},
			Repair: say.New("Give sentinels CPU of their own, and a name service that answers quickly."),
			Run:    []string{threeSentinels, "freeze s1", "wait 3s", "thaw s1", "wait for tilt"},
			Shows:  "TILT",
		},
		{
			ID: "sdown", codes: "SDOWN ODOWN", Lesson: "sentinel-failover",
			signs: `\+sdown\b|\+odown\b|\+switch-master|\+try-failover`,
			Title: say.New("Sentinels think that a node is down"),
			Means: say.New("SDOWN is one sentinel's opinion, after down-after-milliseconds with no good reply. ODOWN is a quorum's, and starts a failover."),
			Causes: []Cause{
				{say.New("The node is down or blocked."), say.New("All sentinels say so at about the same time.")},
				{say.New("The sentinel has the wrong address or password for it."), say.New("It says so soon after it starts, and never takes it back.")},
			},
			Repair: say.New("For a node that is alive, mend sentinel auth-pass or the announced address, or raise down-after-milliseconds."),
			Run:    []string{threeSentinels, "kill n1", "wait for odown"},
			Shows:  "ODOWN",
		},
		{
			ID: "sentinel-argument", Lesson: "sentinel-discovery",
			signs: `Can't resolve (master )?instance hostname|Failed to resolve hostname|Invalid IP address or hostname|ERR .*\bSENTINEL (SET|CONFIG|DEBUG)|Quorum must be|Invalid quorum|ERR Invalid port|accepted by Sentinel instances|scripts path is denied|master's name must be|failure simulation|client-reconfig scripts`,
			Title: say.New("A sentinel refuses a setting"),
			Means: say.New("Nothing was changed. A sentinel takes IP addresses unless it is told to resolve names, and holds no keys."),
			Causes: []Cause{
				{say.New("A host name was given, or a value is out of range."), say.New("The error quotes it.")},
			},
			Repair: say.New("For names, set sentinel resolve-hostnames yes. SENTINEL HELP shows each form."),
			Run:    []string{threeSentinels, "s1> SENTINEL MONITOR other redis-1 6379 2"},
			Shows:  "Invalid IP address or hostname",
		},
	}
}
