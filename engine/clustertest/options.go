//go:build !js

package clustertest

import (
	"cmp"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/slotscope/slotscope/engine/lab"
)

// Option changes how a cluster starts.
type Option func(*plan)

type shape int

const (
	clustered shape = iota
	replicated
	watched
)

type plan struct {
	shape     shape
	sentinels int
	// masters and replicas are nil unless they are given.
	masters, replicas *int
	timeout           time.Duration
	lab.LocalOptions
}

func (p *plan) scenario() (*lab.Scenario, error) {
	if p.shape == clustered {
		return lab.Parse(fmt.Appendf(nil, "cluster masters=%d replicas=%d", *cmp.Or(p.masters, new(3)), *cmp.Or(p.replicas, new(1))))
	}
	replicas := *cmp.Or(p.replicas, new(2))
	switch {
	case p.masters != nil && *p.masters != 1:
		return nil, errors.New("outside cluster mode there is one master")
	case p.shape == replicated:
		return lab.Parse(fmt.Appendf(nil, "replication replicas=%d", replicas))
	}
	return lab.Parse(fmt.Appendf(nil, "sentinel replicas=%d sentinels=%d down-after=%v failover-timeout=%v", replicas, p.sentinels, p.timeout, 3*p.timeout))
}

// MasterName is what the sentinels call the master.
const MasterName = lab.MasterName

// Replication starts one master, n1, and its replicas, outside cluster mode.
// Nothing fails over unless Failover is called.
func Replication() Option { return func(p *plan) { p.shape = replicated } }

// Sentinels is Replication, watched by n sentinels.
func Sentinels(n int) Option { return func(p *plan) { p.shape, p.sentinels = watched, n } }

// Masters sets the number of masters. The default is 3.
func Masters(n int) Option { return func(p *plan) { p.masters = &n } }

// Replicas sets the number of replicas of each master. The default is 1, or
// 2 outside cluster mode.
func Replicas(n int) Option { return func(p *plan) { p.replicas = &n } }

// NodeTimeout sets cluster-node-timeout, or the sentinels' down-after. The default
// is 1s, so that a failover takes about 2s.
func NodeTimeout(d time.Duration) Option {
	return func(p *plan) {
		p.timeout = d.Truncate(time.Millisecond)
		Setting("cluster-node-timeout", fmt.Sprint(d.Milliseconds()))(p)
	}
}

// Password makes every node require a password.
func Password(password string) Option {
	return func(p *plan) { p.Settings = append(p.Settings, "requirepass="+password, "masterauth="+password) }
}

// User makes every node require a name and a password. Without ACL rules such
// as "~app:*" and "+@read", the user may do anything.
func User(name, password string, rules ...string) Option {
	return func(p *plan) {
		p.Settings = append(p.Settings, lab.UserSettings(name, password, strings.Join(rules, " "))...)
	}
}

// Setting gives every node a setting of redis.conf.
func Setting(name, value string) Option {
	return func(p *plan) { p.Settings = append(p.Settings, name+"="+value) }
}

// Server runs a program such as redis-server for each node. Such nodes take
// seconds to start, and cannot be partitioned.
func Server(program string) Option { return func(p *plan) { p.Server = program } }
