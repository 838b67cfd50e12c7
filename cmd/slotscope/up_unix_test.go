//go:build unix

package main

import (
	"bufio"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

// upUntilReady starts "up", and then closes its output as "| head" would.
func upUntilReady(t *testing.T, args ...string) (up *exec.Cmd, port string) {
	t.Helper()
	up = exec.CommandContext(t.Context(), "slotscope", append([]string{"up", "--port", "0", "--masters", "1", "--replicas", "1"}, args...)...)
	up.Stderr = t.Output()
	pipe, _ := up.StdoutPipe()
	if err := up.Start(); err != nil {
		t.Fatal(err)
	}
	for lines := bufio.NewScanner(pipe); port == "" && lines.Scan(); {
		if _, rest, found := strings.Cut(lines.Text(), "redis-cli -c -p "); found {
			port = strings.Fields(rest)[0]
		}
	}
	_ = pipe.Close()
	return up, port
}

func TestUpOutlivesItsOutput(t *testing.T) {
	t.Parallel()
	up, port := upUntilReady(t)
	for _, statement := range []string{"kill n2", "restart n2", "wait until synced"} {
		if out, code := slotscope(t, "ctl", "--port", port, statement); code != 0 {
			t.Errorf("%s: %s", statement, out)
		}
	}

	// Standard input is read as a file is.
	for input, want := range map[string]string{"\xff\xfeP\x00I\x00N\x00G\x00\r\x00\n\x00": "PONG", "GET \xb6\xa9\xb5\xa5\n": "line 1 is not UTF-8 (it looks like GBK)"} {
		cli := exec.CommandContext(t.Context(), "slotscope", "cli", "-p", port)
		cli.Stdin = strings.NewReader(input)
		if out, err := cli.CombinedOutput(); err != nil || !strings.Contains(string(out), want) {
			t.Errorf("cli given %q prints %q, %v", input, out, err)
		}
	}
	_ = up.Process.Signal(os.Interrupt)
	if err := up.Wait(); err != nil {
		t.Errorf("it ends with %v", err)
	}
}

func TestCommentaryNeverWaitsForItsReader(t *testing.T) {
	r, w, err := os.Pipe()
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _, _ = r.Close(), w.Close() }()
	story := newCommentary(w)
	defer close(story)
	for range 100_000 {
		_, _ = story.Write([]byte("far more than a pipe holds\n"))
	}
	if first, err := bufio.NewReader(r).ReadString('\n'); first != "far more than a pipe holds\n" {
		t.Errorf("the reader gets %q, %v", first, err)
	}
}

// eventually polls, since another process is doing the work.
func eventually(t *testing.T, what string, reached func() bool) {
	t.Helper()
	for deadline := time.Now().Add(time.Minute); !reached(); time.Sleep(20 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatal("never true:", what)
		}
	}
}

func TestServersDieWithUpEvenAfterKillNine(t *testing.T) {
	t.Parallel()
	// The server is the child of a wrapper, which is frozen when the end comes.
	dir := t.TempDir()
	wrapper := filepath.Join(dir, "wrapper")
	if err := os.WriteFile(wrapper, []byte("#!/bin/sh\nslotscope server \"$@\"\nexit $?\n"), 0o700); err != nil {
		t.Fatal(err)
	}
	up, port := upUntilReady(t, "--server", wrapper, "--dir", filepath.Join(dir, "nodes"))
	listens := func() bool {
		conn, err := net.Dial("tcp", "127.0.0.1:"+port)
		return err == nil && conn.Close() == nil
	}
	if out, code := slotscope(t, "ctl", "--port", port, "freeze n1"); code != 0 || !listens() {
		t.Fatal(out)
	}
	_ = up.Process.Kill()
	_ = up.Wait()
	eventually(t, "the port is free", func() bool { return !listens() })
}

func TestTheFirstCtrlCStopsALongStatement(t *testing.T) {
	t.Parallel()
	interrupt := func(command *exec.Cmd, started func() bool) {
		t.Helper()
		var stderr strings.Builder
		command.Stderr = &stderr
		if err := command.Start(); err != nil {
			t.Fatal(err)
		}
		eventually(t, "it has started", started)
		_ = command.Process.Signal(os.Interrupt)
		if _ = command.Wait(); command.ProcessState.ExitCode() != exitFailed || !strings.Contains(stderr.String(), "slotscope: interrupted") {
			t.Errorf("%s ends with %v and %q", command, command.ProcessState, &stderr)
		}
	}
	run := exec.CommandContext(t.Context(), "slotscope", "run", "-")
	run.Stdin = strings.NewReader("cluster\nwait 1000h")
	pipe, _ := run.StdoutPipe()
	lines := bufio.NewScanner(pipe)
	interrupt(run, func() bool { return !lines.Scan() || strings.HasSuffix(lines.Text(), "wait 1000h") })

	up, port := upUntilReady(t)
	defer func() {
		_ = up.Process.Signal(os.Interrupt)
		_ = up.Wait()
	}()
	interrupt(exec.CommandContext(t.Context(), "slotscope", "ctl", "--port", port, "fill 1000000"), func() bool {
		out, _ := slotscope(t, "cli", "-p", port, "EXISTS", "key:1")
		return out == "1\n"
	})
	// This waits its turn behind the fill.
	if out, _ := slotscope(t, "ctl", "--port", port, "EXISTS key:1000000"); !strings.Contains(out, "(integer) 0") {
		t.Errorf("the fill went on: %s", out)
	}
}
