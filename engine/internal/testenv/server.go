package testenv

import (
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/slotscope/slotscope/engine/internal/dialect"
	"github.com/slotscope/slotscope/engine/internal/host"
)

// Server is a server process that the test started and that ends with it.
type Server struct {
	Addr host.Addr
	Dir  string

	t       testing.TB
	command []string
	process *exec.Cmd
	// family reaches its end when the process and all that it forked have gone.
	family *os.File
}

// Redis starts a real redis-server with these arguments added.
func Redis(t testing.TB, args ...string) *Server {
	t.Helper()
	return Real(t, dialect.Redis70, args...)
}

// Valkey starts a real valkey-server with these arguments added.
func Valkey(t testing.TB, args ...string) *Server {
	t.Helper()
	return Real(t, dialect.Valkey8, args...)
}

// Real starts the real server that a dialect follows.
func Real(t testing.TB, d dialect.Dialect, args ...string) *Server {
	t.Helper()
	return Start(t, []string{ProgramOf(t, d, "server")}, args...)
}

// ProgramOf returns the path of a dialect's "server", "cli" or other tool.
func ProgramOf(t testing.TB, d dialect.Dialect, tool string) string {
	t.Helper()
	return Program(t, strings.ToLower(d.Release().Product)+"-"+tool)
}

// Start runs a program that takes redis-server's arguments, on a free port and
// in a folder of its own, and waits until it answers.
func Start(t testing.TB, program []string, args ...string) *Server {
	t.Helper()
	s := &Server{Addr: host.Addr{IP: host.Loopback, Port: Ports(t, 1)}, Dir: t.TempDir(), t: t}
	s.command = slices.Concat(program, []string{
		"--bind", host.Loopback, "--port", strconv.Itoa(s.Addr.Port), "--dir", s.Dir,
		"--save", "", "--repl-diskless-sync-delay", "0",
	}, args)
	t.Cleanup(func() {
		s.Kill()
		if t.Failed() {
			log := s.Log()
			t.Logf("end of the log of %s:\n%s", s.Addr, log[max(0, len(log)-1200):])
		}
	})
	s.Restart()
	return s
}

// Kill is kill -9. It returns once the process is gone.
func (s *Server) Kill() {
	if s.process != nil {
		_ = s.process.Process.Kill()
		_ = s.process.Wait()
		s.process = nil
		// A child that Redis forked to save would go on writing in the folder.
		_ = s.family.SetReadDeadline(time.Now().Add(5 * time.Second))
		_, _ = io.Copy(io.Discard, s.family)
		_ = s.family.Close()
	}
}

// Restart starts the process again on the same port and files.
func (s *Server) Restart() {
	s.t.Helper()
	s.Kill()
	log, err := os.OpenFile(s.logPath(), os.O_CREATE|os.O_WRONLY|os.O_APPEND, 0o600)
	if err != nil {
		s.t.Fatal(err)
	}
	defer func() { _ = log.Close() }()
	process := exec.Command(s.command[0], s.command[1:]...)
	family, inherited, err := os.Pipe()
	if err != nil {
		s.t.Fatal(err)
	}
	defer func() { _ = inherited.Close() }()
	process.Stdout, process.Stderr, process.ExtraFiles = log, log, []*os.File{inherited}
	if err := process.Start(); err != nil {
		s.t.Fatal(err)
	}
	s.process, s.family = process, family
	Eventually(s.t, func() error {
		reply, err := Ask(s.Addr, "PING")
		if err == nil && strings.HasPrefix(reply.Str, "LOADING") {
			// Redis answers before it has read its files.
			return reply.Err()
		}
		return err
	})
}

// Log returns what the process has printed.
func (s *Server) Log() string {
	log, _ := os.ReadFile(s.logPath())
	return string(log)
}

func (s *Server) logPath() string { return filepath.Join(s.Dir, "server.log") }
