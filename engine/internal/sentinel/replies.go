package sentinel

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/slotscope/slotscope/engine/internal/resp"
)

// fields is a map reply whose names and values alternate, all as strings.
type fields []string

func (f *fields) add(name string, value any) { *f = append(*f, name, fmt.Sprint(value)) }

func (f fields) write(w *resp.Writer) {
	w.Map(len(f) / 2)
	for _, text := range f {
		w.BulkString(text)
	}
}

func (in *instance) flags() string {
	g, isMaster := in.group, in.role == asMaster
	var names []string
	for _, flag := range []struct {
		name string
		set  bool
	}{
		{"s_down", in.sDown}, {"o_down", isMaster && g.oDownMs != 0}, {in.role.String(), true},
		{"disconnected", !in.connected()}, {"master_down", in.opinion.masterDown},
		{"failover_in_progress", isMaster && g.failover.step != stepNone}, {"promoted", in == g.failover.promoted},
		{"reconf_sent", in.progress.stage == told}, {"reconf_inprog", in.progress.stage == syncing}, {"reconf_done", in.progress.stage == moved},
		{"force_failover", isMaster && g.failover.forced}, {"script_kill_sent", in.killedBusy}, {"master_reboot", in.report.rebootedMs != 0},
	} {
		if flag.set {
			names = append(names, flag.name)
		}
	}
	return strings.Join(names, ",")
}

// age is the time since ms, or zero for never.
func (s *Sentinel) age(ms int64) int64 { return s.since(cmp.Or(ms, s.nowMs())) }

func (in *instance) fields() (f fields) {
	g, s := in.group, in.group.sentinel
	f.add("name", in.label())
	f.add("ip", in.shown().IP)
	f.add("port", in.addr.Port)
	f.add("runid", in.runID)
	f.add("flags", in.flags())
	f.add("link-pending-commands", in.commands.pending())
	f.add("link-refcount", 1)
	if in.role == asMaster && g.failover.step != stepNone {
		f.add("failover-state", g.failover.step)
	}
	f.add("last-ping-sent", s.age(in.waitingMs))
	f.add("last-ok-ping-reply", s.age(in.healthyMs))
	f.add("last-ping-reply", s.age(in.answeredMs))
	if in.sDown {
		f.add("s-down-time", s.age(in.sDownMs))
	}
	if in.role == asMaster && g.oDownMs != 0 {
		f.add("o-down-time", s.age(g.oDownMs))
	}
	f.add("down-after-milliseconds", g.downAfterMs)
	if in.role == asSentinel {
		f.add("last-hello-message", s.age(in.opinion.helloMs))
		f.add("voted-leader", cmp.Or(in.opinion.vote.leader, "?"))
		f.add("voted-leader-epoch", in.opinion.vote.epoch)
		return f
	}
	f.add("info-refresh", s.age(in.report.takenMs))
	f.add("role-reported", in.report.role)
	f.add("role-reported-time", s.age(in.report.roleMs))
	if in.role == asMaster {
		return append(f, g.fields()...)
	}
	return append(f, in.report.fields()...)
}

func (g *group) fields() (f fields) {
	f.add("config-epoch", g.configEpoch)
	f.add("num-slaves", len(g.replicas))
	f.add("num-other-sentinels", len(g.peers))
	f.add("quorum", g.quorum)
	f.add("failover-timeout", g.failoverTimeoutMs)
	f.add("parallel-syncs", g.parallelSyncs)
	return f
}

func (r *report) fields() (f fields) {
	link, announced := "err", 0
	if r.linkUp {
		link = "ok"
	}
	if r.announced {
		announced = 1
	}
	f.add("master-link-down-time", r.linkDownMs)
	f.add("master-link-status", link)
	f.add("master-host", cmp.Or(r.master.hostname, "?"))
	f.add("master-port", r.master.Port)
	f.add("slave-priority", r.priority)
	f.add("slave-repl-offset", r.offset)
	f.add("replica-announced", announced)
	return f
}

func writeInstances(w *resp.Writer, instances []*instance) {
	shown := slices.DeleteFunc(slices.Clone(instances), func(in *instance) bool { return !in.report.announced })
	w.Array(len(shown))
	for _, in := range shown {
		in.fields().write(w)
	}
}

// WriteMasters answers SENTINEL MASTERS.
func (s *Sentinel) WriteMasters(w *resp.Writer) {
	w.Array(len(s.groups))
	for _, g := range s.groups {
		g.master.fields().write(w)
	}
}

// WriteMaster answers SENTINEL MASTER.
func (s *Sentinel) WriteMaster(w *resp.Writer, name string) error {
	g, err := s.group(name)
	if err == nil {
		g.master.fields().write(w)
	}
	return err
}

// WriteReplicas answers SENTINEL REPLICAS.
func (s *Sentinel) WriteReplicas(w *resp.Writer, name string) error {
	g, err := s.group(name)
	if err == nil {
		writeInstances(w, g.replicas)
	}
	return err
}

// WriteSentinels answers SENTINEL SENTINELS.
func (s *Sentinel) WriteSentinels(w *resp.Writer, name string) error {
	g, err := s.group(name)
	if err == nil {
		writeInstances(w, g.peers)
	}
	return err
}

// WriteMasterAddr answers SENTINEL GET-MASTER-ADDR-BY-NAME.
func (s *Sentinel) WriteMasterAddr(w *resp.Writer, name string) {
	g, err := s.group(name)
	if err != nil {
		w.NullArray()
		return
	}
	addr := s.shown(g.announced())
	w.Strings(addr.IP, fmt.Sprint(addr.Port))
}

// WriteInfoCache answers SENTINEL INFO-CACHE.
func (s *Sentinel) WriteInfoCache(w *resp.Writer, names []string) {
	asked := slices.DeleteFunc(slices.Clone(s.groups), func(g *group) bool { return !slices.Contains(names, g.name) })
	w.Array(2 * len(asked))
	for _, g := range asked {
		w.BulkString(g.name)
		w.Array(1 + len(g.replicas))
		for _, in := range g.all()[:1+len(g.replicas)] {
			w.Array(2)
			w.Int64(s.age(in.report.takenMs))
			if in.report.takenMs == 0 {
				w.Null()
			} else {
				w.BulkString(in.report.text)
			}
		}
	}
}

// WriteOptions answers SENTINEL CONFIG GET.
func (s *Sentinel) WriteOptions(w *resp.Writer, matches func(name string) bool) {
	var f fields
	for _, o := range s.options.list() {
		if matches(o.name) {
			f.add(o.name, o)
		}
	}
	f.write(w)
}

// WritePeriods answers SENTINEL DEBUG.
func (s *Sentinel) WritePeriods(w *resp.Writer) {
	var f fields
	for _, o := range s.periods.list() {
		f.add(strings.ToUpper(o.name), o)
	}
	f.write(w)
}

// WriteRole answers ROLE.
func (s *Sentinel) WriteRole(w *resp.Writer) {
	w.Array(2)
	w.BulkString("sentinel")
	w.Array(len(s.groups))
	for _, g := range s.groups {
		w.BulkString(g.name)
	}
}

// Info is INFO's sentinel section.
func (s *Sentinel) Info() string {
	tiltSeconds := int64(-1)
	if s.tilted() {
		tiltSeconds = s.since(s.tiltMs) / 1000
	}
	var info resp.Info
	info.Add("sentinel_masters", len(s.groups))
	info.Add("sentinel_tilt", s.tilted())
	info.Add("sentinel_tilt_since_seconds", tiltSeconds)
	info.Add("sentinel_running_scripts", 0)
	info.Add("sentinel_scripts_queue_length", 0)
	info.Add("sentinel_simulate_failure_flags", s.crashes.bits())
	for i, g := range s.groups {
		state := "ok"
		if g.oDownMs != 0 {
			state = "odown"
		} else if g.master.sDown {
			state = "sdown"
		}
		info.Add(fmt.Sprint("master", i),
			fmt.Sprintf("name=%s,status=%s,address=%s,slaves=%d,sentinels=%d", g.name, state, g.master.shown(), len(g.replicas), len(g.peers)+1))
	}
	return info.String()
}
