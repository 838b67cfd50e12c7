package lab_test

import (
	"errors"
	"regexp"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/slotscope/slotscope/engine/internal/config"
	"github.com/slotscope/slotscope/engine/lab"
	"github.com/slotscope/slotscope/engine/lab/internal/condition"
	"github.com/slotscope/slotscope/engine/say"
)

const chinese say.Language = "zh"

var (
	// verbatim is what has no language: quoted text, Redis's errors and commands, and how to write a statement.
	verbatim = regexp.MustCompile(`"(?:[^"\\]|\\.)*"|\b[A-Z]{3,}\b[ -~]*|请写成：.*|应为 .*|client-output-buffer-limit \w+|> .*`)
	phrase   = regexp.MustCompile(`[A-Za-z][!-~]*(?: [A-Za-z][!-~]*)*`)
	word     = regexp.MustCompile(`^[A-Za-z][a-z']+[.,:;]?$`)
)

func phrasesIn(text string) []string {
	return phrase.FindAllString(verbatim.ReplaceAllString(text, "，"), -1)
}

// borrowed holds the Latin phrases that Chinese is meant to have: those of its
// catalogue, and the names of statements, settings, clients and Redis's states.
var borrowed = sync.OnceValue(func() []string {
	all := append(config.Names(), "app", "cli", "admin", "mymaster", "ok", "fail", "pfail", "sdown", "odown", "masters", "Valkey")
	for _, format := range chinese.Entries() {
		all = append(all, phrasesIn(regexp.MustCompile(`%[^a-zA-Z]*.`).ReplaceAllString(format, "，"))...)
	}
	for _, topic := range lab.Statements() {
		all = append(all, strings.Fields(topic.Usage)[0])
	}
	return all
})

func englishIn(text string) []string {
	return slices.DeleteFunc(phrasesIn(text), func(p string) bool {
		words := slices.DeleteFunc(strings.Fields(p), func(w string) bool { return !word.MatchString(w) })
		return len(words) == 0 || slices.Contains(borrowed(), p) || len(words) == 1 && slices.Contains(borrowed(), words[0])
	})
}

func wantChinese(t *testing.T, texts ...string) {
	t.Helper()
	for _, text := range texts {
		if left := englishIn(text); len(left) > 0 || strings.Contains(text, "%!") {
			t.Errorf("%q is left in %s", left, text)
		}
	}
}

func TestLeftoverEnglishIsNoticed(t *testing.T) {
	for _, text := range []string{"n1 killed", "n4 是 master", "网络分区：n1 and n4", "3 slots无人服务"} {
		if len(englishIn(text)) == 0 {
			t.Errorf("%q passes for Chinese", text)
		}
	}
}

// sentencesOf collects what a front end would show, but for what was typed and Redis's replies.
func sentencesOf(t *testing.T, l *lab.Lab) (texts []string) {
	t.Helper()
	explained := func(x lab.Explanation, err error) {
		if err != nil {
			t.Fatal(err)
		}
		texts = append(texts, x.Subject)
		for _, r := range x.Reasons {
			if r.EventID == 0 {
				texts = append(texts, r.Text)
			}
		}
	}
	for _, e := range l.Events(0) {
		if !slices.Contains([]string{"statement", "reply", "pushed"}, e.Kind) {
			explained(l.WhyEvent(e.ID))
			texts = append(texts, e.Text)
		}
	}
	for _, mark := range l.Marks() {
		texts = append(texts, mark.Text)
	}
	for _, n := range l.View("").Nodes {
		explained(l.WhyNode(n.Name))
		view := l.View(n.Name)
		texts = append(texts, view.Summary)
		for _, timer := range view.Timers {
			texts = append(texts, timer.Label, timer.Text)
		}
		for _, other := range view.Nodes {
			texts = append(texts, other.Wrong)
		}
		for _, action := range l.Actions(n.Name) {
			texts = append(texts, action.Label, action.Disabled)
		}
	}
	for _, q := range l.Requests(50) {
		for _, hop := range q.Hops {
			if hop.Outcome != "reply" {
				texts = append(texts, hop.Text)
			}
		}
	}
	slices.Sort(texts)
	return slices.Compact(texts)
}

// The scenarios' own conditions quote English, and have to hold all the same.
func TestScenariosLeaveNoEnglishInChinese(t *testing.T) {
	eachScenario(t, func(t *testing.T, _, text string) {
		l := play(t, text+"\nstatus", lab.Options{Language: chinese})
		wantChinese(t, sentencesOf(t, l)...)
	})
}

func TestASwitchOfLanguageReachesThePast(t *testing.T) {
	const text = "cluster node-timeout=2s\ntraffic on\nkill n1\nwait 5s\npartition n2\nwait 1s"
	switched := play(t, text, lab.Options{})
	english := sentencesOf(t, switched)
	switched.SetLanguage(chinese)
	got := sentencesOf(t, switched)
	if wantChinese(t, got...); !slices.Equal(got, sentencesOf(t, play(t, text, lab.Options{Language: chinese}))) {
		t.Error("a lab that was switched differs from one that began in Chinese")
	}
	if switched.SetLanguage(say.English); !slices.Equal(sentencesOf(t, switched), english) {
		t.Error("the English did not come back")
	}
}

func TestHelpAndPresetsLeaveNoEnglishInChinese(t *testing.T) {
	for _, topic := range lab.StatementsIn(chinese) {
		wantChinese(t, topic.Group, topic.Meaning)
	}
	for _, preset := range lab.PresetsIn(chinese) {
		wantChinese(t, preset.Title, preset.Summary)
	}
	for _, form := range condition.Forms() {
		wantChinese(t, form.Meaning.In(chinese))
	}
	hint, _ := lab.HintIn("kill", chinese)
	l := play(t, "help kill\nhelp", lab.Options{Language: chinese})
	if events := l.Events(0); !strings.Contains(events[1].Text, "像 kill -9") || !strings.Contains(events[1].Text, hint.Meaning) || !strings.HasPrefix(events[3].Text, "搭建") {
		t.Errorf("the help is %v", events)
	}
}

func TestMistakesLeaveNoEnglishInChinese(t *testing.T) {
	l := play(t, "cluster node-timeout=2s\nkill n6", lab.Options{Language: chinese})
	for _, line := range []string{
		"kil n1", "zzzz", "kill", "kill 1", "kill n9", "kill n6", "thaw n1", "kill n1 now", "kill n1 # why", "wait 5", "wait 5 seconds", "ｋill n1",
		"cluster", "cluster masters=x", "cluster colour=red", "config n1 port=1", "config n1 node-timeout=x", "reshard 10 to", "reshard slots 99999 to n1",
		"partition n1 | n1", "cut n1", "heal n1", "client n1 smart", "failover n3", "add replica of n4", "interrupt", "expect", "expect n1 role replica",
		"expect healthy", "expect n1 sees n2 fail or keys > 5", "wait for promoted within 1ms", "why 99999", "why promoted", "help me", "at 1s kill n1",
		`> GET "a`, "> SET a “b”", "n1> GET $n1.x",
		"config n1 appendonly=maybe", "config n1 maxmemory=much", "config n1 migration-barrier=x", "config n1 migration-barrier=-1", "config n1 appendfsync=x",
	} {
		_, err := l.Do(t.Context(), line)
		if e, ok := errors.AsType[*lab.Error](err); !ok || e.Error() == e.In(say.English) {
			t.Errorf("%s: %v", line, err)
		} else {
			wantChinese(t, e.Error())
		}
	}
	if _, err := l.WhyNode("n9"); !errors.Is(err, lab.ErrMistake) || !strings.HasPrefix(err.Error(), "没有节点 n9") {
		t.Error(err)
	}
	if _, err := lab.Parse([]byte("\nkill")); !strings.HasPrefix(chinese.Error(err), "第 2 行：kill：缺少") {
		t.Error(chinese.Error(err))
	}
}

func TestProceduresAndCommandHelpLeaveNoEnglishInChinese(t *testing.T) {
	l := play(t, "cluster node-timeout=2s\nadd master\nreshard 2 to n7\nreshard slots 9 to n7\nfix\nremove n6\nkill n5\ncheck", lab.Options{Language: chinese})
	wantChinese(t, sentencesOf(t, l)...)
	if _, err := l.Do(t.Context(), "remove n1"); err == nil || !strings.Contains(err.Error(), "n1 仍拥有") {
		t.Errorf("removing an owner gives %v", err)
	}
	if hint, _ := lab.HintIn("> GET", chinese); hint.Meaning != "读取字符串。" {
		t.Errorf("the hint is %v", hint)
	}
}
