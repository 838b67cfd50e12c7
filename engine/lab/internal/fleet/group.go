package fleet

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/slotscope/slotscope/engine/internal/config"
	"github.com/slotscope/slotscope/engine/internal/event"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/lab/internal/record"
	"github.com/slotscope/slotscope/engine/lab/internal/syntax"
	"github.com/slotscope/slotscope/engine/say"
)

// The shapes of a deployment.
const (
	ClusterShape     = "cluster"
	ReplicationShape = "replication"
	SentinelShape    = "sentinel"
)

const (
	// GroupName is what the sentinels call the master, as in most tutorials.
	GroupName    = "mymaster"
	sentinelFile = "sentinel.conf"
)

// GroupPlan is a master, its replicas, and the sentinels if there are any.
type GroupPlan struct {
	Replicas, Sentinels, Quorum int
	DownAfter, FailoverTimeout  time.Duration
	Changes                     []syntax.Setting
}

// StartGroup starts a master and its replicas outside cluster mode, and any sentinels.
func (f *Fleet) StartGroup(plan GroupPlan) (*Formation, error) {
	if len(f.Members.all) > 0 {
		return nil, errHasNodes
	}
	settings, err := f.settingsWith(plan.Changes)
	if err != nil {
		return nil, err
	}
	settings.Cluster.Enabled, f.Shape = false, ReplicationShape
	master, err := f.addMember(settings)
	for i := 0; i < plan.Replicas && err == nil; i++ {
		_, err = f.addMember(following(settings, master))
	}
	sentence := say.New("replication started: n1 with %v", say.Count(plan.Replicas, "replica"))
	if plan.Sentinels > 0 && err == nil {
		f.Shape, err = SentinelShape, plan.addSentinels(f, master)
		sentence = say.New("%v, watched by %s with quorum %d, down after %s", sentence,
			say.Count(plan.Sentinels, "sentinel"), plan.Quorum, say.Span(plan.DownAfter.Milliseconds()))
	}
	if err != nil {
		return nil, err
	}
	return f.form(f.Members.all, sentence, f.ready), nil
}

// AddReplica starts one more replica outside cluster mode.
func (f *Fleet) AddReplica(master *Member, changes []syntax.Setting) (*Member, error) {
	switch {
	case master == nil || master.IsSentinel():
		return nil, syntax.Mistakef("name a node that holds data: add replica of n1")
	case len(f.Members.all) >= syntax.MaxNodes:
		return nil, syntax.Mistakef("the most is %d nodes", syntax.MaxNodes)
	}
	settings, err := f.settingsWith(changes)
	if err != nil {
		return nil, err
	}
	if err := f.Budget.take(costOfCopy(master, nil)); err != nil {
		return nil, err
	}
	m, err := f.addMember(following(settings, master))
	if err == nil {
		err = f.start(m)
	}
	if err != nil {
		return nil, err
	}
	f.Log.Add(event.Started, record.Event{Node: m.Name, Says: say.New("%v started as a replica of %v", m.Name, master.Name)})
	return m, nil
}

func following(settings *config.Settings, master *Member) *config.Settings {
	settings = settings.Clone()
	settings.Replication.MasterHost, settings.Replication.MasterPort = master.Advertised().IP, master.Addr.Port
	return settings
}

func (plan GroupPlan) addSentinels(f *Fleet, master *Member) error {
	file, ip := "", master.Advertised().IP
	if f.backend.announce != "" {
		file = "sentinel resolve-hostnames yes\nsentinel announce-hostnames yes\nsentinel announce-ip " + ip + "\n"
	}
	file += fmt.Sprintf("sentinel monitor %s %s %d %d\nsentinel down-after-milliseconds %[1]s %[5]d\nsentinel failover-timeout %[1]s %[6]d\n",
		GroupName, ip, master.Addr.Port, plan.Quorum, plan.DownAfter.Milliseconds(), plan.FailoverTimeout.Milliseconds())
	if password := master.Settings.RequirePass; password != "" {
		file += "sentinel auth-pass " + GroupName + " " + resp.JoinWords([]string{password}) + "\n"
	}
	// With the replicas in the file, a sentinel that asks before they have
	// connected need not wait ten seconds for its next INFO.
	for _, replica := range f.Members.all[1:] {
		file += fmt.Sprintf("sentinel known-replica %s %s %d\n", GroupName, ip, replica.Addr.Port)
	}
	settings := config.DefaultIn(master.Settings.Dialect)
	settings.SentinelFile, settings.RequirePass = sentinelFile, master.Settings.RequirePass
	for _, user := range master.Settings.ACL.Users {
		// A client asks the sentinels under the same name. Its rules on data mean nothing there.
		logIn := slices.DeleteFunc(slices.Clone(user.Words[1:]), func(rule string) bool {
			return !strings.ContainsAny(rule[:1], ">#") && rule != "on" && rule != "nopass"
		})
		settings.ACL.SetUser(slices.Concat(user.Words[:1], logIn, []string{"allchannels", "+@all"}), user.Where)
	}
	for range plan.Sentinels {
		m, err := f.addMember(settings)
		if err == nil {
			err = m.disk.Replace(sentinelFile, []byte(file))
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// NeedsCluster refuses what only cluster mode has.
func (f *Fleet) NeedsCluster(what say.Message) error {
	if len(f.Members.all) == 0 {
		_, err := f.Members.Lookup("n1")
		return err
	}
	if f.Shape != ClusterShape {
		uses := say.New("replication##shape")
		if f.Shape == SentinelShape {
			uses = say.New("sentinel##shape")
		}
		return syntax.Mistakef("%s needs cluster mode, and these nodes use %s", what, uses)
	}
	return nil
}
