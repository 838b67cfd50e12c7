package statement

import (
	"strconv"
	"strings"

	"github.com/slotscope/slotscope/engine/internal/host"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/lab/internal/driver"
	"github.com/slotscope/slotscope/engine/lab/internal/fleet"
	"github.com/slotscope/slotscope/engine/lab/internal/syntax"
	"github.com/slotscope/slotscope/engine/say"
)

// anyCommand stands for the Redis commands among a parser's offers.
const anyCommand = "\x00command"

var commandVerb = &verb{name: ">", parse: parseCommand, forms: []syntax.Form{
	{Usage: "> COMMAND", Meaning: say.New("Send a Redis command through a smart client, which follows redirects. Quote as in redis-cli.")},
	{Usage: "NODE> COMMAND", Meaning: say.New("Send it straight to one node, on a connection that stays open. $n1 is n1's id, and $n1.port its port.")},
	{Usage: "CLIENT> COMMAND", Meaning: say.New("Send it through a named client.")},
}}

func parseCommand(p *syntax.Parser) driver.Action {
	match := p.Take(syntax.Prompt)
	if match == nil {
		p.Fail(syntax.Mistakef("a command needs a prompt, such as > or n1>"))
		return nil
	}
	line := p.TakeRest()
	p.Offer(anyCommand + line)
	words, err := resp.SplitWords(line)
	if err != nil {
		p.Fail(syntax.Mistakef("%v", err))
	} else if len(words) == 0 {
		p.Missing(say.New("the Redis command"))
	}
	return func(j *driver.Job) error {
		expanded, err := j.Members.Expand(line)
		if err != nil {
			return err
		}
		command, err := resp.SplitWords(expanded)
		if err != nil {
			return syntax.Mistakef("%v", err)
		}
		c, err := j.Clients.Lookup(promptName(j.Fleet, strings.ToLower(match[1]), match[2]))
		if err == nil {
			if q := j.Hanging(c.Name); q != nil {
				j.Answer(say.New("this waits its turn: %s has had no reply yet", fleet.Quoted(q)))
			}
			j.Later()
			// A reply that Redis would not have given must not pass for one.
			j.Clients.Send(c, command, j.EchoID, func() { j.Finish(j.Budget.RefusalIn(j.Requests.Last.Reply)) })
		}
		return err
	}
}

// promptName reads a pasted prompt as the node on that port, if there is one.
func promptName(f *fleet.Fleet, name, port string) string {
	number, _ := strconv.Atoi(port)
	if m := f.Members.Find("", host.Addr{Port: number}); m != nil {
		return m.Name
	}
	if name == "" || name == "redis" {
		return syntax.DefaultClient
	}
	return name
}
