//go:build unix

package main

import (
	"bufio"
	"encoding/json"
	"fmt"
	"io"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"strings"
	"syscall"
	"testing"
)

func small(args ...string) []string {
	return append([]string{"up", "--port", "0", "--masters", "2", "--replicas", "0"}, args...)
}

func answers(addr string) bool {
	conn, err := net.Dial("tcp", addr)
	return err == nil && conn.Close() == nil
}

func TestUpRunsACommandAndLeavesNothing(t *testing.T) {
	t.Parallel()
	// Whatever is left running holds the output open, and the test would not end.
	script := `sleep 1000 & `
	if runtime.GOOS == "linux" {
		script += `setsid sleep 1000 & `
	}
	up := exec.CommandContext(t.Context(), "slotscope", small("--", "sh", "-c", script+`cat; echo $SLOTSCOPE_ADDRS; slotscope ctl SET a 1; exit 7`)...)
	up.Stdin = strings.NewReader("typed\n")
	out, _ := up.Output()
	lines := strings.Fields(string(out))
	if up.ProcessState.ExitCode() != 7 || len(lines) != 3 || lines[0] != "typed" || lines[2] != "OK" {
		t.Fatalf("it ends with %v, and prints %q", up.ProcessState, out)
	}
	if addrs := strings.Split(lines[1], ","); len(addrs) != 2 || answers(addrs[0]) {
		t.Errorf("the addresses were %v, or one still answers", addrs)
	}
}

func TestUpPassesSignalsOn(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		signal syscall.Signal
		code   int
		prints string
	}{{syscall.SIGINT, 5, "PONG\n"}, {syscall.SIGTERM, 143, ""}, {syscall.SIGKILL, -1, ""}} {
		// The first PING also gives up the moment that it needs to tie the command to its own life.
		up := exec.CommandContext(t.Context(), "slotscope", small("--", "sh", "-c", `trap 'slotscope ctl PING; exit 5' INT; slotscope ctl PING; for i in $(seq 600); do sleep 0.1; done; echo survived`)...)
		pipe, _ := up.StdoutPipe()
		if err := up.Start(); err != nil {
			t.Fatal(err)
		}
		out := bufio.NewReader(pipe)
		_, _ = out.ReadString('\n')
		_ = up.Process.Signal(c.signal)
		rest, _ := io.ReadAll(out)
		if _ = up.Wait(); up.ProcessState.ExitCode() != c.code || string(rest) != c.prints {
			t.Errorf("after %v it ends with %v, and prints %q", c.signal, up.ProcessState, rest)
		}
	}
}

func detached(t *testing.T, args ...string) (ready readiness, ctl func(...string) string) {
	t.Helper()
	out, err := exec.CommandContext(t.Context(), "slotscope", append(args, "--detach", "--json")...).Output()
	if err != nil || json.Unmarshal(out, &ready) != nil {
		t.Fatalf("%v: %s", err, out)
	}
	t.Cleanup(func() {
		if t.Failed() {
			_ = syscall.Kill(ready.PID, syscall.SIGTERM)
		}
	})
	return ready, func(words ...string) string {
		t.Helper()
		out, code := slotscope(t, append([]string{"ctl", "--port", fmt.Sprint(ready.Port)}, words...)...)
		if code != 0 {
			t.Fatalf("%s: %s", words, out)
		}
		return out
	}
}

func TestADetachedClusterLastsUntilItIsStopped(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	ready, ctl := detached(t, small("--dir", dir, "--set", "io-threads=4")...)
	if len(ready.Addrs) != 2 || len(ready.Warnings) != 1 || !strings.Contains(ready.Warnings[0], "io-threads is accepted, and has no effect") {
		t.Errorf("it says %+v", ready)
	}
	ctl("SET b kept")
	ctl("kill n2")
	var status readiness
	if out := ctl("--json", "status"); json.Unmarshal([]byte(out), &status) != nil || status.Nodes[0].Keys != 1 || status.Nodes[1].State != "killed" {
		t.Errorf("the status is %s", out)
	}
	if ctl("stop"); answers(ready.Addrs[0]) {
		t.Error("it still answers")
	}

	// A ctl that comes first waits for its up.
	early := exec.CommandContext(t.Context(), "slotscope", "ctl", "--port", fmt.Sprint(ready.Port), "GET b")
	got := make(chan []byte)
	go func() {
		out, _ := early.CombinedOutput()
		got <- out
	}()
	_, ctl = detached(t, "up", "--dir", dir, "--port", fmt.Sprint(ready.Port))
	if out := <-got; !strings.Contains(string(out), "kept") {
		t.Errorf("the early ctl prints %s", out)
	}
	ctl("stop")
	if out, code := slotscope(t, "up", "--detach", "--dir", dir, "--announce", "redis.test"); code != exitUsage || !strings.Contains(out, "know each other at 127.0.0.1") {
		t.Errorf("at another address it exits %d: %s", code, out)
	}
}

func TestClientsAreRedirectedToTheAnnouncedHost(t *testing.T) {
	t.Parallel()
	if listener, err := net.Listen("tcp", "127.0.0.2:0"); err != nil || listener.Close() != nil {
		t.Skip("this machine has no 127.0.0.2")
	}
	// The name is never looked up: the nodes know that it means them.
	for host, args := range map[string][]string{"127.0.0.2": nil, "redis.test": {"--announce", "redis.test"}} {
		args = append(args, "--bind", "127.0.0.2", "--password", "secret")
		t.Run("cluster at "+host, func(t *testing.T) {
			t.Parallel()
			ready, ctl := detached(t, small(args...)...)
			if out := ctl("n1> GET a"); !strings.Contains(out, fmt.Sprintf("MOVED 15495 %s:%d", host, ready.Port+1)) || ready.Addrs[0] != fmt.Sprint(host, ":", ready.Port) {
				t.Errorf("clients are given %v, and told %s", ready.Addrs, out)
			}
			if answers(fmt.Sprint("127.0.0.1:", ready.Port)) || !answers(fmt.Sprint("127.0.0.2:", ready.Port)) {
				t.Error("it does not listen on 127.0.0.2 alone")
			}
			for _, statement := range []string{"SET a 1", "add replica of n2", "reshard slots 15495 to n1", "wait until healthy and key a on n1", "stop"} {
				ctl(statement)
			}
		})
		t.Run("sentinels at "+host, func(t *testing.T) {
			t.Parallel()
			ready, ctl := detached(t, append([]string{"up", "--port", "0", "--sentinels", "2", "--replicas", "1"}, args...)...)
			ctl("failover n1")
			if out := ctl("s1> SENTINEL GET-MASTER-ADDR-BY-NAME " + ready.MasterName); !strings.Contains(out, host) || !strings.Contains(out, fmt.Sprint(ready.Port+1)) {
				t.Errorf("the master is at %s", out)
			}
			ctl("stop")
		})
	}
}

func TestUpNamesWhatCannotWork(t *testing.T) {
	t.Parallel()
	for says, args := range map[string][]string{
		`cannot find the command "no-such-program"`: {"--", "no-such-program"},
		"cannot run":                     {"--", os.DevNull},
		"a command comes after --":       {"true"},
		"no command follows":             {"--"},
		"cannot be given with --detach":  {"--detach", "--", "true"},
		"listen only on 127.0.0.1":       {"--announce", "127.0.0.2"},
		"cluster-announce-ip=127.0.0.2 ": {"--set", "cluster-announce-ip=127.0.0.2"},
		"type=hostname it would":         {"--set", "preferred-endpoint-type=hostname"},
	} {
		if out, code := slotscope(t, small(args...)...); code != exitUsage || !strings.Contains(out, says) {
			t.Errorf("%s exits %d: %s", args, code, out)
		}
	}
}

func TestTheRecipesInTheDocsWork(t *testing.T) {
	t.Parallel()
	page, _ := os.ReadFile("../../docs/local-cluster.md")
	modules, _ := filepath.Abs("../../web/node_modules")
	recipes := regexp.MustCompile("(?s)```\\w+\n((?:#|//) (\\S+); run: slotscope up -- ([^\n]+).*?)```").FindAllStringSubmatch(string(page), -1)
	if len(recipes) != 3 {
		t.Fatalf("the page has %d recipes", len(recipes))
	}
	for _, recipe := range recipes {
		words := strings.Fields(recipe[3])
		t.Run(words[0], func(t *testing.T) {
			t.Parallel()
			if words[0] == "python3" && exec.Command("python3", "-c", "import redis").Run() != nil {
				words[0] = "/usr/bin/python3"
			}
			need(t, map[string][]string{
				"sh": {"redis-cli", "-v"}, "node": {"node", "-p", fmt.Sprintf("require.resolve(%q)", modules+"/ioredis")}, "python3": {words[0], "-c", "import redis"},
			}[filepath.Base(words[0])]...)
			up := exec.CommandContext(t.Context(), "slotscope", append([]string{"up", "--port", "0", "--"}, words...)...)
			up.Dir, up.Env = t.TempDir(), append(os.Environ(), "NODE_PATH="+modules)
			if err := os.WriteFile(filepath.Join(up.Dir, recipe[2]), []byte(recipe[1]), 0o600); err != nil {
				t.Fatal(err)
			}
			if out, err := up.CombinedOutput(); err != nil || !strings.Contains(string(out), "n5 promoted") {
				t.Errorf("%v: %s", err, out)
			}
		})
	}
}
