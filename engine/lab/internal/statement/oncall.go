package statement

import (
	"regexp"
	"slices"
	"strings"

	"github.com/slotscope/slotscope/engine/lab/internal/driver"
	"github.com/slotscope/slotscope/engine/lab/internal/fleet"
	"github.com/slotscope/slotscope/engine/lab/internal/syntax"
	"github.com/slotscope/slotscope/engine/say"
)

func onCallVerbs() []*verb {
	return append(machineVerbs(), &verb{name: "diagnose", parse: parseDiagnose, passive: true, forms: []syntax.Form{
		{Usage: "diagnose CAUSE NODE", Meaning: say.New("Name the cause of an incident, and the node that has it. Alone, it lists the causes.")},
	}})
}

// causes are what can be diagnosed.
var causes = []syntax.Form{
	{Usage: "crashed", Meaning: say.New("Its process is gone.")},
	{Usage: "hung", Meaning: say.New("Its process is frozen.")},
	{Usage: "disk-full", Meaning: say.New("Its disk has no room.")},
	{Usage: "client-port", Meaning: say.New("Its client port is shut.")},
	{Usage: "bus-port", Meaning: say.New("Its bus port is closed.")},
	{Usage: "paused", Meaning: say.New("CLIENT PAUSE is on.")},
	{Usage: "max-clients", Meaning: say.New("It is at maxclients.")},
	{Usage: "min-replicas", Meaning: say.New("It wants more replicas.")},
	{Usage: "password", Meaning: say.New("Its masterauth is wrong.")},
	{Usage: "wrong-role", Meaning: say.New("It should be a master.")},
	{Usage: "wrong-address", Meaning: say.New("It announces a bad one.")},
	{Usage: "peers-moved", Meaning: say.New("It has old addresses.")},
	{Usage: "open-slot", Meaning: say.New("A slot is half moved.")},
	{Usage: "unowned-slots", Meaning: say.New("It dropped some slots.")},
	{Usage: "failover-off", Meaning: say.New("It may not be promoted.")},
	{Usage: "stale-replica", Meaning: say.New("Its data is too old.")},
	{Usage: "no-majority", Meaning: say.New("Too many masters died.")},
	{Usage: "quorum", Meaning: say.New("Its quorum is too high.")},
}

func table(forms []syntax.Form) say.Message {
	width := 0
	for _, f := range forms {
		width = max(width, len(f.Usage))
	}
	lines := make([]say.Message, len(forms))
	for i, f := range forms {
		lines[i] = say.New("%s  %v", f.Usage+strings.Repeat(" ", width-len(f.Usage)), f.Meaning)
	}
	return syntax.Lines(lines)
}

func parseDiagnose(p *syntax.Parser) driver.Action {
	names := make([]string, len(causes))
	for i, c := range causes {
		names[i] = c.Usage
	}
	if p.Offer(names...); p.AtEnd() {
		return func(j *driver.Job) error {
			j.Answer(syntax.Lines([]say.Message{table(causes), say.New("Name the node that has the cause."), say.New("If several have it, name any one.")}))
			return nil
		}
	}
	cause, name := p.Choose(say.New("cause##kind"), names...), p.Name()
	return func(j *driver.Job) error {
		m, err := j.Members.Lookup(name)
		if err != nil {
			return err
		}
		if j.Shift != nil {
			j.Shift.Diagnoses = append(j.Shift.Diagnoses, cause+" "+m.Name)
		}
		j.Answer(say.New("Your diagnosis of %s: %v", m.Name, causes[slices.Index(names, cause)].Meaning))
		return nil
	}
}

// tools is the help while on call.
var tools = []syntax.Form{
	{Usage: "n1> COMMAND", Meaning: say.New("a Redis command, on that node's own machine")},
	{Usage: "> COMMAND", Meaning: say.New("the same from outside, as the application sends it")},
	{Usage: "redis-cli ...", Meaning: say.New("a line as in a shell, --cluster included")},
	{Usage: "log|ps|df|firewall n1", Meaning: say.New("its log, process, disk or firewall")},
	{Usage: "cat n1 FILE", Meaning: say.New("its redis.conf or nodes.conf")},
	{Usage: "restart|kill|thaw n1", Meaning: say.New("start, stop or wake its process")},
	{Usage: "disk n1 ok", Meaning: say.New("free its disk")},
	{Usage: "firewall n1 allow PORT", Meaning: say.New("open a port")},
	{Usage: "wait 5s", Meaning: say.New("let time pass")},
	{Usage: "diagnose [CAUSE n1]", Meaning: say.New("list the causes, or name one")},
}

var (
	// freeVerbs can be used in every form while on call.
	freeVerbs = []string{">", "redis-cli", "log", "ps", "df", "cat", "firewall", "diagnose", "help", "explain"}
	// narrowVerbs can be used only in these forms.
	narrowVerbs = []string{"restart", "kill", "thaw", "disk", "wait"}
	narrowForms = regexp.MustCompile(`(?i)^(?:(?:restart|kill|thaw)\s+([ns]\d+)|disk\s+([ns]\d+)\s+ok|wait\s+\d\S*)\s*(?:#.*)?$`)
	movesSlots  = regexp.MustCompile(`--cluster\s+(reshard|rebalance|del-node)\b`)
)

// onCall keeps a statement to what an operator could do, while there is a shift, and counts it.
func onCall(s *driver.Statement, action driver.Action) driver.Action {
	return func(j *driver.Job) error {
		shift := j.Shift
		if shift == nil {
			return action(j)
		}
		form := narrowForms.FindStringSubmatch(s.Text)
		if form == nil && !slices.Contains(freeVerbs, s.Verb) {
			return refusal(s)
		}
		drastic := s.Verb == redisCLIVerb.name && movesSlots.MatchString(s.Text)
		if form != nil {
			drastic = isDrastic(s.Verb, j.Members.Named(strings.ToLower(form[1]+form[2])))
		}
		err := action(j)
		if err == nil && s.Verb != "wait" && s.Verb != "help" && !strings.EqualFold(s.Text, "diagnose") {
			shift.Statements++
		}
		if err == nil && drastic {
			shift.Drastic = append(shift.Drastic, s.Text)
		}
		return err
	}
}

// isDrastic is true of stopping a process that runs, and of deleting files from a disk that has room.
func isDrastic(verb string, m *fleet.Member) bool {
	return m != nil && (m.Running() && (verb == "restart" || verb == "kill") || verb == "disk" && !m.DiskFull())
}

func refusal(s *driver.Statement) error {
	switch {
	case s.Verb == "wait":
		return say.Errorf(`on call, nothing watches the truth for you: "wait 5s", and then ask a node`)
	case s.Passive:
		return say.Errorf(`on call, %q is off, since no real cluster can answer it: ask a node, or read "log n1"`, s.Verb)
	case slices.Contains(narrowVerbs, s.Verb):
		return say.Errorf(`on call, you work on one machine at a time: "restart n1", "kill n1", "thaw n1" or "disk n1 ok"`)
	}
	return say.Errorf(`on call, %q is off, since no real cluster has such a button: "help" lists what you have`, s.Verb)
}

// offOnCall reports whether a word is a verb that would be refused.
func offOnCall(f *fleet.Fleet, word string) bool {
	return f.Shift != nil && verbsByName()[word] != nil && !slices.Contains(freeVerbs, word) && !slices.Contains(narrowVerbs, word)
}
