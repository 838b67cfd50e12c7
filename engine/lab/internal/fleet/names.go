package fleet

import (
	"cmp"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/slotscope/slotscope/engine/internal/host"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/lab/internal/syntax"
	"github.com/slotscope/slotscope/engine/say"
)

// Lookup finds a node by name.
func (ms *Members) Lookup(name string) (*Member, error) {
	if m := ms.byName[name]; m != nil {
		return m, nil
	}
	names := NamesOf(ms.all)
	switch {
	case len(names) == 0:
		return nil, syntax.Mistakef(`there are no nodes yet; start with "cluster masters=3 replicas=1" or "nodes 6"`)
	case syntax.NodeName.MatchString(name) && len(names) > 6:
		return nil, syntax.Mistakef("there is no node %s; the nodes are %s to %s", name, names[0], names[len(names)-1])
	case syntax.NodeName.MatchString(name):
		return nil, syntax.Mistakef("there is no node %s; the nodes are %s", name, say.List(names))
	}
	return nil, syntax.Unknown(say.New("node##kind"), name, append(names, ms.Machines()...))
}

// LookupAll resolves a list of nodes, machines and "all", without repeats.
func (ms *Members) LookupAll(names []string) ([]*Member, error) {
	var found []*Member
	for _, name := range names {
		group := ms.Where(func(m *Member) bool { return name == "all" || m.Machine == name })
		if len(group) == 0 {
			m, err := ms.Lookup(name)
			if err != nil {
				return nil, err
			}
			group = []*Member{m}
		}
		for _, m := range group {
			if !slices.Contains(found, m) {
				found = append(found, m)
			}
		}
	}
	return found, nil
}

// Expand replaces $n1 and its kin, outside quotes.
func (ms *Members) Expand(line string) (string, error) {
	var out strings.Builder
	copied := 0
	for i := range syntax.Unquoted(line) {
		if line[i] != '$' {
			continue
		}
		match := syntax.Variable.FindStringSubmatch(line[i:])
		if match == nil {
			continue
		}
		value, err := ms.variable(match[1], match[2])
		if err != nil {
			return "", err
		}
		out.WriteString(line[copied:i] + value)
		copied = i + len(match[0])
	}
	return out.String() + line[copied:], nil
}

// ExpandSettings is Expand for the addresses that nodes are to announce.
func (ms *Members) ExpandSettings(changes []syntax.Setting) (_ []syntax.Setting, err error) {
	changes = slices.Clone(changes)
	for i, change := range changes {
		if change.IsVariable() {
			if changes[i].Value, err = ms.Expand(change.Value); err != nil {
				return nil, err
			}
		}
	}
	return changes, nil
}

var variableFields = []string{".id", ".ip", ".port", ".addr", ".busport", ".oldaddr", ".oldport", ".publicip", ".publicport", ".publicbusport"}

func (ms *Members) variable(name, field string) (string, error) {
	m, err := ms.Lookup(name)
	if err != nil {
		return "", err
	}
	switch field {
	case "", ".id":
		return m.Entry().ID, nil
	case ".ip":
		return m.Addr.IP, nil
	case ".port":
		return strconv.Itoa(m.Addr.Port), nil
	case ".addr":
		return m.Addr.String(), nil
	case ".busport":
		return strconv.Itoa(m.Entry().BusPort), nil
	case ".publicip":
		return m.Public().IP, nil
	case ".publicport":
		return strconv.Itoa(m.Public().Port), nil
	case ".publicbusport":
		return strconv.Itoa(m.busPort() + m.Public().Port - m.Addr.Port), nil
	case ".oldaddr", ".oldport":
		if m.Left.Port == 0 {
			return "", syntax.Mistakef("%s has not moved, so it has no old address", name)
		}
		if field == ".oldport" {
			return strconv.Itoa(m.Left.Port), nil
		}
		return m.Left.String(), nil
	}
	return "", syntax.Unknown(say.New("field of $%s", name), field, variableFields)
}

var idOrAddr = regexp.MustCompile(`\b[0-9a-f]{40}\b|127\.0\.0\.1:\d+`)

// WithNames puts the lab's names for the ids and addresses in a sentence.
func (ms *Members) WithNames(sentence say.Message) say.Message {
	// The names are looked up now: an id or an address may be another's by the time that this is read.
	names := map[string]string{}
	for _, word := range idOrAddr.FindAllString(sentence.String(), -1) {
		addr, _ := host.ParseAddr(word)
		if m := ms.Find(word, addr); m != nil {
			names[word] = m.Name
		}
	}
	if len(names) == 0 {
		return sentence
	}
	return syntax.Edited(sentence, func(text string) string {
		return idOrAddr.ReplaceAllStringFunc(text, func(word string) string { return cmp.Or(names[word], word) })
	})
}

// NameOf is what the lab calls the node with this id or address, or else one of those.
func (ms *Members) NameOf(id string, addr host.Addr) string {
	return nameOr(ms.Find(id, addr), id, addr)
}

func nameOr(m *Member, id string, addr host.Addr) string {
	switch {
	case m != nil:
		return m.Name
	case addr.Port != 0:
		return resp.Printable(addr.String())
	}
	return resp.Printable(syntax.Shorten(id, 8))
}

// NameOfID is NameOf with no address.
func (ms *Members) NameOfID(id string) string { return ms.NameOf(id, host.Addr{}) }
