// Package testenv gives tests real programs to talk to, on loopback.
package testenv

import (
	"os"
	"os/exec"
	"testing"
	"time"

	"github.com/slotscope/slotscope/engine/internal/ports"
)

// patience is long enough for a busy machine. No test waits this long and passes.
const patience = 60 * time.Second

// Program returns the path of a program that the test needs.
func Program(t testing.TB, name string) string {
	t.Helper()
	path, err := exec.LookPath(name)
	if err != nil {
		Missing(t, name)
	}
	return path
}

// Missing skips a test for want of something, or fails it when CI=true.
func Missing(t testing.TB, what string) {
	t.Helper()
	if os.Getenv("CI") == "true" {
		t.Fatalf("needs %s, which is not installed", what)
	}
	t.Skipf("needs %s, which is not installed", what)
}

// Thorough is true under "make valkey", which runs against Valkey all that a quick run only samples.
func Thorough() bool { return os.Getenv("SLOTSCOPE_THOROUGH") != "" }

// Ports reserves n consecutive ports, and their bus ports, for the test.
func Ports(t testing.TB, n int) (first int) {
	t.Helper()
	first, release, err := ports.Reserve(n)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(release)
	return first
}

// Eventually waits until check returns nil, and fails with its last error.
func Eventually(t testing.TB, check func() error) {
	t.Helper()
	deadline := time.Now().Add(patience)
	for err := check(); err != nil; err = check() {
		if time.Now().After(deadline) {
			t.Fatalf("after %v: %v", patience, err)
		}
		time.Sleep(20 * time.Millisecond)
	}
}
