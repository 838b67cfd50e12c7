package conduct

import (
	"time"

	"github.com/slotscope/slotscope/engine/say"
)

const (
	// enough is how often a thing has to be seen before it is taken for the client's way.
	enough = 3
	// givenUp is how long after a redirect the command is no longer expected.
	givenUp = 2 * time.Second
)

// redirects follows each MOVED and ASK to the next arrival of its key.
type redirects struct {
	pending map[string]*redirect
	// told holds the last MOVED for each slot that named another node than the one before.
	told map[int]*redirect

	moved, followed int
	// asked counts the ASKs that were followed with ASKING, and bare those followed without, and refused.
	asked, bare int
	firstAsked  time.Duration
	firstBare   *redirect
}

type redirect struct {
	*Observation
	at time.Duration
	// due counts the arrivals that are still expected. met is true once there has been one.
	due int
	met bool
}

// arrival is how a request relates to the redirects before it.
type arrival struct {
	// sent is true if a redirect had sent it here.
	sent bool
	// told is the earlier MOVED for its slot, if there is one.
	told *redirect
}

func newRedirects() redirects {
	return redirects{pending: map[string]*redirect{}, told: map[int]*redirect{}}
}

func (r *redirects) see(o *Observation, now time.Duration) (a arrival) {
	if o.Kind != Request || o.Held {
		return a
	}
	a.told = r.told[o.slot()]
	if p := r.pending[o.key()]; p != nil && (o.Node == p.To || o.Refusal == "") {
		a.sent = true
		r.arrive(p, o, now)
	}
	if o.To == "" {
		return a
	}
	p := entry(r.pending, o.key())
	if p.Observation == nil || p.Refusal != o.Refusal || p.To != o.To {
		*p = redirect{Observation: o, at: now}
	}
	if p.due++; o.Refusal == "MOVED" {
		if r.moved++; a.told == nil || a.told.To != o.To {
			a.told, r.told[o.slot()] = nil, &redirect{Observation: o, at: now}
		}
	}
	return a
}

func (r *redirects) arrive(p *redirect, o *Observation, now time.Duration) {
	switch {
	case p.Refusal == "MOVED":
		r.followed++
	case o.Asking:
		if r.asked++; r.asked == 1 {
			r.firstAsked = now
		}
	// If it is served without ASKING, the move has ended meanwhile.
	case o.Refusal == "MOVED":
		if r.bare++; r.bare == 1 {
			r.firstBare = new(*p)
		}
	}
	if p.due, p.met = p.due-1, true; p.due == 0 {
		delete(r.pending, o.key())
	}
}

// dropped is the redirects that led to nothing.
type dropped struct {
	count int
	first *redirect
}

// ignored counts them only if they outnumber those that were followed: a request may also be cancelled.
func (r *redirects) ignored(code string, now time.Duration) (d dropped) {
	for _, p := range r.pending {
		if p.Refusal != code || p.met || now-p.at < givenUp {
			continue
		}
		if d.count += p.due; d.first == nil || p.at < d.first.at || p.at == d.first.at && p.key() < d.first.key() {
			d.first = p
		}
	}
	if code == "MOVED" && d.count <= r.followed || code == "ASK" && d.count <= r.asked+r.bare {
		return dropped{}
	}
	return d
}

// awaits reports whether a redirect may yet be followed.
func (r *redirects) awaits(code string, now time.Duration) bool {
	for _, p := range r.pending {
		if p.Refusal == code && !p.met && now-p.at < givenUp {
			return true
		}
	}
	return false
}

func (r *redirects) askingIsClear(now time.Duration) bool {
	// One good ASK is not enough: some clients send ASKING once for each connection.
	return r.bare >= enough || r.asked >= 10 || r.asked >= enough && now-r.firstAsked >= time.Second || r.ignored("ASK", now).count >= enough
}

func (p *redirect) says() say.Message {
	return say.New("%s answered %s with %s, naming %s for slot %d.", p.Node, p.String(), p.Refusal, p.To, p.slot())
}

func (d dropped) evidence() []say.Message {
	return []say.Message{d.first.says(), say.New("The command never came to %s. In all, %v led to nothing.", d.first.To, say.Count(d.count, "redirect"))}
}

func (r *redirects) judgeMoved(now time.Duration) []Finding {
	if d := r.ignored("MOVED", now); d.count > 0 {
		return []Finding{{
			Kind: "moved-ignored", Level: Fault, Lesson: "moved", Evidence: d.evidence(),
			Says:   say.New("It did not follow MOVED, so those commands failed."),
			Remedy: say.New("Use the library's cluster client, and not its plain one. On MOVED, send the command again to the node that is named."),
		}}
	}
	if r.followed == 0 {
		return nil
	}
	return []Finding{{Kind: "followed-moved", Level: Good, Lesson: "moved", Says: say.New("It followed MOVED (%v).", say.Count(r.followed, "redirect"))}}
}

// judgeAsk says that it could not judge only if slots were held open for that.
func (r *redirects) judgeAsk(now time.Duration, held bool) []Finding {
	f := Finding{Level: Fault, Lesson: "ask-vs-moved",
		Remedy: say.New("On ASK, send ASKING and then the command on one connection to the node that is named, every time, and leave the map as it is.")}
	switch d := r.ignored("ASK", now); {
	case r.bare >= enough || r.bare > 0 && r.asked == 0:
		f.Kind, f.Says = "no-asking", say.New("It followed ASK without sending ASKING, and was sent back.")
		f.Evidence = []say.Message{r.firstBare.says(), say.New("It came to %s without ASKING, and got MOVED. That happened %v.", r.firstBare.To, say.Count(r.bare, "time"))}
	case d.count > 0:
		f.Kind, f.Says, f.Evidence = "ask-ignored", say.New("It did not follow ASK, so those commands failed."), d.evidence()
	case r.asked > 0:
		f = Finding{Kind: "sent-asking", Level: Good, Lesson: f.Lesson, Says: say.New("It followed ASK, and sent ASKING first (%v).", say.Count(r.asked, "redirect"))}
	case held:
		f = Finding{Kind: "no-ask", Level: Unjudged, Lesson: f.Lesson, Says: say.New("No command of its was seen to meet ASK while the slots were half moved."), Remedy: sendMore()}
	default:
		return nil
	}
	return []Finding{f}
}

func sendMore() say.Message {
	return say.New("Have the program use a few dozen keys again and again, many times a second, or raise --patience.")
}
