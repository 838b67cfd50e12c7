package paste

import (
	"fmt"
	"regexp"
	"strings"
	"testing"
)

var ids = strings.NewReplacer("A", "a1b2"+strings.Repeat("a", 36), "B", "b3c4"+strings.Repeat("b", 36), "C", "1234"+strings.Repeat("5", 36), "D", "d7e8"+strings.Repeat("d", 36))

var nodes = ids.Replace(`A 192.0.2.1:7000@17000 myself,master - 0 1700000000000 1 connected 0-5460 9000 [42->-B]
B 192.0.2.2:7000@17000 master - 0 1700000000000 2 connected 5461-8999 9001-16383
C 192.0.2.3:7000@17000 slave,fail? A 1700000000000 1700000000000 1 disconnected
D 192.0.2.4:7000@17000 slave B 0 1700000000000 2 connected
`)

const layout = "1 myself,master [0-5460 9000] 42>2; 2 master [5461-8999 9001-16383]; 3 slave,fail? [] of 1; 4 slave [] of 2"

// sketch writes a view without its ids and addresses.
func sketch(v *View) string {
	number := map[string]int{}
	for i, e := range v.Entries {
		number[e.ID] = i + 1
	}
	var lines []string
	for _, e := range v.Entries {
		text := fmt.Sprint(number[e.ID], " ", e.Flags, " ", e.Slots)
		for _, o := range e.Open {
			text += fmt.Sprintf(" %d>%d", o.Slot, number[o.PeerID])
		}
		if e.MasterID != "" {
			text += fmt.Sprint(" of ", number[e.MasterID])
		}
		lines = append(lines, text)
	}
	return strings.Join(lines, "; ")
}

func eachLine(text, format string) string {
	return regexp.MustCompile(`(?m)^.+$`).ReplaceAllString(text, format)
}

func eachID(format string) string {
	return regexp.MustCompile(`([0-9a-f]{8})[0-9a-f]{28}([0-9a-f]{4})`).ReplaceAllString(nodes, format)
}

func TestNodesAreFoundAmidAnything(t *testing.T) {
	for name, c := range map[string]struct {
		text   string
		passed int
	}{
		"kubectl":     {"$ kubectl exec db-0 -- redis-cli cluster nodes\nDefaulted container \"db\" out of: db, exporter\n" + nodes + "I have no name!@db-0:/$ ", 3},
		"PowerShell":  {"PS C:\\new> .\\redis-cli.exe -p 7000 cluster nodes\r\n" + eachLine(nodes, "$0\r") + "PS C:\\new> ", 2},
		"info first":  {"192.0.2.1:7000> cluster info\ncluster_state:ok\n192.0.2.1:7000> cluster myid\n" + ids.Replace("A\n") + nodes, 4},
		"a reply":     {nodes + "1234\n", 1},
		"prose":       {"The node 192.0.2.3:7000 master is down, see:\n~~~text\n" + nodes + "~~~\n---\nAny idea?", 5},
		"a log":       {ids.Replace("1:M 01 Jan 2024 10:00:00.000 * FAIL message received from A about B\n") + nodes, 1},
		"quoted":      {eachLine(nodes, "> > $0"), 0},
		"bullets":     {eachLine(nodes, "- `$0`"), 0},
		"numbered":    {eachLine(nodes, `1) "$0"`), 0},
		"cat -n":      {eachLine(nodes, "     7\t$0"), 0},
		"grep":        {eachLine(nodes, "/data/nodes.conf:$0"), 0},
		"timestamps":  {eachLine(nodes, "2024-01-02T10:00:00.123456789Z $0"), 0},
		"compose":     {eachLine(nodes, "db-1  | $0"), 0},
		"colours":     {eachLine(nodes, "\x1b[32;1m$0\x1b[0m"), 0},
		"remarks":     {eachLine(nodes, "$0   <-- this one"), 0},
		"JSON list":   {"[\n" + eachLine(nodes, `  "$0",`) + "]", 2},
		"JSON string": {fmt.Sprintf(`{"stdout": %q, "rc": 0}`, strings.TrimSpace(nodes)), 0},
		"Python":      {"b'" + strings.ReplaceAll(nodes, "\n", `\n`) + "'", 0},
		"RESP3":       {"txt:" + nodes, 0},
		"call":        {"192.0.2.1:7000: " + nodes, 0},
		"table":       {eachLine(strings.ReplaceAll(nodes, " ", " | "), "| $0 |"), 0},
		"one line":    {strings.ReplaceAll(nodes, "\n", " "), 0},
		"a web page":  {strings.NewReplacer(" - ", " – ", ">", "&gt;", " ", "\u00a0", "\n", "<br>").Replace(nodes), 0},
		"short ids":   {eachID("$1"), 0},
		"dots":        {eachID("$1..."), 0},
		"both ends":   {eachID("$1…$2"), 0},
		"stars":       {eachID("$1****"), 0},
		"two lengths": {strings.NewReplacer(ids.Replace("B 192"), "b3c4bb... 192", ids.Replace("? A"), "? a1b2").Replace(nodes), 0},
		"names":       {eachID("<id-$1>"), 0},
		"capitals":    {regexp.MustCompile(`[0-9a-f]{40}`).ReplaceAllStringFunc(nodes, strings.ToUpper), 0},
		"hidden IPs":  {strings.ReplaceAll(nodes, "192.0.2.", "xx.xx.xx."), 0},
		"IPv6":        {strings.ReplaceAll(nodes, "192.0.2.", "2001:db8::"), 0},
		"host names":  {strings.ReplaceAll(nodes, "@17000", "@17000,db.example,tls-port=0,shard-id="+strings.Repeat("e", 40)) + "vars currentEpoch 2 lastVoteEpoch 0", 0},
	} {
		if p, err := Read([]byte(c.text)); err != nil {
			t.Errorf("%s: %v", name, err)
		} else if len(p.Views) != 1 || sketch(p.Views[0]) != layout || p.PassedOver != c.passed {
			t.Errorf("%s: %d views, %d lines passed over, and %s", name, len(p.Views), p.PassedOver, sketch(p.Views[0]))
		}
	}
}

func TestOneMaskForEveryIDIsToldApart(t *testing.T) {
	for _, mask := range []string{"<id>", "***", strings.Repeat("x", 40)} {
		p, err := Read([]byte(eachID(mask)))
		// Nothing says to which node the slot is going.
		if err != nil || len(p.Views) != 1 || sketch(p.Views[0]) != strings.Replace(layout, "42>2", "42>0", 1) {
			t.Errorf("%s: %v, %+v", mask, err, p)
		}
	}
}

func TestLinesAreUnwrappedAtAnyWidth(t *testing.T) {
	for width := 60; width < 170; width++ {
		for kind, breaker := range map[string]string{"terminal": `(.{%d})`, "mail": `(.{1,%d})( |$)`} {
			wrapped := regexp.MustCompile("(?m)"+fmt.Sprintf(breaker, width)).ReplaceAllString(nodes, "$1\n")
			wrapped = strings.ReplaceAll(wrapped, "\n\n", "\n")
			if p, err := Read([]byte(wrapped)); err != nil || sketch(p.Views[0]) != layout || p.PassedOver > 0 {
				t.Errorf("%s at %d: %v\n%s", kind, width, err, wrapped)
			}
		}
	}
}

func TestADamagedNodeIsAnError(t *testing.T) {
	for _, c := range [][3]string{
		{"9001-16383", "9001-99999", "line 2: "},
		{" 2 connected 5461-8999 9001-16383", "", "line 2: "},
		{"@17000 master - 0 1700000000000 2 connected 5461-8999 9001-16383", "", "line 2: "},
		{"slave,fail?", "slav,fail?", "line 3: "},
		{"192.0.2.4:7000@17000 ", "", "line 4: "},
		{"1 disconnected", "1 disconn", "line 3: "},
		{ids.Replace("A 192.0.2.1:7000@17000 myself,"), "", "line 1: "},
		{" myself", "\xa1\xa1myself", "GBK"},
	} {
		if _, err := Read([]byte(strings.Replace(nodes, c[0], c[1], 1))); err == nil || !strings.Contains(err.Error(), c[2]) {
			t.Errorf("with %q for %q: %v", c[1], c[0], err)
		}
	}
	if _, err := Read([]byte("C:\\\xd7\xc0\xc3\xe6>redis-cli cluster nodes\n" + nodes)); err != nil {
		t.Errorf("a prompt in GBK gives %v", err)
	}
}

func TestViewsAreToldApart(t *testing.T) {
	second := strings.NewReplacer("myself,", "", " master ", " myself,master ").Replace(nodes)
	stranger := strings.Repeat("9", 40) + " 192.0.2.9:7000@17000 handshake - 0 0 0 disconnected\n"
	for text, want := range map[string]string{
		nodes + second:                       "4 4 ",
		nodes + "\n" + stranger + second:     "4 5 ",
		eachLine(nodes+second, "$0\n"):       "4 4 ",
		nodes + "later\n" + stranger + nodes: "5 ",
	} {
		p, err := Read([]byte(text))
		if err != nil {
			t.Fatal(err)
		}
		got := ""
		for _, v := range p.Views {
			got += fmt.Sprint(len(v.Entries), " ")
		}
		if got != want {
			t.Errorf("views of %snodes, want %sin\n%s", got, want, text)
		}
	}
}

func TestClusterCheckIsRead(t *testing.T) {
	check := "Could not connect to Redis at 192.0.2.9:7000: Connection refused\n192.0.2.2:7000 (b3c4bbbb...) -> 7 keys | 10922 slots | 1 slaves.\n" +
		"\x1b[29;1m>>> Performing Cluster Check (using node 127.0.0.1:7000)\n\x1b[0m" + ids.Replace(`M: A 127.0.0.1:7000
   slots:[0-5460],[90
00] (5462 slots) master
M: B 192.0.2.2:7000
   slots:5461-8999,9001-16383 (10922 slots) master
   1 additional replica(s)
S: D 192.0.2.4:7000
   slots: (0 slots) slave
   replicates B
`) + "[ERR] Nodes don't agree about configuration!\n[WARNING] Node 127.0.0.1:7000 has slots in migrating state 42.\n[WARNING] Node 192.0.2.2:7000 has slots in importing state (42).\n"
	p, err := Read([]byte(check))
	if err != nil {
		t.Fatal(err)
	}
	v := p.Views[0]
	if got := sketch(v); got != "1 master [0-5460 9000] 42>2; 2 master [5461-8999 9001-16383] 42>1; 3 slave [] of 2" || p.PassedOver > 0 ||
		!p.Check.Disagree || len(p.Check.Silent) != 1 || p.Check.Keys[v.Entries[1].Addr] != 7 || v.Entries[0].Addr.IP != "" {
		t.Errorf("read %s, %+v, %+v", got, p, p.Check)
	}
	if _, err := Read([]byte(strings.Replace(check, "[0-5460],", "", 1))); err == nil || !strings.Contains(err.Error(), "says 5462") {
		t.Errorf("a lost range gives %v", err)
	}
}

func TestOtherOutputIsNamed(t *testing.T) {
	for text, want := range map[string]string{
		"cluster_state:fail\r\ncluster_slots_pfail:10923\r\ncluster_stats_messages_received:0":            "masters of 10923 slots; it has heard from no node",
		"# Replication\nrole:slave\nmaster_host:192.0.2.1\nmaster_port:7000\nmaster_link_status:down":     "link to 192.0.2.1:7000 is not up",
		"1) 1) (integer) 0\n   2) (integer) 5460\n   3) 1) \"192.0.2.1\"\n      2) (integer) 7000\n":      "CLUSTER SLOTS",
		ids.Replace("0\n5460\n192.0.2.1\n7000\nA\n"):                                                      "CLUSTER SLOTS",
		"1) 1) \"slots\"\n   2) (empty array)\n   3) \"nodes\"\n   4) 1) 1) \"id\"\n   7) \"endpoint\"\n": "CLUSTER SHARDS",
		"(error) NOAUTH Authentication required.":                                                         "NOAUTH",
		"7:M 01 Jan 2024 10:00:00.000 # Cluster state changed: fail":                                      "log",
		"port 7000\ncluster-enabled yes\n":                                                                "redis.conf",
		"hello":                                                                                           "no node",
	} {
		if _, err := Read([]byte(text)); err == nil || !strings.Contains(err.Error(), want) || !strings.Contains(err.Error(), "CLUSTER NODES") {
			t.Errorf("want %q, got %v", want, err)
		}
	}
}
