package lab

import (
	"fmt"
	"time"

	"github.com/slotscope/slotscope/engine/internal/config"
	"github.com/slotscope/slotscope/engine/internal/event"
	"github.com/slotscope/slotscope/engine/internal/resp"
)

// The shapes of a deployment.
const (
	clusterShape     = "cluster"
	replicationShape = "replication"
	sentinelShape    = "sentinel"
)

const (
	// groupName is what the sentinels call the master, as in most tutorials.
	groupName    = "mymaster"
	sentinelFile = "sentinel.conf"
	maxReplicas  = 50
	maxSentinels = 15
)

func shapeVerbs() []*verb {
	return []*verb{
		{name: "replication", parse: parseReplication, forms: []form{
			{"replication replicas=2 [SETTING=VALUE ...]", "Start a master, n1, and its replicas, outside cluster mode. Nothing fails over, and clients go to n1."},
		}},
		{name: "sentinel", parse: parseSentinel, forms: []form{
			{"sentinel replicas=2 sentinels=3 [quorum=2] [down-after=30s] [failover-timeout=3m] [SETTING=VALUE ...]",
				"The same, watched as \"mymaster\" by the sentinels s1, s2, ... Clients ask them where the master is."},
		}},
	}
}

// groupPlan is a master, its replicas, and the sentinels if there are any.
type groupPlan struct {
	replicas, sentinels, quorum int
	downAfter, failoverTimeout  time.Duration
	changes                     []setting
}

func parseReplication(p *parser) action { return p.groupPlan(groupPlan{replicas: 2}, "replicas").start }

func parseSentinel(p *parser) action {
	// The times are Redis's defaults.
	plan := p.groupPlan(groupPlan{replicas: 2, sentinels: 3, downAfter: 30 * time.Second, failoverTimeout: 3 * time.Minute},
		"replicas", "sentinels", "quorum", "down-after", "failover-timeout")
	if plan.quorum == 0 {
		plan.quorum = plan.sentinels/2 + 1
	}
	if min(plan.downAfter, plan.failoverTimeout) < time.Millisecond {
		p.fail(mistake("down-after and failover-timeout must be at least 1ms"))
	}
	return plan.start
}

func (p *parser) groupPlan(plan groupPlan, own ...string) groupPlan {
	plan.changes = p.settingsAnd(own, func(name, value string) {
		switch name {
		case "replicas":
			plan.replicas = p.asNumber(value, name, 0, maxReplicas)
		case "sentinels":
			plan.sentinels = p.asNumber(value, name, 1, maxSentinels)
		case "quorum":
			plan.quorum = p.asNumber(value, name, 1, maxSentinels)
		case "down-after":
			plan.downAfter = p.asDuration(value)
		case "failover-timeout":
			plan.failoverTimeout = p.asDuration(value)
		}
	})
	return plan
}

func (plan groupPlan) start(j *job) error {
	if len(j.members.all) > 0 {
		return errHasNodes
	}
	settings, err := j.settingsWith(plan.changes)
	if err != nil {
		return err
	}
	settings.Cluster.Enabled, j.shape = false, replicationShape
	master, err := j.addMember(settings)
	for i := 0; i < plan.replicas && err == nil; i++ {
		_, err = j.addMember(following(settings, master))
	}
	sentence := "replication started: n1 with " + event.Count(plan.replicas, "replica")
	if plan.sentinels > 0 && err == nil {
		j.shape, err = sentinelShape, plan.addSentinels(j.run, master)
		sentence += fmt.Sprintf(", watched by %s with quorum %d, down after %s",
			event.Count(plan.sentinels, "sentinel"), plan.quorum, event.Span(plan.downAfter.Milliseconds()))
	}
	if err == nil {
		j.form(j.members.all, sentence, j.ready)
	}
	return err
}

func following(settings *config.Settings, master *member) *config.Settings {
	settings = settings.Clone()
	settings.Replication.MasterHost, settings.Replication.MasterPort = master.addr.IP, master.addr.Port
	return settings
}

func (plan groupPlan) addSentinels(r *run, master *member) error {
	file := fmt.Sprintf("sentinel monitor %s %s %d %d\nsentinel down-after-milliseconds %[1]s %[5]d\nsentinel failover-timeout %[1]s %[6]d\n",
		groupName, master.addr.IP, master.addr.Port, plan.quorum, plan.downAfter.Milliseconds(), plan.failoverTimeout.Milliseconds())
	if password := master.settings.RequirePass; password != "" {
		file += "sentinel auth-pass " + groupName + " " + resp.JoinWords([]string{password}) + "\n"
	}
	// With the replicas in the file, a sentinel that asks before they have
	// connected need not wait ten seconds for its next INFO.
	for _, replica := range r.members.all[1:] {
		file += fmt.Sprintf("sentinel known-replica %s %s %d\n", groupName, replica.addr.IP, replica.addr.Port)
	}
	settings := config.Default()
	settings.SentinelFile, settings.RequirePass = sentinelFile, master.settings.RequirePass
	for range plan.sentinels {
		m, err := r.addMember(settings)
		if err == nil {
			err = m.disk.Replace(sentinelFile, []byte(file))
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// needsCluster refuses what only cluster mode has.
func (r *run) needsCluster(what string) error {
	if len(r.members.all) == 0 {
		_, err := r.member("n1")
		return err
	}
	if r.shape != clusterShape {
		return mistakef("%s needs cluster mode, and these nodes use %s", what, r.shape)
	}
	return nil
}
