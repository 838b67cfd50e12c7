package server_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/slotscope/slotscope/engine/internal/testenv"
)

const appRules = `on >secret %R~r* ~w* &news +@string +acl|whoami -incr (~other +lpush)`

func writeFile(t *testing.T, name, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func expectApp(t *testing.T, s *testenv.Server) {
	t.Helper()
	c := testenv.Dial(t, s.Addr)
	c.Must("AUTH", "app", "secret")
	for line, want := range map[string]string{"ACL WHOAMI": "app", "SET w 1": "OK", "SET r 1": "NOPERM", "INCR w": "NOPERM", "LPUSH other x": "1", "LPUSH w x": "NOPERM"} {
		if got := c.Do(strings.Fields(line)...).Text(); !strings.HasPrefix(got, want) {
			t.Errorf("%s gives %s", line, got)
		}
	}
}

func TestAnACLFileIsReadByTheOtherKind(t *testing.T) {
	t.Parallel()
	bothWays(t, func(t *testing.T, first, second kind) {
		file := writeFile(t, "users.acl", "user old on nopass +@all\n")
		writer := first(t, "--aclfile", file)
		must(t, writer, append([]string{"ACL", "SETUSER", "app"}, strings.Fields(appRules)...)...)
		must(t, writer, "ACL", "SAVE")
		reader := second(t, "--aclfile", file)
		expectApp(t, reader)

		admin, old := testenv.Dial(t, reader.Addr), testenv.Dial(t, reader.Addr)
		old.Must("AUTH", "old", "any")
		if err := os.WriteFile(file, []byte("user new on\nuser bad +nope\n"), 0o600); err != nil {
			t.Fatal(err)
		}
		if got := admin.Do("ACL", "LOAD").Str; !strings.Contains(got, "users.acl:2: ") || !strings.Contains(got, "no change") {
			t.Errorf("a bad file gives %q", got)
		}
		await(t, reader, "app default old", "ACL", "USERS")
		must(t, writer, "ACL", "DELUSER", "app")
		must(t, writer, "ACL", "SAVE")
		admin.Must("ACL", "LOAD")
		if users, clients := admin.Must("ACL", "USERS").Text(), admin.Must("CLIENT", "LIST").Str; users != "default old" || strings.Contains(clients, "user=old") {
			t.Errorf("after a load the users are %s, and the clients\n%s", users, clients)
		}
	})
}

func TestRewrittenUsersAreReadByTheOtherKind(t *testing.T) {
	t.Parallel()
	programs := [][]string{{os.Args[0], "server"}, {testenv.Program(t, "redis-server")}}
	for i := range programs {
		file := writeFile(t, "redis.conf", "user gone on nopass\n")
		writer := testenv.Start(t, append(programs[i], file))
		must(t, writer, "ACL", "DELUSER", "gone")
		must(t, writer, append([]string{"ACL", "SETUSER", "app"}, strings.Fields(appRules)...)...)
		must(t, writer, "CONFIG", "REWRITE")
		reader := testenv.Start(t, append(programs[1-i], file))
		expectApp(t, reader)
		if users := must(t, reader, "ACL", "USERS").Text(); users != "app default" {
			t.Errorf("the users are %s", users)
		}
	}
}

func TestALineForTheDefaultUserOverrulesRequirepass(t *testing.T) {
	t.Parallel()
	const line, password = "user default on nopass ~* &* +@all\n", "requirepass secret\n"
	for _, program := range [][]string{{os.Args[0], "server"}, {testenv.Program(t, "redis-server")}} {
		for text, want := range map[string]string{password: "NOAUTH", line + password: "default", password + line: "default"} {
			s := testenv.Start(t, append(program, writeFile(t, "redis.conf", text)))
			if got := testenv.Dial(t, s.Addr).Do("ACL", "WHOAMI").Text(); !strings.HasPrefix(got, want) {
				t.Errorf("%s with %q answers %s", program[0], text, got)
			}
		}
	}
}

func TestBadUsersKeepAServerFromStarting(t *testing.T) {
	for text, want := range map[string]string{
		"\nuser app on +nope":     "line 2: Error in the rule '+nope': Unknown command",
		"user app <hunter2":       "Error in the rule '<...'",
		"user app on\naclfile x":  "both by user lines and by aclfile",
		"aclfile /nowhere/at.acl": "cannot load the users",
	} {
		if err := runWith(t, writeFile(t, "redis.conf", text), "--dir", t.TempDir(), "--port", fmt.Sprint(testenv.Ports(t, 1))); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v", text, err)
		}
	}
}

func TestAChangeOfRulesClosesTheConnectionsThatRedisCloses(t *testing.T) {
	t.Parallel()
	for _, start := range []kind{ours, theirs} {
		s := start(t)
		admin := testenv.Dial(t, s.Addr)
		for _, name := range []string{"u", "deleted", "killed"} {
			admin.Must("ACL", "SETUSER", name, "on", "nopass", "+@all", "&a*", "&b*")
		}
		for name, line := range map[string]string{
			"stays": "u SUBSCRIBE a1", "same": "u PSUBSCRIBE a*", "idle": "u PING", "plain": "u SUBSCRIBE b1", "pattern": "u PSUBSCRIBE b*",
			"shard": "u SSUBSCRIBE b1", "deleted": "deleted PING", "killed": "killed PING",
		} {
			c, words := testenv.Dial(t, s.Addr), strings.Fields(line)
			c.Must("HELLO", "2", "AUTH", words[0], "any", "SETNAME", name)
			c.Must(words[1:]...)
		}
		admin.Must("ACL", "SETUSER", "u", "resetchannels", "(&a*)")
		admin.Must("ACL", "DELUSER", "deleted")
		admin.Must("CLIENT", "KILL", "USER", "killed")
		list := admin.Must("CLIENT", "LIST").Str
		if strings.Count(list, "user=u ") != 3 || strings.Contains(list, "ed ") || !strings.Contains(list, "=stays") || !strings.Contains(list, "=same") {
			t.Errorf("left are\n%s", list)
		}
	}
}

func TestNodesLogInToTheOtherKindAsUsers(t *testing.T) {
	t.Parallel()
	bothWays(t, func(t *testing.T, first, second kind) {
		master, replica, source := first(t), second(t, "--masteruser", "copier", "--masterauth", "c"), second(t)
		admin := testenv.Dial(t, master.Addr)
		admin.Must("ACL", "SETUSER", "copier", "on", ">c", "+psync", "+replconf", "+ping")
		admin.Must("ACL", "SETUSER", "mover", "on", ">m", "~*", "+select", "+restore")
		admin.Must("ACL", "SETUSER", "watcher", "on", ">w", "&__sentinel__:hello", "+ping", "+info", "+subscribe", "+publish", "+client")
		admin.Must("ACL", "SETUSER", "default", "off")
		must(t, replica, "REPLICAOF", "127.0.0.1", port(master))
		must(t, source, "SET", "k", "moved")
		must(t, source, "MIGRATE", "127.0.0.1", port(master), "k", "0", "5000", "AUTH2", "mover", "m")
		await(t, replica, "moved", "GET", "k")

		file := writeFile(t, "sentinel.conf", "user admin on >a +@all\nsentinel monitor m 127.0.0.1 "+port(master)+" 1\nsentinel auth-user m watcher\nsentinel auth-pass m w\n")
		sentinel := testenv.Start(t, []string{os.Args[0], "server", file, "--sentinel"})
		await(t, sentinel, strings.Fields(strings.SplitAfter(admin.Must("INFO", "server").Str, "run_id:")[1])[0], "SENTINEL", "MASTER", "m")
		must(t, sentinel, "AUTH", "admin", "a")
	})
}
