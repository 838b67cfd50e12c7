package sentinel

import (
	"cmp"
	"strings"

	"github.com/slotscope/slotscope/engine/internal/event"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/say"
)

// maxPending stops the periodic commands to a server that does not answer.
const maxPending = 100

// probe is the routine traffic to one instance. Times are Unix milliseconds.
type probe struct {
	// commands carries everything but the subscription to hellos, which needs a
	// connection of its own. Other sentinels are not subscribed to.
	commands, hellos *link
	dialledMs        int64

	// waitingMs is when the oldest ping without a healthy answer was sent, or zero.
	waitingMs int64
	pingedMs  int64
	// answeredMs is the last answer to a ping, and healthyMs the last good one.
	answeredMs, healthyMs int64
	// complaint is the last answer if it was not a good one.
	complaint  say.Message
	killedBusy bool

	publishedMs, helloHeardMs int64
}

// watch is the work of each tick for any instance.
func (in *instance) watch() {
	in.connect()
	in.sendPeriodic()
	if !in.group.sentinel.tilted() {
		in.recycleLinks()
		in.checkDown()
	}
}

func (in *instance) connected() bool {
	return in.commands.open() && (in.role == asSentinel || in.hellos.open())
}

func (in *instance) disconnect() {
	in.commands.close()
	in.hellos.close()
}

func (in *instance) connect() {
	s := in.group.sentinel
	if in.connected() || s.since(in.dialledMs) < s.periods.ping {
		return
	}
	in.dialledMs = s.nowMs()
	if !in.commands.open() {
		in.relocate()
		in.commands = in.dial("cmd")
		in.ping()
	}
	if in.role != asSentinel && !in.hellos.open() {
		in.hellos, in.helloHeardMs = in.dial("pubsub"), s.nowMs()
		in.hellos.pushed = in.helloHeard
		in.hellos.send(in.helloHeard, in.group.command("SUBSCRIBE"), HelloChannel)
	}
}

// ClientPrefix starts the name of every connection that a sentinel makes.
const ClientPrefix = "sentinel-"

func (in *instance) dial(purpose string) *link {
	g, s := in.group, in.group.sentinel
	l := &link{openedMs: s.nowMs()}
	l.conn = s.host.Dial(in.addr.Addr, l)
	switch user, password := in.credentials(); {
	case password == "":
	case user == "":
		l.send(nil, g.command("AUTH"), password)
	default:
		l.send(nil, g.command("AUTH"), user, password)
	}
	l.send(nil, g.command("CLIENT"), "SETNAME", ClientPrefix+s.id[:8]+"-"+purpose)
	return l
}

func (in *instance) credentials() (user, password string) {
	g, s := in.group, in.group.sentinel
	if in.role != asSentinel {
		return g.authUser, g.authPass
	}
	return s.options.user, cmp.Or(s.options.password, s.settings.RequirePass)
}

func (in *instance) send(then func(resp.Value), command string, args ...string) {
	in.commands.send(then, append([]string{in.group.command(command)}, args...)...)
}

func (in *instance) sendPeriodic() {
	g, s := in.group, in.group.sentinel
	if !in.connected() || in.commands.pending() >= maxPending {
		return
	}
	if in.role != asSentinel && s.since(in.report.takenMs) > in.infoPeriodMs() {
		in.send(in.infoAnswered, "INFO")
	}
	if period := min(g.downAfterMs, s.periods.ping); s.since(in.answeredMs) > period && s.since(in.pingedMs) > period/2 {
		in.ping()
	}
	if s.since(in.publishedMs) > s.periods.publish {
		in.sendHello()
	}
}

// infoPeriodMs is short for a replica while a failover may need fresh word of it.
func (in *instance) infoPeriodMs() int64 {
	const urgentMs = 1000
	g := in.group
	if in.role == asReplica && (g.oDownMs != 0 || g.failover.step != stepNone || in.report.linkDownMs != 0) {
		return urgentMs
	}
	return g.sentinel.periods.info
}

func (in *instance) ping() {
	in.pingedMs = in.group.sentinel.nowMs()
	in.waitingMs = cmp.Or(in.waitingMs, in.pingedMs)
	in.send(in.pingAnswered, "PING")
}

func (in *instance) pingAnswered(reply resp.Value) {
	in.answeredMs = in.group.sentinel.nowMs()
	switch code, _, _ := strings.Cut(reply.Str, " "); code {
	case "PONG":
		in.report.rebootedMs = 0
		fallthrough
	case "LOADING", "MASTERDOWN":
		in.healthyMs, in.waitingMs, in.complaint = in.answeredMs, 0, say.Message{}
		return
	case "BUSY":
		// A runaway script is cheaper to kill than its server is to replace.
		if in.sDown && !in.killedBusy {
			in.killedBusy = true
			in.send(nil, "SCRIPT", "KILL")
		}
	case "NOAUTH":
		in.accessDenied()
		return
	}
	code := resp.Error(reply.Text()).Code()
	in.complaint = say.New("it answers PING with %s", resp.Quote(code[:min(len(code), 32)]))
}

func (in *instance) accessDenied() {
	setting := "auth-pass"
	if in.role == asSentinel {
		setting = "sentinel-pass"
	}
	complaint := say.New("it wants a password, and %s is not set", setting)
	if _, password := in.credentials(); password != "" {
		complaint = say.New("the password in %s is wrong", setting)
	}
	if !complaint.Equal(in.complaint) {
		in.complaint = complaint
		in.group.sentinel.report(event.Event{Kind: event.AccessDenied, Peer: in.name()}, "%s is locked out of %s: %s", in.name(), complaint)
	}
}

// recycleLinks closes a connection that has gone quiet, in case the fault is its own.
func (in *instance) recycleLinks() {
	s, halfMs := in.group.sentinel, in.group.downAfterMs/2
	old := func(l *link) bool { return l.open() && s.since(l.openedMs) > s.periods.minReconnect }
	if old(in.commands) && in.waitingMs != 0 && s.since(in.waitingMs) > halfMs && s.since(in.answeredMs) > halfMs {
		in.commands.close()
	}
	if old(in.hellos) && s.since(in.helloHeardMs) > 3*s.periods.publish {
		in.hellos.close()
	}
}
