package lab

import (
	"encoding/json"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"
)

func onCall(t *testing.T, fault string) *Lab {
	t.Helper()
	scenario, err := Parse([]byte("cluster node-timeout=2s\nfill 30\n" + fault + "\nat 20s"))
	if err != nil {
		t.Fatal(err)
	}
	l := Open(scenario, Options{Watch: true, Paced: true})
	t.Cleanup(l.Close)
	if err := l.Finish(t.Context()); err != nil {
		t.Fatal(err)
	}
	l.SetBlind(true)
	return l
}

// everythingShown is all that a front end can get without sending a statement.
func everythingShown(l *Lab) map[string]any {
	both := func(v any, err error) any { return []any{v, err != nil} }
	return map[string]any{
		"View": []View{l.View(""), l.View("n2")}, "Scene": []any{l.Scene(""), l.Scene("n2")}, "Events": l.Events(0), "Marks": l.Marks(),
		"Messages": l.Messages(0, 100), "Beliefs": l.Beliefs(), "Actions": l.Actions("n1"), "Save": l.Save().String(), "Locate": l.Locate("b"),
		"Requests": l.Requests(10), "SlotLoads": l.SlotLoads(), "Traffic": l.Traffic(5), "Clock": l.Clock(), "Tasks": l.Tasks(), "Complete": l.Complete(""),
		"Inspect": both(l.Inspect("n1")), "WhyNode": both(l.WhyNode("n1")), "WhyEvent": both(l.WhyEvent(5)), "Sequence": both(l.Sequence(5)),
		"InspectMessage": both(l.InspectMessage(l.run.Messages.LastID())), "WhatIf": both(l.WhatIf()), "Conduct": l.Conduct(),
	}
}

func TestABlindLabLooksTheSameWhateverIsWrong(t *testing.T) {
	well := everythingShown(onCall(t, "wait 1s"))
	for _, fault := range []string{"kill n1", "freeze n1,n2", "partition n1", "block n1 client", "n1> CLUSTER SETSLOT 5 MIGRATING $n2", "n1> FLUSHALL"} {
		l := onCall(t, fault)
		for name, shown := range everythingShown(l) {
			if !reflect.DeepEqual(shown, well[name]) {
				text, _ := json.Marshal(shown)
				t.Errorf("%s gives %q away: %.300s", name, fault, text)
			}
		}
		if l.SetBlind(false); reflect.DeepEqual(everythingShown(l)["Events"], well["Events"]) {
			t.Errorf("%q stays hidden afterwards", fault)
		}
	}
	// A new method that returns something must be added above, or be known to tell nothing.
	harmless := strings.Fields("Addrs Check Do Driller Exec Finish Fold Interrupt Paced Seek SetPaused SetSpeed Start StepEvent StepMessage Submit")
	for method := range reflect.TypeFor[*Lab]().Methods() {
		if _, covered := well[method.Name]; !covered && method.Type.NumOut() > 0 && !slices.Contains(harmless, method.Name) {
			t.Errorf("nothing shows that %s keeps the truth from a blind user", method.Name)
		}
	}
}

func TestOnCallOnlyAnOperatorsToolsWork(t *testing.T) {
	l := onCall(t, "kill n4\nfreeze n5\ndisk n6 full\nblock n3 client\ndestroy n2")
	for _, line := range []string{
		"why n1", "status", "where b", "expect healthy", "wait until healthy", "wait for fail", "heal", "start heal", "fix", "check", "failover n4",
		"config all node-timeout=1s", "restart all", "restart n1,n4", "restart n1 moved", "disk n1 full", "thaw n1-n6", "add master", "baseline",
	} {
		if events, _ := l.Do(t.Context(), line); len(events) != 2 || !strings.Contains(events[1].Text, "on call, ") {
			t.Errorf("%s gives %v", line, events)
		}
	}
	if l.Seek(time.Second) == nil || l.StepEvent() == nil {
		t.Error("time can be searched")
	}
	for _, c := range [][2]string{
		{"ps n4", "no such process"}, {"ps n5", "state T"}, {"ps n1", "running"}, {"log n2", "will not come back"}, {"restart n2", "will not come back"},
		{"df n6", "no space"}, {"disk n6 ok", "room"}, {"df n6", "has room"}, {"log n1", "n4"}, {"help", "diagnose"},
		{"firewall n3", "dpt:30003"}, {"firewall n3 allow 40003", "no rule"}, {"firewall n3 allow $n3.port", "lets port 30003"}, {"firewall n3", "no rules"},
		{"restart n4", "restarted"}, {"log n4", "n4 is starting"}, {"restart n1", "restarted"}, {"n4> CLUSTER FAILOVER TAKEOVER", "OK"}, {"diagnose hung n5", "n5"},
	} {
		events, _ := l.Do(t.Context(), c[0])
		if !slices.ContainsFunc(events[1:], func(e Event) bool { return strings.Contains(e.Text, c[1]) }) {
			t.Errorf("%s gives %v", c[0], events)
		}
	}
	if c := l.Conduct(); !slices.Equal(c.Drastic, []string{"restart n1", "CLUSTER FAILOVER"}) || !slices.Equal(c.Diagnoses, []string{"hung n5"}) {
		t.Errorf("%+v", c)
	}
}

func TestOnCallTheInspectorSaysThatItIsHidden(t *testing.T) {
	if in, err := onCall(t, "wait 1s").Inspect("n1"); err == nil || !strings.Contains(err.Error(), "hidden") {
		t.Errorf("%+v, %v", in, err)
	}
}

func TestOnCallAHangIsSaidAndALateReplyNamesItsCommand(t *testing.T) {
	l := onCall(t, "freeze n1")
	_ = l.Submit("n1> PING")
	_, _ = l.Do(t.Context(), "wait 2s")
	if detail := l.Scene("").Caption.Detail; detail != `"n1> PING" has had no reply yet.` {
		t.Error(detail)
	}
	_ = l.Submit("n1> DBSIZE")
	_, _ = l.Do(t.Context(), "thaw n1")
	_, _ = l.Do(t.Context(), "wait 1s")
	for _, want := range []string{`this waits its turn: "n1> PING"`, `"n1> PING", after 2s: PONG`} {
		if !slices.ContainsFunc(l.Events(0), func(e Event) bool { return strings.HasPrefix(e.Text, want) }) {
			t.Errorf("no %s in %v", want, l.Events(0))
		}
	}
}
