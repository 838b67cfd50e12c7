// Package server runs one node on real sockets and files, as redis-server does.
package server

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"strconv"
	"strings"

	"github.com/slotscope/slotscope/engine/internal/config"
	"github.com/slotscope/slotscope/engine/internal/event"
	"github.com/slotscope/slotscope/engine/internal/live"
	"github.com/slotscope/slotscope/engine/internal/node"
)

// Server is a node that has been configured.
type Server struct {
	loaded config.Loaded
}

// New reads redis-server's arguments: a config file, then "--name value" pairs,
// and "--sentinel" anywhere.
func New(args []string) (*Server, error) {
	loaded, err := config.Load(args, os.ReadFile)
	if err != nil {
		return nil, err
	}
	s := loaded.Settings
	if loaded.File != "" {
		if s.File, err = filepath.Abs(loaded.File); err != nil {
			return nil, err
		}
	}
	if loaded.Sentinel && s.File == "" {
		return nil, errors.New("a sentinel needs a config file, in which it keeps its state: slotscope server sentinel.conf --sentinel")
	}
	if loaded.Sentinel {
		s.SentinelFile = s.File
	}
	if s.Dir, err = filepath.Abs(s.Dir); err != nil {
		return nil, err
	}
	if info, err := os.Stat(s.Dir); err != nil || !info.IsDir() {
		return nil, fmt.Errorf("dir: there is no folder %s", s.Dir)
	}
	if err := node.CheckUsers(s); err != nil {
		return nil, err
	}
	return &Server{loaded}, nil
}

// Daemonize reports whether the settings ask for the server to run in the background.
func (s *Server) Daemonize() bool { return s.loaded.Settings.Daemonize }

// TuneProcess sets the Go runtime up for a process that is one node and nothing
// else: one thread, as a node has no use for more, and a tight heap. GOMAXPROCS
// and GOGC in the environment are respected.
func TuneProcess() {
	if os.Getenv("GOMAXPROCS") == "" {
		runtime.GOMAXPROCS(1)
	}
	if os.Getenv("GOGC") == "" {
		debug.SetGCPercent(30)
	}
}

// Run serves until SHUTDOWN, or until the context ends, which acts as SHUTDOWN
// does. It logs to out unless a logfile is set, and calls ready once it listens.
func (s *Server) Run(ctx context.Context, out io.Writer, ready func()) error {
	settings := s.loaded.Settings.Clone()
	log, err := openLog(settings, out)
	if err != nil {
		return err
	}
	defer log.close()
	for _, warning := range s.loaded.Warnings {
		log.print(true, warning)
	}
	if len(s.loaded.NoEffect) > 0 {
		log.print(true, "these settings are accepted, and have no effect in Slotscope: "+strings.Join(s.loaded.NoEffect, ", "))
	}
	if settings.Cluster.Enabled {
		release, err := live.Lock(inDir(settings, settings.Cluster.ConfigFile+".lock"))
		if err != nil {
			return fmt.Errorf("%s: %w; give each node its own dir or cluster-config-file", inDir(settings, settings.Cluster.ConfigFile), err)
		}
		defer release()
	}
	disk, err := live.NewDisk(settings.Dir)
	if err != nil {
		return err
	}
	world, exited := live.New(live.Options{Bind: settings.Bind}), make(chan error, 1)
	world.Lock()
	process := world.Spawn("server", disk, func(err error) { exited <- err })
	n, err := node.Start(process, node.Options{Settings: settings, Events: event.Reporter{Sink: log, Self: "this node"}, ChangeDir: disk.ChangeDir})
	if err == nil {
		defer writePID(settings, log)()
		log.print(false, fmt.Sprintf("Ready to accept connections on port %d (Slotscope, speaking %v)", settings.Port, settings.Dialect.Release()))
	} else {
		exited <- err
	}
	world.Unlock()
	if err == nil {
		ready()
	}
	defer func() {
		world.Lock()
		defer world.Unlock()
		world.Close()
	}()
	select {
	case err = <-exited:
		return err
	case <-ctx.Done():
	}
	world.Lock()
	if n != nil {
		n.Terminate(func(err error) { log.print(true, "not stopping, so that no data is lost: "+err.Error()) })
	}
	world.Unlock()
	return <-exited
}

func inDir(settings *config.Settings, name string) string {
	if filepath.IsAbs(name) {
		return name
	}
	return filepath.Join(settings.Dir, name)
}

// writePID only warns when it fails, as Redis does.
func writePID(settings *config.Settings, log *logger) (remove func()) {
	if settings.PidFile == "" {
		return func() {}
	}
	path := inDir(settings, settings.PidFile)
	if err := os.WriteFile(path, []byte(strconv.Itoa(os.Getpid())+"\n"), 0o644); err != nil {
		log.print(true, "cannot write the pidfile: "+err.Error())
	}
	return func() { _ = os.Remove(path) }
}
