package syntax

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/say"
)

// The names of the lab's own processes on the network.
const (
	// DefaultClient is the smart client behind ">".
	DefaultClient = "cli"
	// ConsoleName has the connections behind "n1>".
	ConsoleName = "console"
	AdminName   = "admin"
)

// MaxNodes is the size that Redis Cluster is designed for.
const MaxNodes = 1000

// The shapes of names: n1 or s1, n1-n3, a machine or client, and $n1.port.
var (
	NodeName  = regexp.MustCompile(`^[ns][1-9]\d{0,3}$`)
	nodeRange = regexp.MustCompile(`^n([1-9]\d{0,3})-n([1-9]\d{0,3})$`)
	PlainName = regexp.MustCompile(`^[a-z][a-z0-9_-]{0,31}$`)
	Variable  = regexp.MustCompile(`^\$([ns]\d+)(\.[a-z]+)?\b`)
)

// AnyName stands for the run's names among a parser's offers.
const AnyName = "\x00name"

// Name reads the name of a node, a machine or a client. Whether there is one
// is known only when the statement runs.
func (p *Parser) Name() string {
	p.Offer(AnyName)
	word := p.Word(say.New("a node such as n1"))
	name := strings.ToLower(word)
	if _, err := strconv.Atoi(word); err == nil {
		p.Fail(Mistakef("%q is not a node; did you mean \"n%s\"?", word, word))
	} else if !PlainName.MatchString(name) {
		p.Fail(Mistakef("%s is not a node such as n1", resp.Quote(word)))
	}
	return name
}

// Names reads a list such as n1,n4-n6.
func (p *Parser) Names() []string {
	var names []string
	for more := true; more; more = p.Peek() == "," && p.Accept(",") {
		name := p.Name()
		bounds := nodeRange.FindStringSubmatch(name)
		if bounds == nil {
			names = append(names, name)
			continue
		}
		first := p.AsNumber(bounds[1], say.New("the start of a range of nodes"), 1, MaxNodes)
		for k := range p.AsNumber(bounds[2], say.New("the end of a range of nodes"), first, MaxNodes) - first + 1 {
			names = append(names, "n"+strconv.Itoa(first+k))
		}
	}
	return names
}

// NewName reads a name for a machine or a client.
func (p *Parser) NewName(what say.Message) string {
	return p.AsNewName(p.Word(say.New("a name for the %v", what)), what)
}

// AsNewName checks a name for a machine or a client.
func (p *Parser) AsNewName(name string, what say.Message) string {
	reserved := []string{"all", "rest", "lab", "redis", AdminName, ConsoleName}
	if !PlainName.MatchString(name) || NodeName.MatchString(name) || nodeRange.MatchString(name) || slices.Contains(reserved, name) {
		p.Fail(Mistakef("%s cannot name a %s: use lower-case letters and digits, and no node's name", resp.Quote(name), what))
	}
	return name
}

// Prompt matches ">", "n1>" and a client's, and redis-cli's "127.0.0.1:30001(TX)>".
var Prompt = regexp.MustCompile(`^(?:([A-Za-z][\w-]*)|[\w.\[\]:-]+:(\d+)(?:\[\d+\])?(?:\([\w ]+\))?)?>`)
