package acl

import (
	"crypto/sha256"
	"encoding/hex"
	"slices"
	"strings"

	"github.com/slotscope/slotscope/engine/internal/resp"
)

// User is a name that connections log in as.
type User struct {
	Name string
	// Unlimited users may run anything on any key and channel, and need no Check.
	Unlimited bool

	on, noPass bool
	// sanitize is the flag on RESTORE's payloads, which is only remembered: they are always checked.
	sanitize string
	hashes   []string
	// A command is allowed if one of the selectors allows all of it. The first is the user's own rules.
	selectors []selector
}

// NoPass reports whether any password will do.
func (u *User) NoPass() bool { return u.noPass }

// On reports whether the user can log in. Turning it off leaves its connections as they are.
func (u *User) On() bool { return u.on }

func (u *User) clone() *User {
	c := *u
	c.hashes, c.selectors = slices.Clone(u.hashes), slices.Clone(u.selectors)
	c.selectors[0] = u.selectors[0].clone()
	return &c
}

// Hash is a password as it is kept, and as a rule can give it after #.
func Hash(password string) string {
	sum := sha256.Sum256([]byte(password))
	return hex.EncodeToString(sum[:])
}

// spaces can be in no name or pattern, so that a user can be written as a line.
const spaces = " \t\n\v\f\r\x00"

func hasSpace(text string) bool { return strings.ContainsAny(text, spaces) }

func splitRules(text string) []string {
	return strings.FieldsFunc(text, func(r rune) bool { return strings.ContainsRune(spaces, r) })
}

// joinSelectors makes one rule of the words from "(" to ")".
func joinSelectors(words []string) (rules []string, err error) {
	for i := 0; i < len(words); i++ {
		start := i
		for strings.HasPrefix(words[start], "(") && !strings.HasSuffix(words[i], ")") {
			if i++; i == len(words) {
				return nil, resp.Errorf("ERR Unmatched parenthesis in acl selector starting at '%s'.", words[start])
			}
		}
		rules = append(rules, strings.Join(words[start:i+1], " "))
	}
	return rules, nil
}

// apply follows one rule, or says what is wrong with it.
func (s *Users) apply(u *User, rule string) (problem string) {
	switch word := strings.ToLower(rule); {
	case word == "":
	case word == "on" || word == "off":
		u.on = word == "on"
	case word == "nopass" || word == "resetpass":
		u.hashes, u.noPass = nil, word == "nopass"
	case word == "sanitize-payload" || word == "skip-sanitize-payload":
		u.sanitize = word
	case word == "clearselectors":
		u.selectors = u.selectors[:1]
	case word == "reset":
		*u = *s.newUser(u.Name)
		u.sanitize = "sanitize-payload"
	case strings.ContainsAny(rule[:1], "><#!"):
		return u.changePassword(rule[0], rule[1:])
	case rule[0] == '(':
		added := selector{allChannels: s.AllChannels}
		for _, inner := range splitRules(rule[1 : len(rule)-1]) {
			if problem := added.apply(s, inner); problem != "" {
				return problem
			}
		}
		u.selectors = append(u.selectors, added)
	default:
		return u.selectors[0].apply(s, rule)
	}
	return ""
}

func (u *User) changePassword(sign byte, text string) (problem string) {
	if sign == '>' || sign == '<' {
		text = Hash(text)
	} else if len(text) != 2*sha256.Size || strings.Trim(text, "0123456789abcdef") != "" {
		return "The password hash must be exactly 64 characters and contain only lowercase hexadecimal characters"
	}
	switch at := slices.Index(u.hashes, text); {
	case sign == '>' || sign == '#':
		if u.noPass = false; at < 0 {
			u.hashes = append(u.hashes, text)
		}
	case at < 0:
		return "The password you are trying to remove from the user does not exist"
	default:
		u.hashes = slices.Delete(u.hashes, at, at+1)
	}
	return ""
}
