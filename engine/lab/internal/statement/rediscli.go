package statement

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/slotscope/slotscope/engine/internal/host"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/lab/internal/driver"
	"github.com/slotscope/slotscope/engine/lab/internal/fleet"
	"github.com/slotscope/slotscope/engine/lab/internal/syntax"
	"github.com/slotscope/slotscope/engine/say"
)

var redisCLIVerb = &verb{name: "redis-cli", parse: parseRedisCLI, forms: []syntax.Form{
	{Usage: "redis-cli [-c] [-h HOST] [-p PORT] COMMAND", Meaning: say.New("A line as you would type it in a shell: one command on a new connection. -c follows redirects, and --scan lists one node's keys.")},
	{Usage: "redis-cli --cluster SUBCOMMAND ADDRESS [OPTIONS]", Meaning: say.New("create, add-node, reshard, rebalance, del-node, check, info, fix or call, with redis-cli's options and defaults. It asks no questions.")},
}}

// shellPrompt comes before a line that was copied from a terminal.
var shellPrompt = regexp.MustCompile(`^[$%] +`)

// The options that stand alone, and those that take a value. One that has no
// meaning in a lab, such as a password, is read and left unused.
var (
	cliSwitches = strings.Fields(`-c -2 -3 -e --raw --no-raw --no-auth-warning --verbose --scan --cluster-yes --cluster-slave --cluster-replace
		--cluster-use-empty-masters --cluster-search-multiple-owners --cluster-fix-with-unreachable-masters --cluster-only-masters --cluster-only-replicas`)
	cliValued = strings.Fields(`-h -p -a --pass --user --pattern --cluster --cluster-replicas --cluster-from --cluster-to --cluster-slots
		--cluster-timeout --cluster-pipeline --cluster-threshold --cluster-master-id --cluster-weight`)
)

// cliLine is a redis-cli command line.
type cliLine struct {
	options map[string]string
	weights []string
	words   []string
}

func (l *cliLine) has(option string) bool {
	_, given := l.options[option]
	return given
}

// readCLILine reads options as redis-cli does: up to the command or, with --cluster, anywhere.
func readCLILine(text string) (*cliLine, error) {
	for at := range syntax.Unquoted(text) {
		if strings.ContainsRune("|<>;`", rune(text[at])) || strings.HasPrefix(text[at:], "$(") || text[at:] == `\` {
			return nil, syntax.Mistakef("there is no shell here, so %s has no meaning; give one redis-cli command on one line", text[at:at+1])
		}
	}
	words, err := resp.SplitWords(text)
	if err != nil {
		return nil, syntax.Mistakef("%v", err)
	}
	l := &cliLine{options: map[string]string{}}
	for ; len(words) > 0; words = words[1:] {
		switch word := words[0]; {
		case !strings.HasPrefix(word, "-") || len(l.words) > 0 && (!l.has("--cluster") || l.options["--cluster"] == "call" && !strings.HasPrefix(word, "--cluster")):
			l.words = append(l.words, word)
		case slices.Contains(cliSwitches, word):
			l.options[word] = ""
		case !slices.Contains(cliValued, word):
			return nil, syntax.Unknown(say.New("option of redis-cli##kind"), word, slices.Concat(cliSwitches, cliValued))
		case len(words) == 1:
			return nil, syntax.Mistakef("%s needs a value", word)
		case word == "--cluster-weight":
			for ; len(words) > 1 && strings.Contains(words[1], "="); words = words[1:] {
				l.weights = append(l.weights, words[1])
			}
		default:
			l.options[word], words = words[1], words[1:]
		}
	}
	if sub := l.options["--cluster"]; l.has("--cluster") && clusterSubcommands()[sub] == nil {
		return nil, syntax.Unknown(say.New("subcommand##kind"), sub, strings.Fields("create add-node reshard rebalance del-node check info fix call"))
	}
	return l, nil
}

func parseRedisCLI(p *syntax.Parser) driver.Action {
	text := p.TakeRest()
	if _, err := readCLILine(text); err != nil {
		p.Fail(err)
	}
	return func(j *driver.Job) error {
		expanded, err := j.Members.Expand(text)
		if err != nil {
			return err
		}
		l, err := readCLILine(expanded)
		if err != nil {
			return err
		}
		if l.has("--cluster") {
			return clusterSubcommands()[l.options["--cluster"]](j, l)
		}
		return l.sendOne(j)
	}
}

func (l *cliLine) sendOne(j *driver.Job) error {
	m, err := j.Members.Lookup("n1")
	if l.has("-p") {
		ip := host.Loopback
		if l.has("-h") {
			ip = l.options["-h"]
		}
		m, err = nodeAt(j.Fleet, ip+":"+l.options["-p"])
	}
	command := l.words
	if l.has("--scan") {
		// One call of a count this large is the whole scan.
		command = []string{"SCAN", "0", "COUNT", strconv.Itoa(maxKeys)}
		if l.has("--pattern") {
			command = append(command, "MATCH", l.options["--pattern"])
		}
	}
	switch {
	case err != nil:
		return err
	case len(command) == 0:
		return syntax.Mistakef(`add a command; for a connection that stays open, type "%s> COMMAND", or "> COMMAND" to follow redirects`, m.Name)
	}
	return l.sendAfresh(j, []*fleet.Member{m}, command)
}

// sendAfresh sends a command to each node in turn, each time on a new connection.
func (l *cliLine) sendAfresh(j *driver.Job, nodes []*fleet.Member, command []string) error {
	// What a back end refuses of a command, it refuses however the command is written.
	if err := j.Refuse(fleet.Order{Verb: commandVerb.name, Text: "> " + resp.JoinWords(command)}); err != nil || len(nodes) == 0 {
		return err
	}
	j.Later()
	left := len(nodes)
	for _, m := range nodes {
		follow, label := l.has("-c"), ""
		if l.has("--cluster") {
			follow, label = false, m.Name+": "
		}
		j.Clients.SendAfresh(m, follow, label, command, j.EchoID, func() {
			if left--; left == 0 {
				j.Finish(j.Budget.RefusalIn(j.Requests.Last.Reply))
			}
		})
	}
	return nil
}

// nodeAt finds one of the lab's nodes. No other address is ever dialled.
func nodeAt(f *fleet.Fleet, addr string) (*fleet.Member, error) {
	at, err := host.ParseAddr(addr)
	if m := f.Members.Find("", at); err == nil && m != nil {
		return m, nil
	}
	first, err := f.Members.Lookup("n1")
	if err != nil {
		return nil, err
	}
	return nil, syntax.Mistakef("no node is at %s; n1 is at %s, which can be written $n1.addr", resp.Quote(addr), first.Addr.String())
}
