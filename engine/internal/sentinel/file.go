package sentinel

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/slotscope/slotscope/engine/internal/event"
	"github.com/slotscope/slotscope/engine/internal/order"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/internal/spell"
	"github.com/slotscope/slotscope/engine/internal/textfile"
)

const ownLinesHeading = "# The sentinel rewrites the lines below as it runs.\n"

// directive is one "sentinel ..." line of the config file, without that word.
type directive struct {
	line int
	name string
	args []string
}

func (s *Sentinel) readFile() (own []directive, others string, err error) {
	data, err := s.host.Disk().Read(s.settings.SentinelFile)
	if err != nil {
		return nil, "", err
	}
	text, err := textfile.Decode(data)
	if err != nil {
		return nil, "", err
	}
	var kept strings.Builder
	for i, line := range strings.Split(text, "\n") {
		if fields := strings.Fields(line); len(fields) == 0 || !strings.EqualFold(fields[0], "sentinel") {
			kept.WriteString(strings.TrimPrefix(strings.TrimRight(line, "\r")+"\n", ownLinesHeading))
			continue
		}
		words, err := resp.SplitWords(line)
		if err != nil || len(words) < 2 {
			return nil, "", fmt.Errorf(`line %d: expected "sentinel NAME VALUE ...", with every quote closed`, i+1)
		}
		own = append(own, directive{line: i + 1, name: strings.ToLower(words[1]), args: words[2:]})
	}
	return own, strings.TrimRight(kept.String(), "\n"), nil
}

func (s *Sentinel) load() (err error) {
	var directives []directive
	if directives, s.otherLines, err = s.readFile(); err != nil {
		return fmt.Errorf("cannot read the sentinel's config file %s: %w", s.settings.SentinelFile, err)
	}
	// The lines may come in any order, so each is applied after those it depends on.
	rank := func(d directive) int { return -slices.Index([]string{"monitor", "resolve-hostnames"}, d.name) }
	order.By(directives, func(a, b directive) int { return rank(a) - rank(b) })
	for _, d := range directives {
		if err := s.apply(d.name, d.args); err != nil {
			return fmt.Errorf("%s, line %d: sentinel %s: %s",
				s.settings.SentinelFile, d.line, resp.Printable(d.name), strings.TrimPrefix(err.Error(), "ERR "))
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
		return "", fmt.Errorf("no such setting; did you mean %s?", near)
	}
	return "", errors.New("no such setting")
}

func (s *Sentinel) apply(name string, args []string) error {
	usage, err := directiveUsage(name)
	switch {
	case err != nil:
		return err
	case len(args) != len(strings.Fields(usage)):
		return errors.New("expected " + usage)
	case name == "monitor":
		_, err = s.addGroup(args[0], args[1], args[2], args[3])
	case strings.HasPrefix(usage, "MASTER"):
		g, missing := s.group(args[0])
		if missing != nil {
			return fmt.Errorf("no \"sentinel monitor\" line names a master %s", resp.Quote(args[0]))
		}
		err = g.apply(name, args[1:])
	case name == "myid":
		s.id, err = args[0], checkID(args[0])
	case name == "current-epoch":
		err = s.loadEpoch(&s.currentEpoch, args[0])
	case name != "deny-scripts-reconfig":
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
		return fmt.Errorf("%s is not an id of 40 characters", resp.Quote(id))
	}
	return nil
}

// loadEpoch also keeps the current epoch from being behind any other.
func (s *Sentinel) loadEpoch(into *uint64, text string) error {
	epoch, err := parseEpoch(text)
	if err != nil {
		return fmt.Errorf("%s is not an epoch", resp.Quote(text))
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
		return fmt.Errorf("%s is not a whole number from %d to %d", resp.Quote(text), o.least, o.most)
	}
	return fmt.Errorf("%s is neither yes nor no", resp.Quote(text))
}

// Save writes the sentinel's state into its config file, and keeps every other line.
func (s *Sentinel) Save() error {
	if _, others, err := s.readFile(); err == nil {
		s.otherLines = others
	}
	text := strings.TrimLeft(s.otherLines+"\n\n", "\n") + ownLinesHeading + s.ownLines()
	return s.host.Disk().Replace(s.settings.SentinelFile, textfile.Encode(text))
}

// persist is Save for a change that no client waits on. As on Redis, a failure
// does not stop the sentinel.
func (s *Sentinel) persist() {
	err := s.Save()
	if err != nil && s.saveErr == nil {
		s.report(event.Event{Kind: event.DiskError}, "%s cannot save its state, and would forget its votes in a restart: %s", resp.Printable(err.Error()))
	}
	s.saveErr = err
}

func (s *Sentinel) ownLines() string {
	var text strings.Builder
	line := func(words ...string) { text.WriteString("sentinel " + resp.JoinWords(words) + "\n") }
	line("myid", s.id)
	line("current-epoch", fmt.Sprint(s.currentEpoch))
	defaults := new(options).list()
	for i, o := range s.options.list() {
		if o.String() != defaults[i].String() {
			line(o.name, o.String())
		}
	}
	for _, g := range s.groups {
		master := g.announced()
		line("monitor", g.name, master.IP, strconv.Itoa(master.Port), fmt.Sprint(g.quorum))
		for _, o := range g.list() {
			if value := o.String(); o.name != "quorum" && value != "" {
				line(o.name, g.name, value)
			}
		}
		for _, pair := range g.renamed {
			line("rename-command", g.name, pair[0], pair[1])
		}
		line("config-epoch", g.name, fmt.Sprint(g.configEpoch))
		line("leader-epoch", g.name, fmt.Sprint(g.vote.epoch))
		for _, in := range g.all() {
			if in.role == asSentinel {
				line("known-sentinel", g.name, in.addr.IP, strconv.Itoa(in.addr.Port), in.runID)
			} else if !sameAddr(in.addr, master) {
				line("known-replica", g.name, in.addr.IP, strconv.Itoa(in.addr.Port))
			}
		}
	}
	return text.String()
}
