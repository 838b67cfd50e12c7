package sentinel

import (
	"errors"
	"slices"
	"strings"

	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/internal/spell"
	"github.com/slotscope/slotscope/engine/internal/textfile"
	"github.com/slotscope/slotscope/engine/say"
)

// directive is one "sentinel ..." line of the config file, without that word.
type directive struct {
	line int
	name string
	args []string
}

// fileLine is a line of the config file. Its directive has no name if it is not the sentinel's to write.
type fileLine struct {
	text string
	directive
}

func (s *Sentinel) readFile() (lines []fileLine, err error) {
	data, err := s.host.Disk().Read(s.settings.SentinelFile)
	if err != nil {
		return nil, err
	}
	text, err := textfile.Decode(data)
	if err != nil {
		return nil, err
	}
	for raw := range strings.Lines(text) {
		line := fileLine{text: strings.TrimRight(raw, "\r\n")}
		if fields := strings.Fields(raw); len(fields) > 0 && strings.EqualFold(fields[0], "sentinel") {
			words, err := resp.SplitWords(line.text)
			if err != nil || len(words) < 2 || words[1] == "" {
				return nil, say.Errorf(`line %d: expected "sentinel NAME VALUE ...", with every quote closed`, len(lines)+1)
			}
			line.directive = directive{line: len(lines) + 1, name: strings.ToLower(words[1]), args: words[2:]}
		}
		lines = append(lines, line)
	}
	return lines, nil
}

func (s *Sentinel) load() (err error) {
	if s.lines, err = s.readFile(); err != nil {
		return say.Errorf("cannot read the sentinel's config file %s: %w", s.settings.SentinelFile, err)
	}
	var directives []directive
	for _, line := range s.lines {
		if line.name != "" {
			directives = append(directives, line.directive)
		}
	}
	// The lines may come in any order, so each is applied after those it depends on.
	rank := func(d directive) int { return -slices.Index([]string{"monitor", "resolve-hostnames"}, d.name) }
	slices.SortStableFunc(directives, func(a, b directive) int { return rank(a) - rank(b) })
	for _, d := range directives {
		if err := s.apply(d.name, d.args); err != nil {
			if reply, isReply := strings.CutPrefix(err.Error(), "ERR "); isReply {
				err = resp.Error(reply)
			}
			return say.Errorf("%s, line %d: sentinel %s: %w", s.settings.SentinelFile, d.line, resp.Printable(d.name), err)
		}
	}
	return nil
}

// fixedDirectives gives the arguments of each directive that is not an option.
var fixedDirectives = map[string]string{
	"monitor": "MASTER IP PORT QUORUM", "myid": "ID", "current-epoch": "EPOCH", "deny-scripts-reconfig": "yes|no",
	"config-epoch": "MASTER EPOCH", "leader-epoch": "MASTER EPOCH", "rename-command": "MASTER COMMAND NEW-NAME",
	"known-replica": "MASTER IP PORT", "known-slave": "MASTER IP PORT", "known-sentinel": "MASTER IP PORT ID",
}

func directiveUsage(name string) (usage string, err error) {
	usages := map[string]string{}
	var names []string
	for _, o := range new(options).list() {
		usages[o.name], names = "VALUE", append(names, o.name)
	}
	for _, o := range new(groupOptions).list() {
		usages[o.name], names = "MASTER VALUE", append(names, o.name)
	}
	switch usage = usages[name] + fixedDirectives[name]; {
	case usage != "":
		return usage, nil
	case isScriptOption(name):
		return "", errNoScripts
	}
	if near := spell.Nearest(name, append(names, "monitor")); near != "" {
		return "", say.Errorf("no such setting; did you mean %s?", near)
	}
	return "", say.Errorf("no such setting")
}

func (s *Sentinel) apply(name string, args []string) error {
	usage, err := directiveUsage(name)
	switch {
	case err != nil:
		return err
	case len(args) != len(strings.Fields(usage)):
		return say.Errorf("expected %s", usage)
	case name == "monitor":
		_, err = s.addGroup(args[0], args[1], args[2], args[3])
	case strings.HasPrefix(usage, "MASTER"):
		g, missing := s.group(args[0])
		if missing != nil {
			return say.Errorf("no \"sentinel monitor\" line names a master %s", resp.Quote(args[0]))
		}
		err = g.apply(name, args[1:])
	case name == "myid":
		s.id, err = args[0], checkID(args[0])
	case name == "current-epoch":
		err = s.loadEpoch(&s.currentEpoch, args[0])
	case name == "deny-scripts-reconfig":
		// Earlier releases took any word here, so only "no" counts.
		s.denyScripts = !strings.EqualFold(args[0], "no")
	default:
		err = loadOption(s.options.list(), name, args[0])
	}
	return err
}

func (g *group) apply(name string, args []string) error {
	s := g.sentinel
	switch name {
	case "config-epoch":
		return s.loadEpoch(&g.configEpoch, args[0])
	case "leader-epoch":
		return s.loadEpoch(&g.vote.epoch, args[0])
	case "rename-command":
		g.rename(args[0], args[1])
		return nil
	case "known-replica", "known-slave":
		addr, err := s.parseAddr(args[0], args[1])
		if err == nil {
			g.addReplica(addr)
		}
		return err
	case "known-sentinel":
		addr, err := s.parseAddr(args[0], args[1])
		if err = errors.Join(err, checkID(args[2])); err == nil {
			g.addPeer(addr, args[2])
		}
		return err
	}
	return loadOption(g.list(), name, args[0])
}

func checkID(id string) error {
	if !isID(id) {
		return say.Errorf("%s is not an id of 40 characters", resp.Quote(id))
	}
	return nil
}

// loadEpoch also keeps the current epoch from being behind any other.
func (s *Sentinel) loadEpoch(into *uint64, text string) error {
	epoch, err := parseEpoch(text)
	if err != nil {
		return say.Errorf("%s is not an epoch", resp.Quote(text))
	}
	*into = max(*into, epoch)
	s.currentEpoch = max(s.currentEpoch, epoch)
	return nil
}

func loadOption(list []option, name, text string) error {
	o, _ := findOption(list, name)
	if o.set(text) {
		return nil
	}
	if _, isNumber := o.value.(*int64); isNumber {
		return say.Errorf("%s is not a whole number from %d to %d", resp.Quote(text), o.least, o.most)
	}
	return say.Errorf("%s is neither yes nor no", resp.Quote(text))
}
