package control

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net"
	"time"

	"github.com/slotscope/slotscope/engine/lab"
)

// startingTime is how long an `up` that was started a moment ago may take to open its socket.
const startingTime = 3 * time.Second

type mistake string

func (m mistake) Error() string        { return string(m) }
func (m mistake) Is(target error) bool { return target == lab.ErrMistake }

func dial(ctx context.Context, port int) (net.Conn, error) {
	path, err := socketPath(port)
	for deadline := time.Now().Add(startingTime); err == nil; time.Sleep(20 * time.Millisecond) {
		if conn, err := new(net.Dialer).DialContext(ctx, "unix", path); err == nil {
			return conn, nil
		}
		if err = ctx.Err(); time.Now().After(deadline) {
			err = fmt.Errorf(`you have no "slotscope up" running on port %d; start one, or give its --port`, port)
		}
	}
	return nil, err
}

// Send has the cluster on a port carry out a statement, as lab.Do does, or Stop.
func Send(ctx context.Context, port int, statement string, onProgress func(lab.Task)) (Answer, error) {
	conn, err := dial(ctx, port)
	if err != nil {
		return Answer{}, err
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
		return Answer{}, cmp.Or(ctx.Err(), errors.New("the cluster did not answer to the end"))
	case r.Mistake:
		return r.Answer, mistake(r.Error)
	case r.Error != "":
		return r.Answer, errors.New(r.Error)
	}
	return r.Answer, nil
}
