// Package client talks to nodes: straight to one, or to a cluster by following
// its redirects. Clients and admin procedures are straight-line code over
// Caller, so the same code blocks on a socket or runs in the simulator.
package client

import (
	"time"

	"github.com/slotscope/slotscope/engine/internal/host"
	"github.com/slotscope/slotscope/engine/internal/resp"
)

// Caller can call a node and sleep. It keeps one connection to each address,
// and makes a new one after a failure.
type Caller interface {
	// Pipeline sends the commands together and waits for a reply to each. An
	// error reply is a reply; err means that the node did not answer in time,
	// or that the work was interrupted.
	Pipeline(to host.Addr, commands ...[]string) (replies []resp.Value, err error)
	// Sleep fails only when the work is interrupted.
	Sleep(d time.Duration) error
	Now() host.Time
}

// Call sends one command. It returns an error reply as a resp.Error.
func Call(c Caller, to host.Addr, command ...string) (resp.Value, error) {
	replies, err := c.Pipeline(to, command)
	if err != nil {
		return resp.Value{}, err
	}
	return replies[0], replies[0].Err()
}

// Auth is the command that logs in. With no user it suits any version of Redis.
func Auth(user, password string) []string {
	if user == "" {
		return []string{"AUTH", password}
	}
	return []string{"AUTH", user, password}
}
