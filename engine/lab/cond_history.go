package lab

import (
	"slices"
	"strings"

	"github.com/slotscope/slotscope/engine/internal/event"
	"github.com/slotscope/slotscope/engine/internal/resp"
)

func historyConditions() []conditionForm {
	return []conditionForm{
		{"reply", form{"reply TEXT", "The last reply, bare or as the console shows it. * stands for anything."}, parseReply},
		{"replied", form{"replied TEXT [to COMMAND] [by NODE]", "Some command at the console has had such a reply, or redirect. Quote text with spaces."}, parseReplied},
		{"event", form{"event KIND [by NODE] [about NODE] [saying TEXT] [count AMOUNT]", "Such an event has happened."}, parseEvent},
	}
}

func replyMatches(pattern string, reply resp.Value) bool {
	return wildcard(pattern, reply.Text()) || wildcard(pattern, resp.Format(reply, resp.Quote))
}

func shown(reply resp.Value) string {
	return shorten(strings.ReplaceAll(resp.Format(reply, resp.Quote), "\n", " "), 400)
}

// replyPattern reads one quoted string, or else the rest of the line as it stands.
func (p *parser) replyPattern() string {
	if p.atEnd() {
		p.missing("the reply")
	} else if probe := *p; strings.ContainsAny(p.rest[:1], `"'`) {
		if text := probe.text("the reply"); probe.err == nil && slices.Contains([]string{"", "and", "or"}, probe.peek()) {
			*p = probe
			return text
		}
	}
	return p.takeRest()
}

func parseReply(p *parser) condition {
	written := p.replyPattern()
	return func(r *run) (Verdict, error) {
		pattern, err := r.expand(written)
		want := phrase("the last reply is %v", resp.Printable(pattern))
		last := r.clients.last
		if last == nil {
			return Verdict{false, want, phrase("no command has been sent")}, err
		}
		// A value may itself be spelled like a variable.
		met := replyMatches(pattern, last.reply) || replyMatches(written, last.reply)
		return Verdict{met, want, phrase("the last reply is %v", shown(last.reply))}, err
	}
}

func parseReplied(p *parser) condition {
	pattern, command, by := p.text("the reply"), "*", ""
	if p.accept("to") {
		command = p.text("the command")
	}
	if p.accept("by") {
		by = p.name()
	}
	return func(r *run) (Verdict, error) {
		pattern, err := r.expand(pattern)
		if err != nil {
			return Verdict{}, err
		}
		v := Verdict{Want: repliedPhrase(pattern, command, by), Have: phrase("no such command has been sent")}
		for _, request := range r.clients.typed {
			line := resp.JoinWords(request.command)
			if !wildcard(strings.ToLower(command), strings.ToLower(line)) {
				continue
			}
			for _, hop := range request.hops {
				name := r.Name("", hop.To)
				if hop.Refresh || hop.Err != nil || v.Met {
					continue
				}
				v.Met = (by == "" || by == name) && replyMatches(pattern, hop.Reply)
				v.Have = phrase("%v answered %v with %v", name, shorten(line, 60), shorten(shown(hop.Reply), 100))
			}
		}
		return v, nil
	}
}

func repliedPhrase(pattern, command, by string) Phrase {
	who, what := phrase("a node"), phrase("a command")
	if by != "" {
		who = phrase("%v", by)
	}
	if command != "*" {
		what = phrase("%v", spoken(command))
	}
	if pattern == "*" {
		return phrase("%v has answered %v", who, what)
	}
	return phrase("%v has answered %v with %v", who, what, spoken(pattern))
}

// spoken shows a pattern to someone who has never seen one, and might type its stars.
func spoken(pattern string) string { return strings.ReplaceAll(resp.Printable(pattern), "*", "…") }

func kindNames() []string {
	var names []string
	for _, kind := range event.Kinds() {
		if kind.Weight != event.Routine {
			names = append(names, kind.Name)
		}
	}
	slices.Sort(names)
	return names
}

// eventFilter picks events. An empty field matches anything.
type eventFilter struct{ kind, node, peer, saying string }

func (p *parser) eventFilter() eventFilter {
	f := eventFilter{kind: p.choose("kind of event", kindNames()...)}
	if p.accept("by") {
		f.node = p.name()
	}
	if p.accept("about") {
		f.peer = p.name()
	}
	if p.accept("saying") {
		f.saying = p.text("the text")
	}
	return f
}

func (f eventFilter) matches(e *Event) bool {
	return e.Kind == f.kind && (f.node == "" || f.node == e.Node) && (f.peer == "" || f.peer == e.Peer) &&
		(f.saying == "" || wildcard("*"+f.saying+"*", e.Text))
}

// checkNames refuses a node that does not exist, which would make "not event" always true.
func (f eventFilter) checkNames(r *run) error {
	if r.backend.polled && (insideKind(f.kind) || f.saying != "" && f.kind != event.Pushed.Name && f.kind != event.Procedure.Name) {
		return unsupportedf("the event %q is decided inside a node, and these nodes are not Slotscope's own", f.kind)
	}
	_, err := r.membersNamed(slices.DeleteFunc([]string{f.node, f.peer}, func(name string) bool { return name == "" }))
	return err
}

func (f eventFilter) phrase() Phrase {
	what := phrase("%q", f.kind)
	if f.node != "" {
		what = phrase("%v by %v", what, f.node)
	}
	if f.peer != "" {
		what = phrase("%v about %v", what, f.peer)
	}
	if f.saying != "" {
		what = phrase("%v saying %v", what, resp.Quote(f.saying))
	}
	return what
}

func (f eventFilter) count(log *eventLog) int {
	n := log.counts[f.kind]
	if n == 0 || f == (eventFilter{kind: f.kind}) {
		return n
	}
	n = 0
	for i := range log.events {
		if f.matches(&log.events[i]) {
			n++
		}
	}
	return n
}

func parseEvent(p *parser) condition {
	f := p.eventFilter()
	var want *amount
	if p.accept("count") {
		want = new(p.amount())
	}
	return func(r *run) (Verdict, error) {
		err := f.checkNames(r)
		n := f.count(&r.log)
		switch {
		case want != nil:
			return want.judge(phrase("the number of events %v", f.phrase()), n), err
		case n == 0:
			return holds(phrase("the log has an event %v", f.phrase()), new(phrase("the log has no event %v", f.phrase()))), err
		}
		return holds(phrase("the log has an event %v", f.phrase()), nil), err
	}
}
