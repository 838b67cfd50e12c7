package config

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/slotscope/slotscope/engine/internal/resp"
)

// ACL holds the settings on users.
type ACL struct {
	File      string
	LogMaxLen int64
	// PubSubDefault is "allchannels" or "resetchannels".
	PubSubDefault string
	// Users are the user lines. A node reads their rules as it starts.
	Users []User
}

// User is one user line.
type User struct {
	// Words are the name and the rules, and Where says which line they were on.
	Words []string
	Where string
}

var aclSettings = []*setting{
	live("aclfile", anyText, func(s *Settings) any { return &s.ACL.File }, fixed),
	live("acllog-max-len", between(0, maxInt64), func(s *Settings) any { return &s.ACL.LogMaxLen }),
	live("acl-pubsub-default", oneOf("allchannels", "resetchannels"), func(s *Settings) any { return &s.ACL.PubSubDefault }),
}

// SetUser adds a user line, in place of any for the same name.
func (a *ACL) SetUser(words []string, where string) (replaced bool) {
	before := len(a.Users)
	a.Users = slices.DeleteFunc(slices.Clone(a.Users), func(u User) bool { return u.Words[0] == words[0] })
	replaced = len(a.Users) < before
	a.Users = append(a.Users, User{words, where})
	return replaced
}

func (l *loader) declareUser(words []string) error {
	switch {
	case len(words) == 0:
		return errors.New("user takes a name, and then rules")
	case l.Settings.ACL.SetUser(words, l.where):
		return fmt.Errorf("the user %s is declared twice", resp.Quote(words[0]))
	}
	return nil
}

// warnOfOpenDoor names a trap that Redis springs in silence: CONFIG REWRITE
// adds a line for the default user, which then overrules a requirepass added later.
func (l *loader) warnOfOpenDoor() {
	for _, u := range l.Settings.ACL.Users {
		if l.Settings.RequirePass != "" && u.Words[0] == "default" && slices.Contains(u.Words, "nopass") {
			l.Warnings = append(l.Warnings, u.Where+" lets the default user in with no password, so requirepass has no effect, as in Redis")
		}
	}
}

func (a *ACL) lines() (text string) {
	for _, u := range a.Users {
		text += "user " + resp.JoinWords(u.Words) + "\n"
	}
	return text
}

func isUserLine(words []string) bool { return len(words) > 0 && strings.EqualFold(words[0], "user") }
