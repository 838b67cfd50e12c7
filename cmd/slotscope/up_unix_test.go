//go:build unix

package main

import (
	"bufio"
	"os"
	"os/exec"
	"strings"
	"testing"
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
