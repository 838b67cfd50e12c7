package condition

import (
	"slices"
	"strings"
	"time"

	"github.com/slotscope/slotscope/engine/internal/event"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/lab/internal/fleet"
	"github.com/slotscope/slotscope/engine/lab/internal/record"
	"github.com/slotscope/slotscope/engine/lab/internal/syntax"
	"github.com/slotscope/slotscope/engine/say"
)

func historyConditions() []conditionForm {
	return []conditionForm{
		{"reply", syntax.Form{Usage: "reply TEXT", Meaning: say.New("The last reply, bare or as the console shows it. * stands for anything.")}, parseReply},
		{"replied", syntax.Form{Usage: "replied TEXT [to COMMAND] [first] [by NODE] [directly]", Meaning: say.New("Some command at the console has had such a reply, or redirect. Quote text with spaces. With first, NODE was the first to give it. With directly, no client followed a redirect to get it.")}, parseReplied},
		{"event", syntax.Form{Usage: "event KIND [by NODE] [about NODE] [saying TEXT] [count AMOUNT]", Meaning: say.New("Such an event has happened.")}, parseEvent},
	}
}

func replyMatches(pattern string, reply resp.Value) bool {
	return syntax.Wildcard(pattern, reply.Text()) || syntax.Wildcard(pattern, resp.Format(reply, resp.Quote))
}

func parseReply(p *syntax.Parser) Condition {
	written := p.ReplyPattern()
	return func(f *fleet.Fleet) (Verdict, error) {
		pattern, err := f.Members.Expand(written)
		want := say.New("the last reply is %v", resp.Printable(pattern))
		last := f.Requests.Last
		if last == nil || last.Began.Sub(f.Started) < f.Since.At {
			return Verdict{false, want, say.New("no command has been sent")}, err
		}
		// A value may itself be spelled like a variable.
		met := replyMatches(pattern, last.Reply) || replyMatches(written, last.Reply)
		return Verdict{met, want, say.New("the last reply is %v", syntax.Shown(last.Reply))}, err
	}
}

func parseReplied(p *syntax.Parser) Condition {
	pattern, command, by := p.Text(say.New("the reply")), "*", ""
	if p.Accept("to") {
		command = p.Text(say.New("the command"))
	}
	first := p.Accept("first")
	if p.Accept("by") {
		by = p.Name()
	}
	directly := p.Accept("directly")
	return func(f *fleet.Fleet) (Verdict, error) {
		pattern, err := f.Members.Expand(pattern)
		if err != nil {
			return Verdict{}, err
		}
		v := Verdict{Want: repliedPhrase(pattern, command, by), Have: say.New("no such command has been sent")}
		for _, request := range f.Typed() {
			line := resp.JoinWords(request.Command)
			if !syntax.Wildcard(strings.ToLower(command), strings.ToLower(line)) {
				continue
			}
			redirected := false
			for _, hop := range request.Hops {
				name := f.Members.NameAt(hop.To, hop.Sent)
				if hop.Refresh || hop.Err != nil || v.Met {
					continue
				}
				matches := replyMatches(pattern, hop.Reply) && (!directly || !redirected)
				code, _ := hop.Redirect()
				v.Met, redirected = matches && (by == "" || by == name), redirected || code != ""
				v.Have = say.New("%v answered %v with %v", name, syntax.Shorten(line, 60), syntax.Shorten(syntax.Shown(hop.Reply), 100))
				if matches && first {
					return v, nil
				}
			}
		}
		return v, nil
	}
}

func repliedPhrase(pattern, command, by string) say.Message {
	who, what := say.New("a node"), say.New("a command")
	if by != "" {
		who = say.New("%v", by)
	}
	if command != "*" {
		what = say.New("%v", spoken(command))
	}
	if pattern == "*" {
		return say.New("%v has answered %v", who, what)
	}
	return say.New("%v has answered %v with %v", who, what, spoken(pattern))
}

// spoken shows a pattern to someone who has never seen one, and might type its stars.
func spoken(pattern string) string { return strings.ReplaceAll(resp.Printable(pattern), "*", "…") }

// KindNames lists the kinds of event that a statement can name.
func KindNames() []string {
	var names []string
	for _, kind := range event.Kinds() {
		if kind.Weight != event.Routine {
			names = append(names, kind.Name)
		}
	}
	slices.Sort(names)
	return names
}

// EventFilter picks events. An empty field matches anything.
type EventFilter struct{ kind, node, peer, saying string }

// ReadEventFilter reads KIND [by NODE] [about NODE] [saying TEXT].
func ReadEventFilter(p *syntax.Parser) EventFilter {
	f := EventFilter{kind: p.Choose(say.New("kind of event##kind"), KindNames()...)}
	if p.Accept("by") {
		f.node = p.Name()
	}
	if p.Accept("about") {
		f.peer = p.Name()
	}
	if p.Accept("saying") {
		f.saying = p.Text(say.New("the text"))
	}
	return f
}

// Matches reports whether the filter picks an event. It goes by the English, so
// that a scenario means the same to every reader.
func (ef EventFilter) Matches(e *record.Event) bool {
	return e.Kind == ef.kind && (ef.node == "" || ef.node == e.Node) && (ef.peer == "" || ef.peer == e.Peer) &&
		(ef.saying == "" || syntax.Wildcard("*"+ef.saying+"*", e.In(say.English)))
}

// CheckNames refuses a node that does not exist, which would make "not event" always true.
func (ef EventFilter) CheckNames(f *fleet.Fleet) error {
	if f.Polled() && (fleet.InsideKind(ef.kind) || ef.saying != "" && ef.kind != event.Pushed.Name && ef.kind != event.Procedure.Name) {
		return syntax.Unsupportedf("the event %q is decided inside a node, and these nodes are not Slotscope's own", ef.kind)
	}
	_, err := f.Members.LookupAll(slices.DeleteFunc([]string{ef.node, ef.peer}, func(name string) bool { return name == "" }))
	return err
}

// Phrase says which events the filter picks.
func (ef EventFilter) Phrase() say.Message {
	what := say.New("%q", ef.kind)
	if ef.node != "" {
		what = say.New("%v by %v", what, ef.node)
	}
	if ef.peer != "" {
		what = say.New("%v about %v", what, ef.peer)
	}
	if ef.saying != "" {
		what = say.New("%v saying %v", what, resp.Quote(ef.saying))
	}
	return what
}

func (ef EventFilter) count(log *record.Log, since time.Duration) int {
	n := log.Count(ef.kind)
	if n == 0 || ef == (EventFilter{kind: ef.kind}) && since == 0 {
		return n
	}
	n = 0
	for i := range log.All() {
		if e := &log.All()[i]; e.At >= since && ef.Matches(e) {
			n++
		}
	}
	return n
}

func parseEvent(p *syntax.Parser) Condition {
	ef := ReadEventFilter(p)
	var want *amount
	if p.Accept("count") {
		want = new(readAmount(p))
	}
	return func(f *fleet.Fleet) (Verdict, error) {
		err := ef.CheckNames(f)
		n := ef.count(f.Log, f.Since.At)
		switch {
		case want != nil:
			return want.judge(say.New("the number of events %v", ef.Phrase()), n), err
		case n == 0:
			return holds(say.New("the log has an event %v", ef.Phrase()), say.New("the log has no event %v", ef.Phrase())), err
		}
		return holds(say.New("the log has an event %v", ef.Phrase()), say.Message{}), err
	}
}
