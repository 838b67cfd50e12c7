//go:build !js

package admin

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/slotscope/slotscope/engine/internal/client"
	"github.com/slotscope/slotscope/engine/internal/host"
	"github.com/slotscope/slotscope/engine/internal/live"
	"github.com/slotscope/slotscope/engine/internal/resp"
)

// maxRedirects ends a loop between nodes that disagree.
const maxRedirects = 16

// Shell sends commands to one server, and prints the replies as redis-cli does.
type Shell struct {
	// Follow obeys MOVED and ASK, as redis-cli -c does.
	Follow bool
	// Raw prints replies bare, as redis-cli does when its output is no terminal.
	Raw bool

	ctx           context.Context
	caller        *live.Caller
	at            host.Addr
	inTransaction bool
}

// ErrReply says that the reply, which has been printed, was an error.
var ErrReply = errors.New("the reply was an error")

// Shell returns a shell on the node in the Access. Close it when done.
func (c *Cluster) Shell(ctx context.Context) *Shell {
	return &Shell{ctx: ctx, caller: live.NewCaller(ctx, c.target, 0), at: c.target.Addr}
}

// Close closes its connections.
func (s *Shell) Close() { s.caller.Close() }

// Interrupted reports whether its context has ended.
func (s *Shell) Interrupted() bool { return s.ctx.Err() != nil }

// Prompt names the server that the next command goes to.
func (s *Shell) Prompt() string {
	if s.inTransaction {
		return resp.Printable(s.at.String()) + "(TX)> "
	}
	return resp.Printable(s.at.String()) + "> "
}

// Line carries out a command that is quoted as in redis-cli.
func (s *Shell) Line(out io.Writer, line string) error {
	command, err := resp.SplitWords(line)
	if err != nil || len(command) == 0 {
		return err
	}
	return s.Do(out, command...)
}

// Do sends a command. After a subscription it prints messages until interrupted.
func (s *Shell) Do(out io.Writer, command ...string) error {
	hop := client.Send(s.caller, client.Hop{To: s.at}, command)
	for range maxRedirects {
		code, target := hop.Redirect()
		if code == "" || !s.Follow {
			break
		}
		if !s.Raw {
			fmt.Fprintf(out, "-> Redirected to slot [%s] located at %s\n", resp.Printable(strings.Fields(hop.Reply.Str)[1]), resp.Printable(target.String()))
		}
		hop = client.Send(s.caller, client.Hop{To: target, Asking: code == "ASK"}, command)
	}
	name := strings.ToLower(command[0])
	if hop.Err != nil {
		if s.inTransaction = false; name == "shutdown" && strings.Contains(hop.Err.Error(), "closed") {
			return nil
		}
		return fmt.Errorf("%s: %w", resp.Printable(hop.To.String()), hop.Err)
	}
	s.at = hop.To
	s.print(out, command, hop.Reply)
	s.inTransaction = s.inTransaction && !slices.Contains([]string{"exec", "discard", "reset"}, name)
	switch {
	case hop.Reply.Err() != nil:
		return ErrReply
	case name == "multi":
		s.inTransaction = true
	case name == "auth":
		// The nodes that a redirect leads to will want it too.
		s.caller.User, s.caller.Password = strings.Join(command[1:len(command)-1], ""), command[len(command)-1]
	case slices.Contains([]string{"subscribe", "psubscribe", "ssubscribe"}, name):
		return s.listen(out)
	}
	return nil
}

func (s *Shell) listen(out io.Writer) error {
	for {
		message, err := s.caller.Receive(s.at)
		if errors.Is(err, client.ErrInterrupted) {
			return nil
		} else if err != nil {
			return err
		}
		s.print(out, nil, message)
	}
}

func (s *Shell) print(out io.Writer, command []string, reply resp.Value) {
	switch {
	case !s.Raw:
		fmt.Fprintln(out, resp.FormatFor(command, reply, resp.QuoteASCII))
	case reply.Type == resp.TypeNull, reply.IsAggregate() && len(reply.Items) == 0:
		fmt.Fprintln(out)
	case reply.IsAggregate():
		for _, item := range reply.Items {
			s.print(out, nil, item)
		}
	default:
		fmt.Fprintln(out, reply.Text())
	}
}
