package node

import (
	"slices"
	"strings"

	"github.com/slotscope/slotscope/engine/internal/command/argv"
	"github.com/slotscope/slotscope/engine/internal/resp"
)

func parseTracker(c *call) (*tracker, error) {
	t := new(tracker)
	switches := map[string]*bool{"bcast": &t.broadcast, "optin": &t.optIn, "optout": &t.optOut, "noloop": &t.noLoop}
	for i := 3; i < len(c.args); i++ {
		switch option, more := c.word(i), i+1 < len(c.args); {
		case switches[option] != nil:
			*switches[option] = true
		case option == "prefix" && more:
			i++
			t.prefixes = append(t.prefixes, string(c.args[i]))
		case option == "redirect" && more:
			if i++; t.redirect != 0 {
				return nil, resp.Error("ERR A client can only redirect to a single other client")
			}
			var err error
			if t.redirect, err = c.intArg(i); err != nil {
				return nil, err
			}
			if c.node.clients.byID(t.redirect) == nil {
				return nil, resp.Error("ERR The client ID you want redirect to does not exist")
			}
		default:
			return nil, argv.ErrSyntax
		}
	}
	return t, nil
}

// check says why t cannot follow old, which is nil if tracking was off.
func (t *tracker) check(old *tracker) error {
	const restart = "before disabling tracking for this client, and then re-enabling it with a different mode."
	switch {
	case !t.broadcast && len(t.prefixes) > 0:
		return resp.Error("ERR PREFIX option requires BCAST mode to be enabled")
	case old != nil && old.broadcast != t.broadcast:
		return resp.Error("ERR You can't switch BCAST mode on/off " + restart)
	case t.broadcast && (t.optIn || t.optOut):
		return resp.Error("ERR OPTIN and OPTOUT are not compatible with BCAST")
	case t.optIn && t.optOut:
		return resp.Error("ERR You can't specify both OPTIN mode and OPTOUT mode")
	case old != nil && (t.optIn && old.optOut || t.optOut && old.optIn):
		return resp.Error("ERR You can't switch OPTIN/OPTOUT mode " + restart)
	}
	for i, prefix := range t.prefixes {
		if old != nil {
			if err := checkOverlap(prefix, old.prefixes, "an existing"); err != nil {
				return err
			}
		}
		if err := checkOverlap(prefix, t.prefixes[i+1:], "another provided"); err != nil {
			return err
		}
	}
	return nil
}

func checkOverlap(prefix string, others []string, which string) error {
	for _, other := range others {
		if strings.HasPrefix(prefix, other) || strings.HasPrefix(other, prefix) {
			return resp.Errorf("ERR Prefix '%s' overlaps with %s prefix '%s'. Prefixes for a single client must not overlap.", prefix, which, other)
		}
	}
	return nil
}

func clientTracking(c *call) error {
	t, err := parseTracker(c)
	switch {
	case err != nil:
		return err
	case c.argIs(2, "off"):
		c.client.stopTracking()
		return c.ok()
	case !c.argIs(2, "on"):
		return argv.ErrSyntax
	}
	old := c.client.services.tracker
	if err := t.check(old); err != nil {
		return err
	}
	if t.broadcast && len(t.prefixes) == 0 {
		t.prefixes = []string{""}
	}
	if old != nil {
		t.prefixes = append(t.prefixes, old.prefixes...)
	}
	slices.Sort(t.prefixes)
	t.prefixes = slices.Compact(t.prefixes)
	c.client.startTracking(t)
	return c.ok()
}

func clientCaching(c *call) error {
	switch t := c.client.services.tracker; {
	case t == nil:
		return resp.Error("ERR CLIENT CACHING can be called only when the client is in tracking mode with OPTIN or OPTOUT mode enabled")
	case !c.argIs(2, "yes") && !c.argIs(2, "no"):
		return argv.ErrSyntax
	case c.argIs(2, "yes") && !t.optIn:
		return resp.Error("ERR CLIENT CACHING YES is only valid when tracking is enabled in OPTIN mode.")
	case c.argIs(2, "no") && !t.optOut:
		return resp.Error("ERR CLIENT CACHING NO is only valid when tracking is enabled in OPTOUT mode.")
	default:
		t.caching = true
		return c.ok()
	}
}

// redirection is -1 while tracking is off.
func (c *client) redirection() int64 {
	if t := c.services.tracker; t != nil {
		return t.redirect
	}
	return -1
}

func clientGetRedir(c *call) error {
	c.reply.Int64(c.client.redirection())
	return nil
}

func clientTrackingInfo(c *call) error {
	t, flags := c.client.services.tracker, []string{"on"}
	if t == nil {
		t, flags = new(tracker), []string{"off"}
	}
	add := func(flag string, set bool) {
		if set {
			flags = append(flags, flag)
		}
	}
	add("bcast", t.broadcast)
	add("optin", t.optIn)
	add("caching-yes", t.optIn && t.caching)
	add("optout", t.optOut)
	add("caching-no", t.optOut && t.caching)
	add("noloop", t.noLoop)
	add("broken_redirect", t.redirectBroken)
	out := c.reply
	out.Map(3)
	out.Key("flags").Set(len(flags))
	for _, flag := range flags {
		out.BulkString(flag)
	}
	out.Number("redirect", c.client.redirection())
	out.Key("prefixes").Strings(t.prefixes...)
	return nil
}
