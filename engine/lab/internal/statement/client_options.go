package statement

import (
	"strings"
	"time"

	"github.com/slotscope/slotscope/engine/lab/internal/fleet"
	"github.com/slotscope/slotscope/engine/lab/internal/syntax"
	"github.com/slotscope/slotscope/engine/say"
)

const (
	// staleClient is a smart one that never fetches a second map.
	staleClient = "stale"
	maxRetries  = 1000
	maxPool     = 256
)

func clientOptionForms() []syntax.Form {
	return []syntax.Form{
		{Usage: "client NAME stale", Meaning: say.New("Make a smart client that keeps its first slot map. It follows redirects, and learns nothing from them.")},
		{Usage: "client NAME KIND [retries=N] [backoff=20ms] [max-backoff=TIME] [jitter=no]",
			Meaning: say.New("With retries, it also tries again after a timeout, CLUSTERDOWN, LOADING or MASTERDOWN. The pause doubles up to max-backoff; jitter takes a random part of it.")},
		{Usage: "client NAME KIND [refresh=moved,errors] [timeout=TIME] [pool=64]",
			Meaning: say.New("When it fetches the map: after MOVED, after errors, at an age such as 30s, or never. How long it waits for a node. How many requests of its traffic can wait at once.")},
		{Usage: "client NAME KIND [reads=master|replica] [split=no]",
			Meaning: say.New("Read from replicas, after READONLY. Split MGET, MSET, DEL, UNLINK, EXISTS and TOUCH by slot, with one pipeline for each node.")},
	}
}

func readClientOptions(p *syntax.Parser, kind string) (o fleet.ClientOptions) {
	valid := []string{"retries", "backoff", "max-backoff", "jitter", "timeout", "pool", "split", "reads", "refresh"}
	switch kind {
	case staleClient:
		o.Policy.IgnoreMoved, o.Policy.IgnoreErrors, valid = true, true, valid[:len(valid)-1]
	case fleet.DummyClient:
		// It has no map to refresh, or to find replicas in.
		valid = valid[:len(valid)-2]
	}
	for name, value, ok := p.Option(valid...); ok; name, value, ok = p.Option(valid...) {
		switch name {
		case "retries":
			o.Policy.Retries = new(p.AsNumber(value, say.Plain(name), 0, maxRetries))
		case "backoff":
			o.Policy.Backoff = new(p.AsDuration(value))
		case "max-backoff":
			o.Policy.MaxBackoff = p.AsDuration(value)
		case "jitter":
			o.Jitter = isFirstOf(p, name, value, "yes", "no")
		case "timeout":
			o.Timeout = someTime(p, name, value)
		case "pool":
			o.Pool = p.AsNumber(value, say.Plain(name), 1, maxPool)
		case "split":
			o.Policy.Split = isFirstOf(p, name, value, "yes", "no")
		case "reads":
			o.ReadReplicas = isFirstOf(p, name, value, "replica", "master")
		case "refresh":
			readRefresh(p, value, &o)
		}
	}
	if o.Policy.MaxBackoff != 0 && o.Policy.MaxBackoff < o.Policy.FirstPause() {
		p.Fail(syntax.Mistakef("max-backoff cannot be less than backoff, which is %v", o.Policy.FirstPause()))
	}
	return o
}

func isFirstOf(p *syntax.Parser, name, value, first, second string) bool {
	if value = strings.ToLower(value); value != first && value != second {
		p.Fail(syntax.Unknown(say.New("value of %s", name), value, []string{first, second}))
	}
	return value == first
}

func someTime(p *syntax.Parser, name, value string) time.Duration {
	d := p.AsDuration(value)
	if d < time.Millisecond {
		p.Fail(syntax.Mistakef("%s must be at least 1ms", name))
	}
	return d
}

func readRefresh(p *syntax.Parser, list string, o *fleet.ClientOptions) {
	o.Policy.IgnoreMoved, o.Policy.IgnoreErrors, o.Policy.RefreshPeriod = true, true, 0
	if list = strings.ToLower(list); list == "never" {
		return
	}
	for word := range strings.SplitSeq(list, ",") {
		switch {
		case word == "moved":
			o.Policy.IgnoreMoved = false
		case word == "errors":
			o.Policy.IgnoreErrors = false
		case word != "" && '0' <= word[0] && word[0] <= '9':
			o.Policy.RefreshPeriod = someTime(p, "refresh", word)
		default:
			p.Fail(syntax.Mistakef("refresh is never, or a list of moved, errors and a time, such as refresh=moved,30s"))
		}
	}
}
