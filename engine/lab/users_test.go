package lab_test

import (
	"strings"
	"testing"

	"github.com/slotscope/slotscope/engine/lab"
)

func expectSaid(t *testing.T, l *lab.Lab, phrases ...string) {
	t.Helper()
	var said strings.Builder
	for _, e := range l.Events(0) {
		said.WriteString(e.Text + "\n")
	}
	for _, phrase := range phrases {
		if !strings.Contains(said.String(), phrase) {
			t.Errorf("nothing says %q in\n%s", phrase, &said)
		}
	}
}

func TestAUserOfTheSettingsOutlastsARestartAndOneOfACommandDoesNot(t *testing.T) {
	expectSaid(t, play(t, `replication replicas=1 user="app on >a ~app:* +@all"
config all user="late on >l +ping"
n1> ACL SETUSER brief on >b +@all
n2> AUTH brief b
expect reply WRONGPASS*
why
restart n1
wait 100ms
n1> ACL USERS
expect reply *app*default*late*
n1> AUTH app a
n1> GET other
expect reply NOPERM*
why
config n2 masteruser=brief masterauth=b
restart n2
wait 2s
why n2`, lab.Options{}), "n2 has no user of that name", "the rules of this connection's user on n1", "n2's masteruser and masterauth are not those")
}

func TestBadUsersAreRefusedAsTheyAreRead(t *testing.T) {
	for setting, want := range map[string]string{`user="app +nope"`: "'+nope': Unknown command", `user="default off"`: "requirepass", "aclfile=x": "cannot be set"} {
		if _, err := lab.Parse([]byte("cluster " + setting)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v", setting, err)
		}
	}
}

func TestANewMasterGetsTheClustersFunctions(t *testing.T) {
	play(t, `cluster masters=3 replicas=0
n1> FUNCTION LOAD "#!lua name=l\nredis.register_function('f', function() return 'copied' end)"
add master
wait until healthy
n4> FCALL f 0
expect reply *copied*`, lab.Options{})
}

func TestASentinelKillsAScriptThatKeepsItsMasterBusy(t *testing.T) {
	expectSaid(t, play(t, `sentinel replicas=1 sentinels=3 down-after=500ms busy-reply-threshold=100ms
> EVAL "while true do end" 0
expect reply *killed*`, lab.Options{}), "is no longer busy")
}

func TestWhyNamesTheScriptBehindBusy(t *testing.T) {
	expectSaid(t, play(t, `cluster masters=1 replicas=0 busy-reply-threshold=100ms
> EVAL "while true do end" 0
n1> GET k
why
n1> SCRIPT KILL
n1> PING
expect reply PONG`, lab.Options{}), "a script has run on n1", "the cluster sees nothing wrong")
}
