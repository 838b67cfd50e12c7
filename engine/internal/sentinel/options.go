package sentinel

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/slotscope/slotscope/engine/internal/resp"
)

// options are a sentinel's own settings.
type options struct {
	resolveHostnames, announceHostnames bool
	announceIP                          string
	announcePort                        int64
	// user and password are for other sentinels.
	user, password string
}

// groupOptions are the settings of one monitored master.
type groupOptions struct {
	quorum, parallelSyncs          int64
	downAfterMs, failoverTimeoutMs int64
	rebootDownAfterMs              int64
	authUser, authPass             string
	// renamed pairs a command with what the servers call it.
	renamed [][2]string
}

// option is one setting, as the config file and the commands read and write it.
type option struct {
	name string
	// value is a *string, *bool or *int64.
	value any
	// least and most bound a number.
	least, most int64
}

// mostMs keeps sums and multiples of times far from overflowing.
const mostMs = 1 << 50

func (o *options) list() []option {
	return []option{
		{name: "resolve-hostnames", value: &o.resolveHostnames},
		{name: "announce-hostnames", value: &o.announceHostnames},
		{name: "announce-ip", value: &o.announceIP},
		{name: "announce-port", value: &o.announcePort, most: math.MaxUint16},
		{name: "sentinel-user", value: &o.user},
		{name: "sentinel-pass", value: &o.password},
	}
}

func (o *groupOptions) list() []option {
	return []option{
		{name: "quorum", value: &o.quorum, least: 1, most: math.MaxInt32},
		{name: "down-after-milliseconds", value: &o.downAfterMs, least: 1, most: mostMs},
		{name: "failover-timeout", value: &o.failoverTimeoutMs, least: 1, most: mostMs},
		{name: "parallel-syncs", value: &o.parallelSyncs, least: 1, most: math.MaxInt32},
		{name: "auth-pass", value: &o.authPass},
		{name: "auth-user", value: &o.authUser},
		{name: "master-reboot-down-after-period", value: &o.rebootDownAfterMs, most: mostMs},
	}
}

func (p *periods) groupOptions(quorum int64) *groupOptions {
	return &groupOptions{quorum: quorum, parallelSyncs: 1, downAfterMs: p.defaultDownAfter, failoverTimeoutMs: p.defaultFailover}
}

func (p *periods) list() []option {
	period := func(name string, value *int64) option {
		return option{name: name, value: value, least: 1, most: mostMs}
	}
	return []option{
		period("info-period", &p.info), period("ping-period", &p.ping), period("ask-period", &p.ask), period("publish-period", &p.publish),
		period("default-down-after", &p.defaultDownAfter), period("default-failover-timeout", &p.defaultFailover),
		period("tilt-trigger", &p.tiltTrigger), period("tilt-period", &p.tilt),
		period("slave-reconf-timeout", &p.reconfigure), period("min-link-reconnect-period", &p.minReconnect), period("election-timeout", &p.election),
		period("script-max-runtime", &p.scriptRuntime), period("script-retry-delay", &p.scriptRetry),
	}
}

func findOption(list []option, name string) (o option, found bool) {
	at := slices.IndexFunc(list, func(o option) bool { return strings.EqualFold(o.name, name) })
	if at < 0 {
		return option{}, false
	}
	return list[at], true
}

// set changes nothing if text is not a valid value.
func (o option) set(text string) (valid bool) {
	switch value := o.value.(type) {
	case *string:
		*value = text
	case *bool:
		if !strings.EqualFold(text, "yes") && !strings.EqualFold(text, "no") {
			return false
		}
		*value = strings.EqualFold(text, "yes")
	case *int64:
		n, ok := resp.ParseInt(text)
		if !ok || n < o.least || n > o.most {
			return false
		}
		*value = n
	}
	return true
}

func (o option) String() string {
	switch value := o.value.(type) {
	case *string:
		return *value
	case *int64:
		return strconv.FormatInt(*value, 10)
	case *bool:
		return yesOrNo(*value)
	}
	return ""
}

func yesOrNo(yes bool) string {
	if yes {
		return "yes"
	}
	return "no"
}

func (o *groupOptions) rename(command, to string) {
	o.renamed = slices.DeleteFunc(o.renamed, func(pair [2]string) bool { return strings.EqualFold(pair[0], command) })
	if !strings.EqualFold(command, to) {
		o.renamed = append(o.renamed, [2]string{command, to})
	}
}

func (o *groupOptions) command(name string) string {
	for _, pair := range o.renamed {
		if strings.EqualFold(pair[0], name) {
			return pair[1]
		}
	}
	return name
}

func isScriptOption(name string) bool {
	return strings.EqualFold(name, "notification-script") || strings.EqualFold(name, "client-reconfig-script")
}

const (
	errNoScripts     = resp.Error("ERR Slotscope runs no notification or client-reconfig scripts: subscribe to the sentinel's event channels instead")
	errScriptsDenied = resp.Error("ERR Reconfiguration of scripts path is denied for security reasons. " +
		"Check the deny-scripts-reconfig configuration directive in your Sentinel configuration")
)
