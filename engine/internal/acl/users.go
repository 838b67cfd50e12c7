// Package acl is a node's users: their passwords, the rules on what each may
// run and touch, and the log of what was refused. It runs no command.
package acl

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/slotscope/slotscope/engine/internal/resp"
)

// DefaultName is the user that a new connection has.
const DefaultName = "default"

// Users are one node's.
type Users struct {
	// Default is never removed or replaced.
	Default *User
	Log     Log
	// AllChannels is what a user starts with, by acl-pubsub-default.
	AllChannels bool

	byName map[string]*User
	// catalog is made on first use, since most nodes have no rule on commands.
	catalog  []Command
	commands func() []Command
}

// New returns the default user alone, who may do anything and needs no password.
func New(commands func() []Command) *Users {
	s := &Users{commands: commands, Default: openUser()}
	s.byName = map[string]*User{DefaultName: s.Default}
	return s
}

func openUser() *User {
	return &User{Name: DefaultName, on: true, noPass: true, Unlimited: true, selectors: []selector{{allKeys: true, allChannels: true, base: true}}}
}

// Catalog lists the commands that a rule can name.
func (s *Users) Catalog() []Command {
	if s.catalog == nil {
		s.catalog = s.commands()
	}
	return s.catalog
}

// Get returns nil if there is no such user.
func (s *Users) Get(name string) *User { return s.byName[name] }

// Names lists the users in order.
func (s *Users) Names() []string { return slices.Sorted(maps.Keys(s.byName)) }

// Delete removes a user other than the default one.
func (s *Users) Delete(name string) { delete(s.byName, name) }

// LogIn returns the user, if it is on and has that password.
func (s *Users) LogIn(name string, password []byte) *User {
	if u := s.byName[name]; u != nil && u.on && (u.noPass || slices.Contains(u.hashes, Hash(string(password)))) {
		return u
	}
	return nil
}

// RequirePass makes the default user's only password this one, or lets anyone in if it is empty.
func (s *Users) RequirePass(password string) {
	if s.Default.hashes, s.Default.noPass = nil, password == ""; password != "" {
		s.Default.hashes = []string{Hash(password)}
	}
}

// Set applies rules to a user, who is made if need be: all of them, or after an error none.
func (s *Users) Set(name string, rules []string) error {
	if hasSpace(name) {
		return resp.Error("ERR Usernames can't contain spaces or null characters")
	}
	rules, err := joinSelectors(rules)
	if err != nil {
		return err
	}
	u := s.byName[name]
	changed := s.newUser(name)
	if u != nil {
		changed = u.clone()
	}
	for _, rule := range rules {
		if problem := s.apply(changed, rule); problem != "" {
			return resp.Errorf("ERR Error in ACL SETUSER modifier '%s': %s", rule, problem)
		}
	}
	changed.Unlimited = changed.selectors[0].unlimited()
	if u == nil {
		u = new(User)
		s.byName[name] = u
	}
	// Its connections hold the pointer.
	*u = *changed
	return nil
}

func (s *Users) newUser(name string) *User {
	return &User{Name: name, selectors: []selector{{allChannels: s.AllChannels}}}
}

// Declare is Set for the words after "user" in a file, which say all there is to say of the user.
func (s *Users) Declare(words []string) error {
	if u := s.byName[words[0]]; u != nil {
		*u = *s.newUser(u.Name)
	}
	if err := s.Set(words[0], words[1:]); err != nil {
		return resp.Error(hidePassword(strings.TrimPrefix(strings.Replace(err.Error(), "ACL SETUSER modifier", "the rule", 1), "ERR ")))
	}
	return nil
}

// hidePassword keeps a password that could not be removed out of a log.
func hidePassword(message string) string {
	if start := strings.Index(message, "rule '<"); start >= 0 {
		return message[:start] + "rule '<..." + message[strings.LastIndex(message, "': "):]
	}
	return message
}

// Lines describes each user as a line of a file, in order of name.
func (s *Users) Lines() []string {
	var lines []string
	for _, name := range s.Names() {
		lines = append(lines, "user "+name+" "+s.describe(s.byName[name]))
	}
	return lines
}

// Declarations are the words after "user" for a config file. They leave out a
// default user that requirepass alone would make, whose line would overrule a later change of it.
func (s *Users) Declarations(requirePass string) (all [][]string) {
	plain := New(nil)
	plain.RequirePass(requirePass)
	for _, line := range s.Lines() {
		if line != plain.Lines()[0] {
			all = append(all, strings.Split(line, " ")[1:])
		}
	}
	return all
}

// Load replaces the users with those of an ACL file. After an error they are as they were.
// Only the default user keeps its connections, as in Redis.
func (s *Users) Load(fileName, text string) error {
	loaded := &Users{AllChannels: s.AllChannels, catalog: s.catalog, commands: s.commands, byName: map[string]*User{}}
	var problems []string
	for i, line := range strings.Split(text, "\n") {
		words := splitRules(line)
		var err error
		switch {
		case len(words) == 0:
		case words[0] != "user" || len(words) < 2:
			err = resp.Error("line should start with user keyword followed by the username")
		case loaded.byName[words[1]] != nil:
			err = resp.Errorf("Duplicate user '%s' found", words[1])
		default:
			err = loaded.Declare(words[1:])
		}
		if err != nil {
			problems = append(problems, fmt.Sprintf("%s:%d: %s. ", fileName, i+1, strings.TrimSuffix(err.Error(), ".")))
		}
	}
	if problems != nil {
		return resp.Error(strings.Join(problems, ""))
	}
	if *s.Default = *openUser(); loaded.byName[DefaultName] != nil {
		*s.Default = *loaded.byName[DefaultName]
	}
	s.byName = loaded.byName
	s.byName[DefaultName] = s.Default
	return nil
}
