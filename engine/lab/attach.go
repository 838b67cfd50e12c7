//go:build !js

package lab

import (
	"context"

	"github.com/slotscope/slotscope/engine/internal/live"
	"github.com/slotscope/slotscope/engine/lab/internal/fleet"
)

// Access says where a cluster is, and how to be let in.
type Access struct {
	// Address is host:port, or a redis:// or rediss:// URL. User and Password,
	// if set, replace those in it.
	Address, User, Password string
	// CAFile names the PEM file of a private certificate authority.
	CAFile string
	// CertFile and KeyFile name the PEM files of a client's certificate.
	CertFile, KeyFile string
}

// Attach watches an existing cluster. It sends only AUTH, INFO, DBSIZE,
// CLUSTER INFO and CLUSTER NODES, and refuses every statement that acts.
func Attach(ctx context.Context, access Access, options Options) (*Lab, error) {
	b, err := fleet.Attach(ctx, live.Access(access))
	if err != nil {
		return nil, err
	}
	options.Watch, options.Pings = false, false
	l := open(&Scenario{}, options, b)
	defer l.lock()()
	l.run.Discover()
	go l.keepTime()
	return l, nil
}
