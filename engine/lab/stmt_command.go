package lab

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/slotscope/slotscope/engine/internal/client"
	"github.com/slotscope/slotscope/engine/internal/event"
	"github.com/slotscope/slotscope/engine/internal/host"
	"github.com/slotscope/slotscope/engine/internal/resp"
)

// prompt matches ">", "n1>" and a client's, and redis-cli's "127.0.0.1:30001(TX)>".
var prompt = regexp.MustCompile(`^(?:([A-Za-z][\w-]*)|[\w.\[\]:-]+:(\d+)(?:\[\d+\])?(?:\([\w ]+\))?)?>`)

// anyCommand stands for the Redis commands among a parser's offers.
const anyCommand = "\x00command"

var commandVerb = &verb{name: ">", parse: parseCommand, forms: []form{
	{"> COMMAND", "Send a Redis command through a smart client, which follows redirects. Quote as in redis-cli."},
	{"NODE> COMMAND", "Send it straight to one node, on a connection that stays open. $n1 is n1's id, and $n1.port its port."},
	{"CLIENT> COMMAND", "Send it through a named client."},
}}

func parseCommand(p *parser) action {
	match := prompt.FindStringSubmatch(p.remaining())
	if match == nil {
		p.fail(mistake("a command needs a prompt, such as > or n1>"))
		return nil
	}
	p.rest = p.rest[len(match[0]):]
	line := p.takeRest()
	p.offer(anyCommand + line)
	words, err := resp.SplitWords(line)
	if err != nil {
		p.fail(mistake(err.Error()))
	} else if len(words) == 0 {
		p.missing("the Redis command")
	}
	return func(j *job) error {
		expanded, err := j.expand(line)
		if err != nil {
			return err
		}
		command, err := resp.SplitWords(expanded)
		if err != nil {
			return mistake(err.Error())
		}
		c, err := j.clientNamed(j.promptName(strings.ToLower(match[1]), match[2]))
		if err == nil {
			j.later()
			c.worker.Go(func() { j.send(c, command) })
		}
		return err
	}
}

// promptName reads a pasted prompt as the node on that port, if there is one.
func (r *run) promptName(name, port string) string {
	number, _ := strconv.Atoi(port)
	if m := r.members.find("", host.Addr{Port: number}); m != nil {
		return m.name
	}
	if name == "" || name == "redis" {
		return defaultClient
	}
	return name
}

var slowCommands = []string{"BLPOP", "BRPOP", "BLMOVE", "BRPOPLPUSH", "BLMPOP", "BZPOPMIN", "BZPOPMAX", "BZMPOP", "WAIT", "DEBUG", "MIGRATE"}

// send runs in the client's worker.
func (j *job) send(c *labClient, command []string) {
	q := j.newRequest(c, command)
	j.clients.typed = keepLast(j.clients.typed, q, keptRequests)
	if c := q.command; len(c) == 3 && strings.EqualFold(c[0]+" "+c[1], "cluster keyslot") {
		j.clients.asked = c[2]
	}
	c.worker.Password, c.worker.Timeout = j.password(), clientTimeout
	if slices.Contains(slowCommands, strings.ToUpper(command[0])) {
		c.worker.Timeout = slowTimeout
	} else if c.target != nil {
		c.worker.Timeout = directTimeout
	}
	reply, err := j.deliver(q)
	q.end(reply, j.unreachable(q, err))
	j.clients.last = q
	if hop := q.lastHop(); hop != nil {
		// CLUSTER RESET HARD gives a node a new id.
		if m := j.members.find("", hop.To); m != nil {
			j.rememberID(m)
		}
	}
	e := j.outcome(q)
	e.Text, e.Console = resp.FormatFor(command, q.reply, resp.Quote), true
	if q.reply.Err() != nil {
		e.Tone = string(event.Bad)
	}
	e.Causes = append(e.Causes, j.echoID)
	j.record(event.Reply, e)
	j.finish(nil)
}

func (j *job) deliver(q *request) (resp.Value, error) {
	c := q.client
	if c.target != nil {
		hop := client.Send(c.worker, client.Hop{To: c.target.addr}, q.command)
		q.hops = append(q.hops, hop)
		return hop.Reply, hop.Err
	}
	var redirected *client.Hop
	return c.transaction.Do(&c.cluster, c.worker, q.slot, q.command, func(hop client.Hop) {
		q.hops = append(q.hops, hop)
		if hop.Refresh {
			return
		}
		// A redirect that is not followed is the reply, and is told as one.
		if redirected != nil {
			j.tellRedirect(q, redirected)
		}
		if redirected = nil; isRedirect(&hop) {
			redirected = &hop
		}
	})
}

func isRedirect(hop *client.Hop) bool {
	code, _ := hop.Redirect()
	return code != ""
}

func (j *job) tellRedirect(q *request, hop *client.Hop) {
	code, target := hop.Redirect()
	from, to := j.Name("", hop.To), j.Name("", target)
	text := fmt.Sprintf("%s answered MOVED: slot %d is at %s", from, q.slot, to)
	if code == "ASK" {
		text = fmt.Sprintf("%s answered ASK: slot %d is moving, so try %s for this command only", from, q.slot, to)
	}
	j.record(event.Redirect, Event{Node: from, Peer: to, Client: q.client.name, Text: text, Console: true, Causes: []int{j.echoID}})
}
