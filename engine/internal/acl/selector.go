package acl

import (
	"maps"
	"slices"
	"strings"
)

// Command is what a rule can name. A catalog is in the order of the table's indexes.
type Command struct {
	// Name is such as "get" or "config|get".
	Name       string
	Categories []string
}

// selector is one set of rules on commands, keys and channels.
type selector struct {
	allKeys, allChannels bool
	keys                 []keyPattern
	channels             []string
	// base is whether the rules began with +@all. While allowed is nil, it holds for every command.
	base    bool
	allowed []bool
	// firstArgs allow a command that is otherwise refused, as +select|0 does.
	firstArgs map[int][]string
}

type keyPattern struct {
	pattern     string
	read, write bool
}

const (
	syntaxError    = "Syntax error"
	unknownCommand = "Unknown command or category name in ACL"
)

func (s *selector) clone() selector {
	c := *s
	c.keys, c.channels, c.allowed, c.firstArgs = slices.Clone(s.keys), slices.Clone(s.channels), slices.Clone(s.allowed), maps.Clone(s.firstArgs)
	return c
}

func (s *selector) unlimited() bool {
	return s.allKeys && s.allChannels && s.base && !slices.Contains(s.allowed, false)
}

func (s *selector) allows(command int) bool {
	if s.allowed == nil {
		return s.base
	}
	return s.allowed[command]
}

func (s *selector) apply(users *Users, rule string) (problem string) {
	switch word := strings.ToLower(rule); word {
	case "allkeys", "~*", "resetkeys":
		s.keys, s.allKeys = nil, word != "resetkeys"
	case "allchannels", "&*", "resetchannels":
		s.channels, s.allChannels = nil, word != "resetchannels"
	case "allcommands", "+@all", "nocommands", "-@all":
		s.allowed, s.firstArgs, s.base = nil, nil, word == "allcommands" || word == "+@all"
	default:
		switch rule[0] {
		case '~', '%':
			return s.addKeys(rule)
		case '&':
			return s.addChannels(rule[1:])
		case '+', '-':
			return s.changeCommands(users.Catalog(), rule[0] == '+', rule[1:])
		}
		return syntaxError
	}
	return ""
}

func afterAll(what string) string {
	return "Adding a pattern after the * pattern (or the 'all" + what + "' flag) is not valid and does not have any effect. " +
		"Try 'reset" + what + "' to start with an empty list of " + strings.Replace(what, "keys", "patterns", 1)
}

// addKeys takes ~pattern, or %R~pattern, %W~pattern or %RW~pattern.
func (s *selector) addKeys(rule string) (problem string) {
	head, pattern, _ := strings.Cut(rule, "~")
	letters := "RW"
	if head != "" {
		letters = strings.ToUpper(head[1:])
	}
	switch {
	case s.allKeys:
		return afterAll("keys")
	case letters == "" || strings.Trim(letters, "RW") != "" || hasSpace(pattern):
		return syntaxError
	}
	at := slices.IndexFunc(s.keys, func(k keyPattern) bool { return k.pattern == pattern })
	if at < 0 {
		at, s.keys = len(s.keys), append(s.keys, keyPattern{pattern: pattern})
	}
	k := &s.keys[at]
	k.read, k.write = k.read || strings.Contains(letters, "R"), k.write || strings.Contains(letters, "W")
	return ""
}

func (s *selector) addChannels(pattern string) (problem string) {
	switch {
	case s.allChannels:
		return afterAll("channels")
	case hasSpace(pattern):
		return syntaxError
	case !slices.Contains(s.channels, pattern):
		s.channels = append(s.channels, pattern)
	}
	return ""
}

// changeCommands takes @category, command, command|subcommand or command|first-argument.
func (s *selector) changeCommands(catalog []Command, allow bool, name string) (problem string) {
	if category, isCategory := strings.CutPrefix(strings.ToLower(name), "@"); isCategory {
		if !IsCategory(category) {
			return unknownCommand
		}
		s.setCategory(catalog, category, allow)
		return ""
	}
	if command := find(catalog, name); command >= 0 {
		s.set(catalog, command, allow)
		return ""
	}
	bar := strings.LastIndexByte(name, '|')
	if bar < 0 || !allow {
		return unknownCommand
	}
	switch command, first := find(catalog, name[:bar]), name[bar+1:]; {
	case command < 0:
		return unknownCommand
	case strings.Contains(name[:bar], "|"):
		return "Allowing first-arg of a subcommand is not supported"
	case first == "" || hasSpace(first):
		return syntaxError
	case slices.ContainsFunc(catalog, func(c Command) bool { return c.under(catalog[command]) }):
		return unknownCommand
	case !s.allows(command) && !s.allowsFirst(command, first):
		if s.firstArgs == nil {
			s.firstArgs = map[int][]string{}
		}
		s.firstArgs[command] = append(slices.Clip(s.firstArgs[command]), first)
	}
	return ""
}

func (s *selector) allowsFirst(command int, arg string) bool {
	return slices.ContainsFunc(s.firstArgs[command], func(first string) bool { return strings.EqualFold(first, arg) })
}

func find(catalog []Command, name string) int {
	return slices.IndexFunc(catalog, func(c Command) bool { return strings.EqualFold(c.Name, name) })
}

// under reports whether c is a subcommand of parent.
func (c Command) under(parent Command) bool {
	rest, found := strings.CutPrefix(c.Name, parent.Name)
	return found && strings.HasPrefix(rest, "|")
}

// In reports whether the command is of a category.
func (c Command) In(category string) bool { return slices.Contains(c.Categories, category) }

// set changes a command and its subcommands, whatever their own categories.
func (s *selector) set(catalog []Command, command int, allow bool) {
	if s.allowed == nil {
		s.allowed = slices.Repeat([]bool{s.base}, len(catalog))
	}
	delete(s.firstArgs, command)
	for i, c := range catalog {
		if i == command || c.under(catalog[command]) {
			s.allowed[i] = allow
		}
	}
}

func (s *selector) setCategory(catalog []Command, category string, allow bool) {
	for i, c := range catalog {
		if c.In(category) {
			s.set(catalog, i, allow)
		}
	}
}
