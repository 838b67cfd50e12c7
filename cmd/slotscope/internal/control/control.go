// Package control carries lab statements from `ctl` to a running `up`, over a
// Unix socket in a folder that only its user can open.
package control

import (
	"cmp"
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
)

const maxStatementBytes = 1 << 20

// progressEvery is how often a statement that lasts is reported on.
const progressEvery = 250 * time.Millisecond

// response is the last message unless it has a Task.
type response struct {
	Task    *lab.Task   `json:"task,omitempty"`
	Events  []lab.Event `json:"events"`
	Error   string      `json:"error,omitempty"`
	Mistake bool        `json:"mistake,omitempty"`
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

// Serve answers statements until stop is called. The caller has the cluster's
// port, so any socket of that name is left over from a crash.
func Serve(l *lab.Lab, port int) (stop func(), err error) {
	path, err := socketPath(port)
	if err != nil {
		return nil, err
	}
	_ = os.Remove(path)
	listener, err := net.Listen("unix", path)
	if err != nil {
		return nil, err
	}
	go func() {
		for conn, err := listener.Accept(); err == nil; conn, err = listener.Accept() {
			go answer(l, conn)
		}
	}()
	return func() { _ = listener.Close() }, nil
}

func answer(l *lab.Lab, conn net.Conn) {
	defer func() { _ = conn.Close() }()
	var statement string
	if json.NewDecoder(io.LimitReader(conn, maxStatementBytes)).Decode(&statement) != nil {
		return
	}
	// A ctl that has gone interrupts its statement.
	ctx, cancel := context.WithCancel(context.Background())
	go func() {
		defer cancel()
		_, _ = io.Copy(io.Discard, conn)
	}()
	ended := make(chan response, 1)
	go func() {
		events, err := l.Do(ctx, statement)
		r := response{Events: events, Mistake: errors.Is(err, lab.ErrMistake)}
		if err != nil {
			r.Error = err.Error()
		}
		ended <- r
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

type mistake string

func (m mistake) Error() string        { return string(m) }
func (m mistake) Is(target error) bool { return target == lab.ErrMistake }

// Send has the cluster on a port carry out a statement, as lab.Do does.
func Send(ctx context.Context, port int, statement string, onProgress func(lab.Task)) ([]lab.Event, error) {
	path, err := socketPath(port)
	if err != nil {
		return nil, err
	}
	conn, err := new(net.Dialer).DialContext(ctx, "unix", path)
	if err != nil {
		return nil, fmt.Errorf(`you have no "slotscope up" running on port %d; start one, or give its --port`, port)
	}
	defer func() { _ = conn.Close() }()
	defer context.AfterFunc(ctx, func() { _ = conn.Close() })()
	var r response
	in := json.NewDecoder(conn)
	for err = json.NewEncoder(conn).Encode(statement); err == nil; onProgress(*r.Task) {
		r = response{}
		if err = in.Decode(&r); err != nil || r.Task == nil {
			break
		}
	}
	switch {
	case err != nil:
		return nil, cmp.Or(ctx.Err(), errors.New("the cluster did not answer to the end"))
	case r.Mistake:
		return r.Events, mistake(r.Error)
	case r.Error != "":
		return r.Events, errors.New(r.Error)
	}
	return r.Events, nil
}
