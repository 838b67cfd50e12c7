package lab

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/slotscope/slotscope/engine/internal/event"
	"github.com/slotscope/slotscope/engine/internal/host"
	"github.com/slotscope/slotscope/engine/internal/resp"
)

var (
	nodeName  = regexp.MustCompile(`^[ns][1-9]\d{0,3}$`)
	nodeRange = regexp.MustCompile(`^n([1-9]\d{0,3})-n([1-9]\d{0,3})$`)
	plainName = regexp.MustCompile(`^[a-z][a-z0-9_-]{0,31}$`)
	variable  = regexp.MustCompile(`^\$([ns]\d+)(\.[a-z]+)?\b`)
)

// anyName stands for the run's names among a parser's offers.
const anyName = "\x00name"

// name reads the name of a node, a machine or a client. Whether there is one
// is known only when the statement runs.
func (p *parser) name() string {
	p.offer(anyName)
	word := p.word("a node such as n1")
	name := strings.ToLower(word)
	if _, err := strconv.Atoi(word); err == nil {
		p.fail(mistakef("%q is not a node; did you mean \"n%s\"?", word, word))
	} else if !plainName.MatchString(name) {
		p.fail(mistakef("%s is not a node such as n1", resp.Quote(word)))
	}
	return name
}

// names reads a list such as n1,n4-n6.
func (p *parser) names() []string {
	var names []string
	for more := true; more; more = p.peek() == "," && p.accept(",") {
		name := p.name()
		bounds := nodeRange.FindStringSubmatch(name)
		if bounds == nil {
			names = append(names, name)
			continue
		}
		first := p.asNumber(bounds[1], "the start of a range of nodes", 1, maxNodes)
		for k := range p.asNumber(bounds[2], "the end of a range of nodes", first, maxNodes) - first + 1 {
			names = append(names, "n"+strconv.Itoa(first+k))
		}
	}
	return names
}

// newName reads a name for a machine or a client.
func (p *parser) newName(what string) string {
	return p.asNewName(p.word("a name for the "+what), what)
}

func (p *parser) asNewName(name, what string) string {
	reserved := []string{"all", "rest", "lab", "redis", adminName, consoleName}
	if !plainName.MatchString(name) || nodeName.MatchString(name) || nodeRange.MatchString(name) || slices.Contains(reserved, name) {
		p.fail(mistakef("%s cannot name a %s: use lower-case letters and digits, and no node's name", resp.Quote(name), what))
	}
	return name
}

// member finds a node by name.
func (r *run) member(name string) (*member, error) {
	if m := r.members.byName[name]; m != nil {
		return m, nil
	}
	names := namesOf(r.members.all)
	switch {
	case len(names) == 0:
		return nil, mistake(`there are no nodes yet; start with "cluster masters=3 replicas=1" or "nodes 6"`)
	case nodeName.MatchString(name) && len(names) > 6:
		return nil, mistakef("there is no node %s; the nodes are %s to %s", name, names[0], names[len(names)-1])
	case nodeName.MatchString(name):
		return nil, mistakef("there is no node %s; the nodes are %s", name, event.List(names))
	}
	return nil, unknown("node", name, append(names, r.members.machines()...))
}

// membersNamed resolves a list of nodes, machines and "all", without repeats.
func (r *run) membersNamed(names []string) ([]*member, error) {
	var found []*member
	for _, name := range names {
		group := r.members.where(func(m *member) bool { return name == "all" || m.machine == name })
		if len(group) == 0 {
			m, err := r.member(name)
			if err != nil {
				return nil, err
			}
			group = []*member{m}
		}
		for _, m := range group {
			if !slices.Contains(found, m) {
				found = append(found, m)
			}
		}
	}
	return found, nil
}

// expand replaces $n1 and its kin, outside quotes.
func (r *run) expand(line string) (string, error) {
	var out strings.Builder
	copied := 0
	for i := range unquoted(line) {
		if line[i] != '$' {
			continue
		}
		match := variable.FindStringSubmatch(line[i:])
		if match == nil {
			continue
		}
		value, err := r.variable(match[1], match[2])
		if err != nil {
			return "", err
		}
		out.WriteString(line[copied:i] + value)
		copied = i + len(match[0])
	}
	return out.String() + line[copied:], nil
}

var variableFields = []string{".id", ".ip", ".port", ".addr", ".busport"}

func (r *run) variable(name, field string) (string, error) {
	m, err := r.member(name)
	if err != nil {
		return "", err
	}
	switch field {
	case "", ".id":
		return m.entry().ID, nil
	case ".ip":
		return m.addr.IP, nil
	case ".port":
		return strconv.Itoa(m.addr.Port), nil
	case ".addr":
		return m.addr.String(), nil
	case ".busport":
		return strconv.Itoa(m.entry().BusPort), nil
	}
	return "", unknown("field of $"+name, field, variableFields)
}

var idOrAddr = regexp.MustCompile(`\b[0-9a-f]{40}\b|127\.0\.0\.1:\d+`)

// named puts the lab's names for the ids and addresses in a sentence.
func (r *run) named(text string) string {
	return idOrAddr.ReplaceAllStringFunc(text, func(word string) string {
		addr, _ := host.ParseAddr(word)
		if m := r.members.find(word, addr); m != nil {
			return m.name
		}
		return word
	})
}
