package node

import (
	"fmt"
	"slices"
	"strings"

	"github.com/slotscope/slotscope/engine/internal/acl"
	"github.com/slotscope/slotscope/engine/internal/command/argv"
	"github.com/slotscope/slotscope/engine/internal/dialect"
	"github.com/slotscope/slotscope/engine/internal/pubsub"
	"github.com/slotscope/slotscope/engine/internal/resp"
)

// class is the client's TYPE in CLIENT LIST and CLIENT KILL.
func (c *client) class() string {
	switch {
	case c.origin == fromMaster:
		return "master"
	case c.origin == fromReplica:
		return "replica"
	case c.subscribed():
		return "pubsub"
	default:
		return "normal"
	}
}

func (c *call) classArg(i int) (string, error) {
	switch class := c.word(i); class {
	case "slave":
		return "replica", nil
	case "primary":
		if c.node.settings.Has(dialect.PrimaryNames) {
			return "master", nil
		}
	case "master", "replica", "pubsub", "normal":
		return class, nil
	}
	return "", resp.Errorf("ERR Unknown client type '%s'", argv.Clip(c.args[i], argv.QuotedBytes))
}

func (c *client) flagLetters() string {
	s, letters := &c.services, ""
	mark := func(letter string, set bool) {
		if set {
			letters += letter
		}
	}
	mark("O", s.monitoring)
	mark("S", c.origin == fromReplica)
	mark("M", c.origin == fromMaster)
	mark("P", c.subscribed())
	mark("x", c.inTransaction())
	mark("b", c.wait != nil || c.postponed)
	if t := s.tracker; t != nil {
		mark("t", true)
		mark("R", t.redirectBroken)
		mark("B", t.broadcast)
	}
	mark("d", s.watching.changed)
	mark("c", c.closing)
	mark("r", c.cluster.readOnly)
	mark("e", s.noEvict)
	mark("T", s.noTouch)
	mark("N", letters == "")
	return letters
}

// line is the client's entry in CLIENT LIST. Client libraries insist on the
// fields about Redis's descriptors and buffers, so those that mean nothing here are constant.
func (c *client) line() string {
	if c.conn == nil {
		return ""
	}
	nowMs, s := c.node.nowMs, &c.services
	last, queued := "NULL", -1
	if c.last != nil {
		last = c.last.Name
	}
	if c.inTransaction() {
		queued = len(c.queued())
	}
	input, output := len(c.inbox.Bytes()), len(c.reply.Buf)+c.conn.Unsent()
	return c.withLaterFields(fmt.Sprintf("id=%d addr=%s laddr=%s fd=-1 name=%s age=%d idle=%d flags=%s db=%d sub=%d psub=%d ssub=%d multi=%d "+
		"qbuf=%d qbuf-free=0 argv-mem=0 multi-mem=0 rbs=0 rbp=0 obl=0 oll=0 omem=%d tot-mem=%d events=r cmd=%s user=%s redir=%d resp=%d\n",
		c.id, c.conn.Remote(), c.conn.Local(), s.name, (nowMs-c.createdMs)/1000, (nowMs-c.activeMs)/1000, c.flagLetters(), c.db,
		s.subscriptions.Count(pubsub.Plain), s.subscriptions.Count(pubsub.Pattern), s.subscriptions.Count(pubsub.Shard), queued,
		input, output, input+output, last, c.userName(), c.redirection(), c.protocol()))
}

func clientInfo(c *call) error {
	c.reply.Verbatim(c.client.line())
	return nil
}

func clientListing(c *call) (err error) {
	listed, class := c.node.clients.all, ""
	switch {
	case len(c.args) == 4 && c.argIs(2, "type"):
		if class, err = c.classArg(3); err != nil {
			return err
		}
	case len(c.args) > 3 && c.argIs(2, "id"):
		listed = nil
		for _, arg := range c.args[3:] {
			id, ok := resp.ParseInt(arg)
			if !ok {
				return resp.Error("ERR Invalid client ID")
			}
			if client := c.node.clients.byID(id); client != nil {
				listed = append(listed, client)
			}
		}
	case len(c.args) != 2:
		return argv.ErrSyntax
	}
	var text strings.Builder
	for _, client := range listed {
		if class == "" || client.class() == class {
			text.WriteString(client.line())
		}
	}
	c.reply.Verbatim(text.String())
	return nil
}

// clientFilter is the options of CLIENT KILL. An empty field matches anyone.
type clientFilter struct {
	id, maxAgeSeconds    int64
	class, remote, local string
	user                 *acl.User
	callerToo            bool
}

func (f *clientFilter) matches(c *client) bool {
	return (f.maxAgeSeconds == 0 || (c.node.nowMs-c.createdMs)/1000 >= f.maxAgeSeconds) &&
		(f.id == 0 || f.id == c.id) && (f.class == "" || f.class == c.class()) && (f.user == nil || f.user == c.services.user) &&
		(f.remote == "" || f.remote == c.conn.Remote().String()) && (f.local == "" || f.local == c.conn.Local().String())
}

func (f *clientFilter) set(c *call, i int) (err error) {
	switch option, value := c.word(i), string(c.args[i+1]); {
	case option == "id":
		var ok bool
		if f.id, ok = resp.ParseInt(value); !ok || f.id < 1 {
			return resp.Error("ERR client-id should be greater than 0")
		}
	case option == "maxage" && c.node.settings.Has(dialect.LaterArguments):
		var ok bool
		if f.maxAgeSeconds, ok = resp.ParseInt(value); !ok {
			return resp.Error("ERR maxage is not an integer or out of range")
		}
		if f.maxAgeSeconds < 1 {
			return resp.Error("ERR maxage should be greater than 0")
		}
	case option == "type":
		f.class, err = c.classArg(i + 1)
	case option == "addr":
		f.remote = orNoAddress(value)
	case option == "laddr":
		f.local = orNoAddress(value)
	case option == "user":
		if f.user = c.node.users.Get(value); f.user == nil {
			return resp.Errorf("ERR No such user '%s'", argv.Clip(c.args[i+1], argv.QuotedBytes))
		}
	case option == "skipme" && (c.argIs(i+1, "yes") || c.argIs(i+1, "no")):
		f.callerToo = c.argIs(i+1, "no")
	default:
		return argv.ErrSyntax
	}
	return err
}

// orNoAddress keeps an empty address from matching everyone.
func orNoAddress(address string) string {
	if address == "" {
		return "none"
	}
	return address
}

func clientKill(c *call) error {
	if len(c.args) == 3 {
		if c.kill(clientFilter{remote: orNoAddress(string(c.args[2])), callerToo: true}) == 0 {
			return resp.Error("ERR No such client")
		}
		return c.ok()
	}
	var filter clientFilter
	for i := 2; i < len(c.args); i += 2 {
		if i+1 == len(c.args) {
			return argv.ErrSyntax
		}
		if err := filter.set(c, i); err != nil {
			return err
		}
	}
	c.reply.Int(c.kill(filter))
	return nil
}

func (c *call) kill(filter clientFilter) (killed int) {
	for _, other := range slices.Clone(c.node.clients.all) {
		if !filter.matches(other) || other == c.client && !filter.callerToo {
			continue
		}
		if killed++; other == c.client {
			other.closing = true
		} else {
			other.close()
		}
	}
	return killed
}
