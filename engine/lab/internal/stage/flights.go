package stage

import (
	"bytes"
	"slices"
	"strconv"
	"time"

	"github.com/slotscope/slotscope/engine/internal/bus"
	"github.com/slotscope/slotscope/engine/internal/host"
	"github.com/slotscope/slotscope/engine/lab/internal/fleet"
	"github.com/slotscope/slotscope/engine/say"
	"github.com/slotscope/slotscope/engine/scene"
)

const (
	mostFlights = 64
	// linger is how long an arrow stays once it has arrived.
	linger = 400 * time.Millisecond
)

// flight is a packet that is worth an arrow.
type flight struct {
	kind  scene.ArrowKind
	label say.Message
	tone  scene.Tone
	// takes is its time on screen. With none, it is drawn and slows nothing.
	takes time.Duration
	// keys are those that it takes to another master.
	keys []string

	from, to string
	// arrives is zero behind a cut.
	sent, arrives host.Time
	message       int
}

func (f flight) carrying(p *host.Packet, id int) *flight {
	f.from, f.to, f.sent, f.arrives, f.message = p.From, p.To, p.Sent, p.Arrives, id
	return &f
}

func (f *flight) progress(now host.Time) float64 {
	switch {
	case f.arrives == 0:
		return 0.5
	case now >= f.arrives:
		return 1
	}
	return float64(now-f.sent) / float64(f.arrives-f.sent)
}

func (f *flight) arrived(now host.Time) bool { return f.arrives != 0 && now >= f.arrives }

func (s *Stage) allFlights(yield func(*flight) bool) {
	lists := [][]*flight{s.flights}
	if q := s.request; q != nil {
		lists = append(lists, q.copies, []*flight{q.pending.out, q.pending.back})
	}
	for _, list := range lists {
		for _, f := range list {
			if f != nil && !yield(f) {
				return
			}
		}
	}
}

// launch clears away what has arrived, but for the rest of the same broadcast or ballot.
func (s *Stage) launch(f *flight) {
	now := s.now()
	s.flights = slices.DeleteFunc(s.flights, func(old *flight) bool {
		same := old.kind == f.kind && old.tone == f.tone
		return old.from == f.from && old.to == f.to && same || old.arrives <= now && (!same || s.since(old.sent) > linger)
	})
	if len(s.flights) < mostFlights {
		s.flights = append(s.flights, f)
		s.cue(f)
	}
}

func (s *Stage) cue(f *flight) {
	if f.takes > 0 {
		s.cues++
		s.freezeFlight(f)
	}
}

// ifFresh is a time on screen for the first few of a kind, and none for the rest.
func (s *Stage) ifFresh(kind string, most int, takes time.Duration) time.Duration {
	// One broadcast counts once.
	if n := len(s.flights); n > 0 && s.flights[n-1].sent == s.now() && s.told[kind].last == s.now() {
		return s.flights[n-1].takes
	}
	if s.fresh(kind, most) {
		return takes
	}
	return 0
}

// Sent sees every packet, and keeps the telling ones.
func (s *Stage) Sent(p *host.Packet, id int) {
	s.freezeIfDue()
	if s.fleet.Forming() {
		return
	}
	if kind := bus.TypeOf(p.Data); kind != "" {
		s.sentOnBus(kind, p, id)
		return
	}
	from, to := s.fleet.Members.Named(p.From), s.fleet.Members.Named(p.To)
	if from == nil || to == nil {
		s.sentByClient(p, id)
		return
	}
	ends := [2]string{p.From, p.To}
	switch f, ok := s.expected[ends]; {
	case ok && !p.Request:
		delete(s.expected, ends)
		s.launch(f.carrying(p, id))
	case from.IsSentinel():
		s.sentBySentinel(p, id)
	case p.Request:
		s.sentToMaster(p, id)
	default:
		s.sentToReplica(p, id)
	}
}

func (s *Stage) sentOnBus(kind string, p *host.Packet, id int) {
	f := flight{kind: scene.News, tone: scene.Neutral}
	switch kind {
	case "ping", "pong":
		s.sentGossip(p, id)
		return
	case "fail":
		f.label, f.tone = say.Plain("FAIL"), scene.Bad
	case "vote-request":
		f.kind, f.label = scene.Canvass, say.New("vote for me")
	case "vote":
		s.launch(s.voteFlight().carrying(p, id))
		return
	case "update":
		f.label, f.tone = say.Plain("UPDATE"), scene.Warning
	case "meet":
		f.label = say.Plain("MEET")
	case "manual-start":
		f.label = say.New("pause your writes")
	case "publish", "shard-publish":
		if q := s.request; q != nil && q.justRan(s.now()) {
			s.copied(flight{kind: scene.News, label: say.Plain(q.name()), tone: scene.Neutral, takes: hopTime}.carrying(p, id))
		}
		return
	default:
		return
	}
	most := 1
	if f.kind == scene.Canvass {
		most = 3
	}
	f.takes = s.ifFresh(kind+" flight", most, newsTime)
	s.launch(f.carrying(p, id))
}

// voteFlight is as slow as the request that it answers.
func (s *Stage) voteFlight() flight {
	f := flight{kind: scene.Vote, label: say.New("vote##noun"), tone: scene.Good}
	for _, other := range s.flights {
		if other.kind == scene.Canvass || other.kind == scene.Vote {
			f.takes = max(f.takes, other.takes)
		}
	}
	return f
}

// sentGossip picks out the one ping that brings a suspicion to a majority. A
// ping or pong tells of all that its sender suspects.
func (s *Stage) sentGossip(p *host.Packet, id int) {
	const mostNodes = 200
	if len(s.suspicions) == 0 || p.Arrives == 0 || len(s.fleet.Members.All()) > mostNodes {
		return
	}
	from, to := s.fleet.Members.Named(p.From), s.fleet.Members.Named(p.To)
	if from == nil || to == nil || !to.Running() || !from.IsMaster() {
		return
	}
	for _, note := range s.notesIfSuspecting(from, to) {
		count := note.Suspicions
		if count == nil || !slices.Contains(s.suspicions[note.Peer], from.Name) {
			continue
		}
		have := len(count.Have)
		if !slices.Contains(count.Have, from.Name) {
			have++
		}
		if have >= count.Need && s.fresh("gossip about "+note.Peer, 1) {
			s.tellOf("gossip", 0, caption{
				text:   say.New("%s tells %s that it cannot reach %s either.", from.Name, to.Name, note.Peer),
				detail: say.New("Suspicions travel inside ordinary pings and pongs."), tone: scene.Warning,
			}, from.Name, to.Name, note.Peer)
			s.launch(flight{kind: scene.News, label: say.Plain("PFAIL " + note.Peer), tone: scene.Warning, takes: s.ifFresh("gossip", 2, newsTime)}.carrying(p, id))
		}
	}
}

func (s *Stage) sentBySentinel(p *host.Packet, id int) {
	f, most := flight{kind: scene.News, tone: scene.Neutral}, 1
	asks := bytes.Contains(p.Data, []byte("is-master-down-by-addr"))
	switch {
	case !p.Request:
		return
	case asks && bytes.HasSuffix(p.Data, []byte("\r\n*\r\n")):
		f.label, f.tone = say.New("is it down?"), scene.Warning
	case asks:
		// It goes on asking after it has won.
		if !s.stands(p.From) {
			return
		}
		f.kind, f.label, most = scene.Canvass, say.New("vote for me"), 2
	case bytes.Contains(p.Data, []byte("\r\nNO\r\n$3\r\nONE\r\n")):
		f.label = say.Plain("REPLICAOF NO ONE")
	case bytes.Contains(p.Data, []byte("\r\nSLAVEOF\r\n")), bytes.Contains(p.Data, []byte("\r\nREPLICAOF\r\n")):
		f.label = say.Plain("REPLICAOF")
	default:
		return
	}
	if f.takes = s.ifFresh(f.label.String(), most, newsTime); f.takes > 0 {
		s.launch(f.carrying(p, id))
	}
}

func (s *Stage) stands(name string) bool {
	for _, note := range s.fleet.Members.Named(name).Notes() {
		if note.Votes != nil {
			return true
		}
	}
	return false
}

func (f *flight) arrow(now host.Time, lang say.Language) scene.Arrow {
	return scene.Arrow{
		ID: "m" + strconv.Itoa(f.message), Kind: f.kind, From: f.from, To: f.to, Label: f.label.In(lang), Tone: f.tone,
		Progress: f.progress(now), Blocked: f.arrives == 0, Message: f.message,
	}
}

// flightArrows labels only a few of many alike, and those that matter: a
// request for votes goes to every node, and only masters may answer.
func (s *Stage) flightArrows(flights []*flight, lasting bool) (arrows []scene.Arrow) {
	const mostLabelled = 3
	now, labelled := s.now(), map[scene.ArrowKind]int{}
	for _, f := range flights {
		if !lasting && s.since(max(f.sent, f.arrives)) > linger {
			continue
		}
		a, to := f.arrow(now, s.Language), s.fleet.Members.Named(f.to)
		if !to.Alive() {
			a.Blocked = true
		}
		broadcast := f.kind == scene.Canvass || f.tone == scene.Bad
		if a.Minor = broadcast && (a.Blocked || to.Role() == fleet.Replica) || labelled[f.kind] == mostLabelled; !a.Minor {
			labelled[f.kind]++
		}
		arrows = append(arrows, a)
	}
	return arrows
}
