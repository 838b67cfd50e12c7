//go:build !js

// Package released has no code. Its testdata was written by the released
// commit, 025cadd, and must open whole for ever: add to it, and never rewrite it.
package released

import (
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/slotscope/slotscope/engine/internal/testenv"
	"github.com/slotscope/slotscope/engine/lab"
	"github.com/slotscope/slotscope/lessons"
)

func read(t *testing.T, path string) []byte {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return data
}

// savedPort matches the ports that the folders were written with: those of
// nodes from 13451 or 13461, and those of buses and sentinels 10000 higher.
var savedPort = regexp.MustCompile(`\b[12]34[56]\d\b`)

// reopen starts a copy of a folder of `up --dir`, moved to free ports.
func reopen(t *testing.T, name string) *lab.Lab {
	dir, first := t.TempDir(), testenv.Ports(t, 6)
	err := os.CopyFS(dir, os.DirFS("testdata/"+name))
	if err == nil {
		err = filepath.WalkDir(dir, func(path string, _ fs.DirEntry, err error) error {
			if ext := filepath.Ext(path); err != nil || ext != ".conf" && ext != ".json" {
				return err
			}
			return os.WriteFile(path, savedPort.ReplaceAllFunc(read(t, path), func(port []byte) []byte {
				return []byte(strconv.Itoa(first + int(port[0]-'1')*10000 + int(port[4]-'1')))
			}), 0o600)
		})
	}
	if err != nil {
		t.Fatal(err)
	}
	l, err := lab.OpenLocal(&lab.Scenario{}, lab.Options{}, lab.LocalOptions{Dir: dir})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(l.Close)
	if err := l.Finish(t.Context()); err != nil {
		t.Fatal(err)
	}
	return l
}

// do carries out a statement, whose reply must match the pattern want.
func do(t *testing.T, l *lab.Lab, statement, want string) {
	t.Helper()
	events, err := l.Do(t.Context(), statement)
	var reply string
	for _, e := range events {
		if e.Kind == "reply" {
			reply = strings.Join(strings.Fields(e.Text), " ")
		}
	}
	if err != nil || !regexp.MustCompile(want).MatchString(reply) {
		t.Errorf("%s: got %q and %v, want %s", statement, reply, err, want)
	}
}

func TestAClustersFolder(t *testing.T) {
	t.Parallel()
	l := reopen(t, "cluster")
	do(t, l, "wait until healthy and synced and n4 follows n1 and n5 follows n2 and n6 follows n3", "")
	// n1's keys are in an append-only file, n3's in a snapshot, and n2's in a rewritten file and its tail.
	for node, tag := range map[string]string{"n1": "{b}", "n2": "{c}", "n3": "{a}"} {
		id := regexp.MustCompile(`(\w{40}) \S+ myself`).FindSubmatch(read(t, "testdata/cluster/"+node+"/nodes.conf"))[1]
		for command, want := range map[string]string{
			"CLUSTER MYID": string(id), "CLUSTER INFO": "cluster_current_epoch:6", "DBSIZE": " 6$",
			"GET {}text": `"héllo 名"`, "LRANGE {}list 0 -1": `"w" 2. "x" 3. "y" 4. "z"$`, "HGET {}hash f": `"v"`,
			"SMEMBERS {}set": `"1" 2. "2"$`, "ZSCORE {}zset m": `"1\.5"`, "EXPIRETIME {}dated": " 7258118400$",
		} {
			do(t, l, node+"> "+strings.Replace(command, "{}", tag, 1), want)
		}
	}
}

func TestASentinelFolderAfterAFailover(t *testing.T) {
	t.Parallel()
	l := reopen(t, "sentinel")
	do(t, l, "wait until n1 follows n2 and synced", "")
	do(t, l, "n1> GET kept", `"yes"`)
	do(t, l, "s1> SENTINEL MYID", "c0d3a3e50367240214f34d50bc73c60a6642d1ef")
	for field, value := range map[string]string{"config-epoch": "1", "quorum": "2", "num-other-sentinels": "2", "failover-timeout": "10000"} {
		do(t, l, "s1> SENTINEL MASTER mymaster", `"`+field+`" \d+. "`+value+`"`)
	}
}

func TestAShareLink(t *testing.T) {
	scenario, at, err := lab.ParseLink(string(read(t, "testdata/link.txt")))
	if err != nil || at != 1500*time.Millisecond || !strings.Contains(scenario.String(), "seed 7\n") {
		t.Fatalf("%v at %v: %v", scenario, at, err)
	}
	l := lab.Open(scenario, lab.Options{})
	defer l.Close()
	if err := l.Finish(t.Context()); err != nil {
		t.Fatal(err)
	}
	do(t, l, "n4> GET {b}text", `"名"`)
}

func TestLessonProgress(t *testing.T) {
	progress, err := lessons.ParseProgress(read(t, "testdata/progress.json"))
	if err != nil || !slices.Equal(progress.Finished, []string{"crossslot", "moved"}) {
		t.Errorf("%v, %v", progress, err)
	}
}
