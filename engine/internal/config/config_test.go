package config_test

import (
	"io/fs"
	"slices"
	"strings"
	"testing"

	"github.com/slotscope/slotscope/engine/internal/config"
	"github.com/slotscope/slotscope/engine/internal/dialect"
	"github.com/slotscope/slotscope/engine/internal/testenv"
)

func load(files map[string]string, args ...string) (config.Loaded, error) {
	return config.Load(args, func(path string) ([]byte, error) {
		text, ok := files[path]
		if !ok {
			return nil, &fs.PathError{Op: "open", Path: path, Err: fs.ErrNotExist}
		}
		return []byte(text), nil
	})
}

func TestLoad(t *testing.T) {
	loaded, err := load(map[string]string{
		"a.conf": "\ufeff# a comment\r\n  PORT 7000\r\nbind 127.0.0.1 -::1\r\ninclude b.conf\r\nsave 900 1\r\nsave 60 5\r\n" +
			"requirepass \"a b\\x21\"\r\nmaxmemory 2GB\r\nhz 10\r\nactivedefrag yes\r\nclient-output-buffer-limit replica 1mb 1k 5\r\n",
		"b.conf": "slave-read-only NO\ncluster-slave-validity-factor 0",
	}, "a.conf", "--port", "7001", "--appendonly=yes", "--slaveof", "127.0.0.1", "7002")
	if err != nil {
		t.Fatal(err)
	}
	for name, want := range map[string]string{
		"port": "7001", "bind": "127.0.0.1 -::1", "save": "900 1 60 5", "requirepass": "a b!", "maxmemory": "2147483648",
		"replica-read-only": "no", "cluster-replica-validity-factor": "0", "appendonly": "yes", "replicaof": "127.0.0.1 7002",
		"client-output-buffer-limit": "normal 0 0 0 slave 1048576 1000 5 pubsub 33554432 8388608 60",
	} {
		if got := loaded.Settings.Get(name); got != want {
			t.Errorf("%s is %q, want %q", name, got, want)
		}
	}
	if !slices.Equal(loaded.NoEffect, []string{"activedefrag"}) {
		t.Errorf("NoEffect = %v", loaded.NoEffect)
	}
}

func TestLoadErrors(t *testing.T) {
	for text, want := range map[string]string{
		"\ncluster-enable yes":      `c, line 2: unknown setting "cluster-enable"; did you mean "cluster-enabled"?`,
		"port x":                    "c, line 1: port: argument couldn't be parsed into an integer",
		"port 1 # first":            "a comment needs a line of its own",
		"port":                      "port takes one value, and has 0",
		"requirepass \"x":           "a quote is opened and never closed",
		"tls-port 6380":             "TLS: not supported",
		"user ada on\nuser ada off": `c, line 2: the user "ada" is declared twice`,
		"user":                      "user takes a name",
		"rename-command CONFIG ''":  "renamed commands: not supported",
		"include c":                 "more than 16 deep",
		"include gone":              "open gone",
		"dbfilename ../x":           "can't be a path",
	} {
		if _, err := load(map[string]string{"c": text}, "c"); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", text, err, want)
		}
	}
}

func TestRewriteKeepsComments(t *testing.T) {
	file := "# mine\nsave 900 1\nsave 60 5\nslave-priority 7"
	s := config.Default()
	s.Persistence.Save, s.Replication.Priority, s.RequirePass = nil, 9, "a b"
	if got, want := s.Rewrite(file), "# mine\nsave \"\"\nreplica-priority 9\nrequirepass \"a b\"\n"; got != want {
		t.Errorf("got\n%swant\n%s", got, want)
	}
}

func FuzzLoadThenRewrite(f *testing.F) {
	f.Add("port 1\nsave 1 1\nrequirepass 'a\"'\nclient-output-buffer-limit pubsub 1 2 3\nmaxmemory 1k")
	f.Fuzz(func(t *testing.T, text string) {
		first, err := load(map[string]string{"c": text}, "c")
		if err != nil {
			return
		}
		second, err := load(map[string]string{"c": first.Settings.Rewrite("")}, "c")
		if err != nil {
			t.Fatal(err)
		}
		for _, name := range config.Names() {
			if a, b := strings.Fields(first.Settings.Get(name)), strings.Fields(second.Settings.Get(name)); !slices.Equal(a, b) {
				t.Fatalf("%s was %q and became %q", name, a, b)
			}
		}
	})
}

func TestTheDialectMayComeAfterItsSettings(t *testing.T) {
	files := map[string]string{"c": "primaryauth pw\nrepl-backlog-size 1mb\n"}
	if _, err := load(files, "c"); err == nil || !strings.Contains(err.Error(), "line 1") || !strings.Contains(err.Error(), "valkey-8 has it") {
		t.Errorf("in the default dialect: %v", err)
	}
	loaded, err := load(files, "c", "--dialect", "valkey-8")
	if err != nil {
		t.Fatal(err)
	}
	if got, want := loaded.Settings.Rewrite(""), "dialect valkey-8\nmasterauth pw\nrepl-backlog-size 1048576\n"; got != want {
		t.Errorf("it is written as\n%s", got)
	}
}

func TestNamesAndDefaultsAreThoseOfRedis(t *testing.T) {
	for _, d := range dialect.All() {
		t.Run(d.String(), func(t *testing.T) { compareDefaults(t, d) })
	}
}

func compareDefaults(t *testing.T, d dialect.Dialect) {
	defaults := config.DefaultIn(d)
	theirs := testenv.Dial(t, testenv.Real(t, d).Addr).Must("CONFIG", "GET", "*").Strings()
	setByTheTest := []string{"port", "dir", "save", "repl-diskless-sync-delay", "pidfile"}
	var names []string
	for pair := range slices.Chunk(theirs, 2) {
		names = append(names, pair[0])
		if got := defaults.Get(pair[0]); got != pair[1] && !slices.Contains(setByTheTest, pair[0]) {
			t.Errorf("%s is %q, and in Redis %q", pair[0], got, pair[1])
		}
	}
	listed := slices.DeleteFunc(defaults.Names(), func(name string) bool {
		setting, _ := config.Describe(name)
		// Valkey has hidden this one since.
		return setting.Hidden || d == dialect.Valkey8 && name == "aof-disable-auto-gc"
	})
	for _, name := range slices.Concat(names, listed) {
		if slices.Contains(names, name) != slices.Contains(listed, name) {
			t.Errorf("%s: we list it: %v", name, slices.Contains(listed, name))
		}
	}
}
