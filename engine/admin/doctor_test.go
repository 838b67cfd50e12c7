package admin_test

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/slotscope/slotscope/engine/admin"
	"github.com/slotscope/slotscope/engine/lab"
)

func id(letter string) string { return strings.Repeat(letter, 40) }

// healthy has its addresses in the ranges kept for documentation. Text is never dialled.
var healthy = strings.NewReplacer("A", id("a"), "B", id("b"), "C", id("c"), "D", id("d"), "E", id("e"), "F", id("f")).Replace(
	`A 192.0.2.1:7000@17000 myself,master - 0 0 1 connected 0-5460
B 192.0.2.2:7000@17000 master - 0 5 2 connected 5461-10922
C 192.0.2.3:7000@17000 master - 0 5 3 connected 10923-16383
D 192.0.2.2:7001@17001 slave A 0 5 1 connected
E 192.0.2.3:7001@17001 slave B 0 5 2 connected
F 192.0.2.1:7001@17001 slave C 0 5 3 connected
`)

func kinds(d admin.Diagnosis) string {
	var names []string
	for _, f := range d.Findings {
		names = append(names, f.Kind)
	}
	return strings.Join(slices.Compact(names), " ")
}

func edit(pairs ...string) string { return strings.NewReplacer(pairs...).Replace(healthy) }

// seenBy moves the flag myself to another node's line.
func seenBy(letter, text string) string {
	return regexp.MustCompile(`(?m)^`+id(letter)+` \S+ `).ReplaceAllString(strings.Replace(text, "myself,", "", 1), "${0}myself,")
}

func linkDown(masterIP string) string {
	return "# Replication\r\nrole:slave\r\nmaster_host:" + masterIP + "\r\nmaster_port:7000\r\nmaster_link_status:down\r\n"
}

func TestRepairsUseTheTLSPort(t *testing.T) {
	for _, address := range []string{":0@17000,,tls-port=7000", ":7000@17000,,tcp-port=0"} {
		d, err := admin.DiagnoseText([]byte(edit(":7000@17000", address, "master - 0 5 2", "master,fail - 0 5 2")))
		if text := d.String(); err != nil || !strings.Contains(text, "redis-cli --tls -h 192.0.2.1 -p 7000 CLUSTER MEET") {
			t.Errorf("%s: %v\n%s", address, err, text)
		}
	}
}

func TestATranslationLeavesCommandsAndTheOriginalAlone(t *testing.T) {
	d, _ := admin.DiagnoseText([]byte(edit("0-5460", "0-5000")))
	english, chinese := d.String(), d.Translated("zh").String()
	if d.String() != english || !strings.Contains(chinese, "有些槽没有所有者") || !strings.Contains(chinese, "slotscope cluster fix 192.0.2.1:7000") || strings.Contains(chinese, "This is") {
		t.Errorf("got %s\nand %s", chinese, d)
	}
}

func TestDoctorNamesEachFaultInSavedText(t *testing.T) {
	for text, want := range map[string]string{
		healthy:                  "",
		edit("0-5460", "0-5000"): "unowned-slots",
		edit("0-5460", "0-5460 [7->-"+id("b")+"]"):                                                                   "open-slots",
		edit("17001 slave "+id("a"), "17001 slave,fail "+id("a")):                                                    "failed-node no-replica",
		edit("master - 0 5 2", "master,fail? - 0 5 2"):                                                               "failed-node",
		edit("192.0.2.3:7001@17001 slave", ":0@0 slave,noaddr"):                                                      "no-address no-replica",
		healthy + id("9") + " 192.0.2.9:7000@17000 handshake - 1 0 0 disconnected\n":                                 "handshake",
		edit("master - 0 5 2", "master - 0 5 3"):                                                                     "equal-epochs",
		edit("192.0.2.2:7001", "192.0.2.1:7002"):                                                                     "shared-host",
		edit("192.0.2.2:7000", "192.0.2.1:7002"):                                                                     "majority-host",
		edit("0-5460", "0-9999", "5461-10922", "10000-10922"):                                                        "slot-skew",
		edit("192.0.2.2", "192.0.2.1", "192.0.2.3", "192.0.2.1"):                                                     "",
		edit("master - 0 5", "master,fail? - 0 5", "slave", "slave,fail?"):                                           "cut-off",
		edit("192.0.2.2:", "127.0.0.1:"):                                                                             "loopback-address",
		edit("192.0.2.2:7000", "0.0.0.0:7000"):                                                                       "impossible-address",
		edit("192.0.2.2:7000", "$(POD_IP):7000"):                                                                     "impossible-address",
		edit("192.0.2.2:7000", "192.0.2.256:7000"):                                                                   "impossible-address",
		edit("192.0.2.2:", "db-1.example:"):                                                                          "",
		edit("192.0.2.", "10.x.x."):                                                                                  "",
		edit("slave "+id("c"), "slave "+id("d")):                                                                     "chained-replica no-replica",
		edit("0-5460", "0-10922", " 5461-10922", ""):                                                                 "cannot-vote majority-host",
		edit("17001 slave "+id("a"), "17001,,shard-id=1 slave "+id("a"), "17000 myself", "17000,,shard-id=2 myself"): "shard-id",
		healthy + seenBy("b", healthy):                                                                               "",
		healthy + seenBy("b", edit("0-5460", "0-5459")):                                                              "disagreement",
		healthy + seenBy("b", edit("192.0.2.2:7000", "192.0.2.9:7000")):                                              "stale-address",
		edit("192.0.2.2:7000@17000 master", "192.0.2.9:7000@17000 master,fail?") + seenBy("b", healthy):              "changed-address",
		seenBy("d", healthy) + linkDown("192.0.2.9"):                                                                 "replica-address",
		linkDown("192.0.2.1") + seenBy("d", healthy):                                                                 "replica-link",
	} {
		d, err := admin.DiagnoseText([]byte(text))
		if err != nil || kinds(d) != want {
			t.Errorf("want %q, got %v\n%v", want, err, d)
		}
		for _, f := range d.Findings {
			if len(f.Evidence) == 0 || len(f.Repair) == 0 || f.Lesson == "" {
				t.Errorf("incomplete: %+v", f)
			}
		}
		if _, err := lab.WhatIf([]byte(text)); err != nil {
			t.Errorf("what-if of the %q text: %v", want, err)
		}
	}
}

func inUTF16(text string) (file []byte) {
	for _, unit := range utf16.Encode([]rune("\ufeff" + text)) {
		file = append(file, byte(unit), byte(unit>>8))
	}
	return file
}

func TestTextIsReadAsPeoplePasteIt(t *testing.T) {
	for name, text := range map[string]string{
		"Redis 3":    edit("@17000", "", "@17001", ""),
		"Redis 7":    edit("@17000", "@17000,db.example"),
		"Redis 8":    edit("@17000", "@17000,,tls-port=0,shard-id="+id("1")) + "vars currentEpoch 6 lastVoteEpoch 0\n",
		"Valkey":     edit("@17000", "@17000,db.example,client-ipv4=192.0.2.9,tcp-port=7000"),
		"IPv6":       edit("192.0.2.", "2001:db8::"),
		"prompt":     "192.0.2.1:7000> CLUSTER NODES\n" + healthy + "192.0.2.1:7000> ",
		"shell":      "me@box:~$ redis-cli -p 7000 cluster nodes\n" + healthy + "me@box:~$",
		"indented":   "```\n\n    " + edit("\n", "\r\n\r\n\t") + "```",
		"marked":     "\ufeff" + healthy,
		"UTF-16":     string(inUTF16(edit("\n", "\r\n"))),
		"one string": fmt.Sprintf("%q", healthy),
		"no myself":  edit("myself,", ""),
	} {
		if d, err := admin.DiagnoseText([]byte(text)); err != nil || d.Nodes != 6 || len(d.Findings) > 0 {
			t.Errorf("%s: %v\n%v", name, err, d)
		}
	}
}

func TestUnreadableLinesAreNamed(t *testing.T) {
	for text, want := range map[string]string{
		edit("5461-10922", "5461-99999"):   "line 2: ",
		edit("slave "+id("c"), "slav\x1b"): "line 6: ",
		"\x1b[2J junk":                     "no node in this text",
		"":                                 "no node in this text",
	} {
		if _, err := admin.DiagnoseText([]byte(text)); err == nil || !strings.Contains(err.Error(), want) || strings.Contains(err.Error(), "\x1b") {
			t.Errorf("want %q, got %v", want, err)
		}
	}
}

func FuzzPastedNodes(f *testing.F) {
	f.Add([]byte(healthy))
	f.Add([]byte(edit("0-5460", "0-5460 [7->-"+id("b")+"]", "slave", "slave,fail")))
	f.Fuzz(func(t *testing.T, text []byte) {
		if d, err := admin.DiagnoseText(text); err == nil && strings.Contains(d.String(), "\x1b") {
			t.Errorf("an escape reaches the terminal: %q", d)
		}
		_, _ = lab.WhatIf(text)
	})
}
