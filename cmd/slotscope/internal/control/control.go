// Package control carries lab statements from `ctl` to a running `up`, over a
// Unix socket in a folder that only its user can open.
package control

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/slotscope/slotscope/engine/lab"
	"github.com/slotscope/slotscope/engine/say"
)

const maxStatementBytes = 1 << 20

// progressEvery is how often a statement that lasts is reported on.
const progressEvery = 250 * time.Millisecond

// Answer is what came of a statement. Only "status" has a Status.
type Answer struct {
	Events []lab.Event `json:"events"`
	Status *Status     `json:"status,omitempty"`
}

// Status is the cluster as data.
type Status struct {
	// Addrs are what a client is given.
	Addrs []string `json:"addrs"`
	// MasterName is set if those are sentinels.
	MasterName string     `json:"master_name,omitempty"`
	Shape      string     `json:"shape"`
	Health     string     `json:"health"`
	Nodes      []lab.Node `json:"nodes"`
}

// StatusOf looks at a cluster.
func StatusOf(l *lab.Lab) Status {
	view := l.View("")
	s := Status{Addrs: l.Addrs(), Shape: view.Shape, Health: view.Health, Nodes: view.Nodes}
	if s.Shape == "sentinel" {
		s.MasterName = lab.MasterName
	}
	return s
}

// response is the last message unless it has a Task.
type response struct {
	Task *lab.Task `json:"task,omitempty"`
	Answer
	Error   string `json:"error,omitempty"`
	Mistake bool   `json:"mistake,omitempty"`
}

// socketPath is named after the port of n1. The folder must be the user's own:
// in a shared temporary folder, someone else could have made it first.
func socketPath(port int) (string, error) {
	dir := filepath.Join(os.TempDir(), fmt.Sprint("slotscope-", os.Getuid()))
	if err := os.Mkdir(dir, 0o700); err != nil && !errors.Is(err, os.ErrExist) {
		return "", err
	}
	info, err := os.Lstat(dir)
	if err == nil && (!info.IsDir() || !private(info)) {
		err = fmt.Errorf("%s is not a folder that only you can open; remove it, or set TMPDIR", dir)
	}
	return filepath.Join(dir, fmt.Sprint(port, ".sock")), err
}

// Stop is the one request that is no lab statement.
const Stop = "stop"

// Server is the socket of one `up`. Requests wait until Serve.
type Server struct {
	listener net.Listener
	// stops holds the connections that wait to hear that the cluster has stopped.
	stops chan net.Conn
}

// Listen opens the socket of the cluster on a port. One that does not answer is left over from a crash.
func Listen(port int) (*Server, error) {
	path, err := socketPath(port)
	if err != nil {
		return nil, err
	}
	if conn, err := net.Dial("unix", path); err == nil {
		_ = conn.Close()
		return nil, say.Errorf(`you have another "slotscope up" on port %d, and ctl could not tell the two apart; choose other ports with --port`, port)
	}
	_ = os.Remove(path)
	listener, err := net.Listen("unix", path)
	if err != nil {
		return nil, err
	}
	const mostStops = 16
	return &Server{listener, make(chan net.Conn, mostStops)}, nil
}

// Serve answers requests until Close, and calls stop when it is asked to.
func (s *Server) Serve(l *lab.Lab, stop func()) {
	for conn, err := s.listener.Accept(); err == nil; conn, err = s.listener.Accept() {
		go func() {
			var statement string
			switch err := json.NewDecoder(io.LimitReader(conn, maxStatementBytes)).Decode(&statement); {
			case err != nil:
				_ = conn.Close()
			case is(statement, Stop):
				s.stops <- conn
				stop()
			default:
				answer(l, conn, statement)
			}
		}()
	}
}

func is(statement, word string) bool { return strings.EqualFold(strings.TrimSpace(statement), word) }

// Close is for when the cluster has gone, and tells those who asked for that how it went. s may be nil.
func (s *Server) Close(failure error) {
	if s == nil {
		return
	}
	_ = s.listener.Close()
	for len(s.stops) > 0 {
		conn := <-s.stops
		_ = json.NewEncoder(conn).Encode(respond(Answer{}, failure))
		_ = conn.Close()
	}
}

func respond(a Answer, err error) response {
	r := response{Answer: a, Mistake: errors.Is(err, lab.ErrMistake)}
	if err != nil {
		r.Error = err.Error()
	}
	return r
}

func answer(l *lab.Lab, conn net.Conn, statement string) {
	defer func() { _ = conn.Close() }()
	// A ctl that has gone interrupts its statement.
	ctx, cancel := context.WithCancel(context.Background())
	go func() {
		defer cancel()
		_, _ = io.Copy(io.Discard, conn)
	}()
	ended := make(chan response, 1)
	go func() {
		events, err := l.Do(ctx, statement)
		a := Answer{Events: events}
		if is(statement, "status") {
			a.Status = new(StatusOf(l))
		}
		ended <- respond(a, err)
	}()
	for out := json.NewEncoder(conn); ; {
		select {
		case r := <-ended:
			_ = out.Encode(r)
			return
		case <-time.After(progressEvery):
			tasks := l.Tasks()
			if i := slices.IndexFunc(tasks, func(t lab.Task) bool { return t.Statement == strings.TrimSpace(statement) }); i >= 0 {
				_ = out.Encode(response{Task: &tasks[i]})
			}
		}
	}
}
