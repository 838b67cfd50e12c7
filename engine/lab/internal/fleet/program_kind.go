//go:build !js

package fleet

import (
	"context"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/slotscope/slotscope/engine/internal/dialect"
	"github.com/slotscope/slotscope/engine/internal/live"
	"github.com/slotscope/slotscope/engine/lab/internal/syntax"
)

// otherServer is a program to run for each node.
type otherServer struct {
	path string
	// release is zero unless the program says that it is Redis or Valkey.
	release dialect.Release
}

var (
	versionLine  = regexp.MustCompile(`^(Redis|Valkey) server v=([\d.]+)`)
	takeDialects = []string{"cluster", "nodes", "topology", "replication", "sentinel", "add", "restart", "config"}
	namedDialect = regexp.MustCompile(`(?i)\s(?:dialect=([\w.-]+)|([\w.-]+)=)`)
)

func findServer(name string) (*otherServer, error) {
	path, err := exec.LookPath(name)
	if err == nil {
		path, err = filepath.Abs(path)
	}
	if err != nil {
		return nil, syntax.Mistakef("cannot find the program %q; install it, or give its path", name)
	}
	const patience = 10 * time.Second
	ctx, cancel := context.WithTimeout(context.Background(), patience)
	defer cancel()
	ask := exec.CommandContext(ctx, path, "--version")
	ask.WaitDelay = time.Second
	said, _ := ask.Output()
	s := &otherServer{path: path}
	if match := versionLine.FindStringSubmatch(string(said)); match != nil {
		s.release = dialect.Release{Product: match[1], Version: match[2]}
	}
	return s, nil
}

func (s *otherServer) known() bool { return s.release != dialect.Release{} }

// refuseDialect lets a real server be given only the dialect that it has.
func (s *otherServer) refuseDialect(name string) error {
	if !s.known() || strings.EqualFold(name, s.release.Dialect().String()) {
		return nil
	}
	return syntax.Unsupportedf("%s is %s, so it cannot be given the dialect %s; that needs Slotscope's own nodes", filepath.Base(s.path), s.release.String(), name)
}

// withDialect adds the server's own, which decides what settings it can be given.
func (s *otherServer) withDialect(changes []syntax.Setting) ([]syntax.Setting, error) {
	for _, change := range changes {
		if err := s.refuseDialect(change.Value); change.Name == "dialect" && err != nil {
			return nil, err
		}
	}
	if s.known() {
		changes = append(changes, syntax.Setting{Name: "dialect", Value: s.release.Dialect().String()})
	}
	return changes, nil
}

// useProgram makes each node another program, which needs real files.
func (b *Backend) useProgram(server *otherServer, dir string) (_ string, err error) {
	if dir == "" {
		if dir, err = os.MkdirTemp("", "slotscope-"); err != nil {
			return "", err
		}
		b.releases = append(b.releases, func() { _ = os.RemoveAll(dir) })
	}
	b.polled, b.launch = true, func(f *Fleet, m *Member) (instance, error) { return launchProgram(f, m, server) }
	b.refuse = func(s Order) error {
		if slices.Contains([]string{"partition", "cut", "block", "latency", "bandwidth"}, s.Verb) || s.Verb == "freeze" && !live.CanPause {
			return syntax.Unsupportedf("%s needs Slotscope's own nodes: it cannot be applied to %s from outside", s.Verb, filepath.Base(server.path))
		}
		for _, match := range namedDialect.FindAllStringSubmatch(s.Text, -1) {
			name := strings.ToLower(match[1] + match[2])
			if err := server.refuseDialect(name); err != nil && slices.Contains(dialect.Names(), name) && slices.Contains(takeDialects, s.Verb) {
				return err
			}
		}
		return nil
	}
	return dir, nil
}
