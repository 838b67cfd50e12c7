package main

import (
	"bufio"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/rogpeppe/go-internal/testscript"
	"github.com/spf13/cobra"
)

// The test binary is also slotscope, on the PATH of the tests.
func TestMain(m *testing.M) { testscript.Main(m, map[string]func(){"slotscope": main}) }

func TestCommandLine(t *testing.T) {
	testscript.Run(t, testscript.Params{Dir: "testdata", Cmds: map[string]func(*testscript.TestScript, bool, []string){
		// exits CODE ARGS... runs slotscope, which has to end with that code.
		"exits": func(ts *testscript.TestScript, _ bool, args []string) {
			if err := ts.Exec("slotscope", args[1:]...); fmt.Sprint(err) != "exit status "+args[0] {
				ts.Fatalf("it ended with %v", err)
			}
		},
	}})
}

func TestEveryCommandHasAnExample(t *testing.T) {
	var check func([]*cobra.Command)
	check = func(commands []*cobra.Command) {
		for _, command := range commands {
			if command.Short == "" || !strings.Contains(command.Example, "slotscope") {
				t.Errorf("%s has no summary or no example", command.Name())
			}
			check(command.Commands())
		}
	}
	check(append(subcommands(), rootCommand()))
}

func slotscope(t testing.TB, args ...string) (out string, code int) {
	t.Helper()
	command := exec.CommandContext(t.Context(), "slotscope", args...)
	text, _ := command.CombinedOutput()
	return string(text), command.ProcessState.ExitCode()
}

// startUp returns the port of n1, and the way to press Ctrl-C.
func startUp(t testing.TB, args ...string) (port string, stop func()) {
	t.Helper()
	command := exec.CommandContext(t.Context(), "slotscope", append([]string{"up", "--port", "0", "--node-timeout", "1s"}, args...)...)
	command.Stderr = t.Output()
	pipe, _ := command.StdoutPipe()
	if err := command.Start(); err != nil {
		t.Fatal(err)
	}
	for lines := bufio.NewScanner(pipe); port == "" && lines.Scan(); {
		if _, rest, found := strings.Cut(lines.Text(), "redis-cli -c -p "); found {
			port = strings.Fields(rest)[0]
		}
	}
	go func() { _, _ = io.Copy(io.Discard, pipe) }()
	return port, func() {
		_ = command.Process.Signal(os.Interrupt)
		if err := command.Wait(); err != nil {
			t.Errorf("Ctrl-C gives %v", err)
		}
	}
}

func TestUpCtlAndTheToolsWorkTogether(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	port, stop := startUp(t, "--dir", dir)
	expect := func(code int, text string, args ...string) {
		t.Helper()
		if out, got := slotscope(t, args...); got != code || !strings.Contains(out, text) {
			t.Fatalf("%s exits %d, and prints\n%s", args, got, out)
		}
	}
	expect(0, "OK", "cli", "-c", "-p", port, "SET", "a", "kept")
	expect(1, "MOVED", "cli", "-p", port, "GET", "a")
	expect(1, "port "+port+" is in use by another program\nStop that program, or choose other ports", "up", "--port", port)
	expect(1, "the plan was not accepted", "cluster", "reshard", port, "--count", "10", "--to", "127.0.0.1:"+port)
	expect(0, "10 slots and 0 keys moved", "cluster", "reshard", port, "--count", "10", "--to", "127.0.0.1:"+port, "--yes")
	expect(0, "", "ctl", "--port", port, "wait until healthy and synced")
	expect(0, "No problem found in 6 nodes", "doctor", port)
	expect(0, "n3 killed", "ctl", "--port", port, "kill", "n3")
	expect(2, `did you mean "kill"`, "ctl", "--port", port, "kil n3")
	expect(0, "n6 promoted", "ctl", "--port", port, "wait until n6 role master")
	expect(1, "not true: n3 is killed", "ctl", "--port", port, "expect healthy")
	expect(1, `"kind":"failed-node"`, "doctor", port, "--json")
	stop()
	expect(1, `you have no "slotscope up" running`, "ctl", "--port", port, "status")

	again, stop := startUp(t, "--dir", dir)
	defer stop()
	expect(0, "", "ctl", "--port", again, "wait until healthy and n3 follows n6")
	expect(0, "kept", "cli", "-c", "-p", port, "GET", "a")
}

// need skips a test unless a command works, or fails it when CI=true.
func need(t *testing.T, words ...string) {
	t.Helper()
	if err := exec.Command(words[0], words[1:]...).Run(); err != nil && os.Getenv("CI") == "true" {
		t.Fatal(words, err)
	} else if err != nil {
		t.Skip("needs", words)
	}
}

func TestInTmux(t *testing.T) {
	t.Parallel()
	need(t, "tmux", "-V")
	dir := t.TempDir()
	tmux := func(args ...string) string {
		out, _ := exec.Command("tmux", append([]string{"-u", "-f", os.DevNull, "-S", filepath.Join(dir, "s")}, args...)...).CombinedOutput()
		return string(out)
	}
	await := func(pattern string, args ...string) {
		t.Helper()
		if len(args) == 0 {
			args = []string{"capture-pane", "-p"}
		}
		for deadline := time.Now().Add(time.Minute); !regexp.MustCompile(pattern).MatchString(tmux(args...)); time.Sleep(50 * time.Millisecond) {
			if time.Now().After(deadline) {
				t.Fatalf("no %q in\n%s", pattern, tmux(args...))
			}
		}
	}
	tmux("new-session", "-d", "-x", "80", "-y", "24", "export XDG_CONFIG_HOME="+dir+" LANG=C.UTF-8; slotscope; slotscope up --tui --port 0 --node-timeout 1s; echo ended $?; sleep 100")
	defer tmux("kill-server")
	await("kill a master")
	tmux("send-keys", "P", "k")
	await("n1 killed")
	tmux("resize-window", "-x", "200", "-y", "55")
	await("n4 master(?s:.*)n4 promoted")
	tmux("send-keys", "[", "[", "[", "[", "[", "[")
	await(" OK .*paused")
	tmux("send-keys", "Space")
	await("n4 promoted")

	tmux("send-keys", "q")
	await("real time · n1")
	port := regexp.MustCompile(`127\.0\.0\.1:(\d+)`).FindStringSubmatch(tmux("capture-pane", "-p"))[1]
	slotscope(t, "cli", "-c", "-p", port, "SET", "a", "1")
	await("1 ok 1 redirected")
	tmux("send-keys", "C-c")
	await("ended 0")
	await("^010", "display", "-p", "#{alternate_on}#{cursor_flag}#{mouse_any_flag}")
}

// BenchmarkUp times the start of the process, up to the reply to a first write.
func BenchmarkUp(b *testing.B) {
	var resident float64
	for b.Loop() {
		port, stop := startUp(b)
		if out, _ := slotscope(b, "cli", "-c", "-p", port, "SET", "a", "1"); !strings.Contains(out, "OK") {
			b.Fatal(out)
		}
		b.StopTimer()
		// The six nodes share one process.
		info, _ := slotscope(b, "cli", "-p", port, "INFO", "memory")
		if _, err := fmt.Sscan(info[strings.Index(info, "used_memory_rss:")+len("used_memory_rss:"):], &resident); err != nil {
			b.Fatal(info)
		}
		stop()
		b.StartTimer()
	}
	b.ReportMetric(resident/(1<<20), "MiB")
}
