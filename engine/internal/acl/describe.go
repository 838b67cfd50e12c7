package acl

import (
	"slices"
	"strings"

	"github.com/slotscope/slotscope/engine/internal/command/spec"
	"github.com/slotscope/slotscope/engine/internal/resp"
)

func (u *User) flags() []string {
	flags := []string{"off"}
	if u.on {
		flags[0] = "on"
	}
	if u.noPass {
		flags = append(flags, "nopass")
	}
	if u.sanitize != "" {
		flags = append(flags, u.sanitize)
	}
	return flags
}

// describe gives rules that make the same user from nothing.
func (s *Users) describe(u *User) string {
	words := u.flags()
	for _, hash := range u.hashes {
		words = append(words, "#"+hash)
	}
	for i, one := range u.selectors {
		rules := one.keyRules()
		if !one.allChannels {
			rules = append(rules, "resetchannels")
		}
		text := strings.Join(slices.Concat(rules, one.channelRules(), one.commandRules(s)), " ")
		if i > 0 {
			text = "(" + text + ")"
		}
		words = append(words, text)
	}
	return strings.Join(words, " ")
}

// Write writes the reply of ACL GETUSER.
func (s *Users) Write(out *resp.Writer, u *User) {
	out.Map(6)
	out.Key("flags").Set(len(u.flags()))
	for _, flag := range u.flags() {
		out.BulkString(flag)
	}
	out.Key("passwords").Strings(u.hashes...)
	for i, one := range u.selectors {
		if i > 0 {
			out.Map(3)
		}
		out.Text("commands", strings.Join(one.commandRules(s), " "))
		out.Text("keys", strings.Join(one.keyRules(), " "))
		out.Text("channels", strings.Join(one.channelRules(), " "))
		if i == 0 {
			out.Key("selectors").Array(len(u.selectors) - 1)
		}
	}
}

func (s *selector) keyRules() (rules []string) {
	if s.allKeys {
		return []string{"~*"}
	}
	for _, k := range s.keys {
		switch {
		case !k.write:
			rules = append(rules, "%R~"+k.pattern)
		case !k.read:
			rules = append(rules, "%W~"+k.pattern)
		case k.pattern == "*":
			// A plain ~* would be read back as allkeys, which no pattern may follow.
			rules = append(rules, "%RW~*")
		default:
			rules = append(rules, "~"+k.pattern)
		}
	}
	return rules
}

func (s *selector) channelRules() (rules []string) {
	if s.allChannels {
		return []string{"&*"}
	}
	for _, pattern := range s.channels {
		rules = append(rules, "&"+pattern)
	}
	return rules
}

func signed(allow bool, name string) string {
	if allow {
		return "+" + name
	}
	return "-" + name
}

// commandRules do not repeat the rules that were given. As in Redis 7.0, they
// are the categories that cover the most, and then the commands that still differ.
func (s *selector) commandRules(users *Users) []string {
	rules := []string{signed(s.base, "@all")}
	if s.allowed == nil && s.firstArgs == nil {
		return rules
	}
	catalog, told, untold := users.Catalog(), selector{base: s.base}, s.clone()
	for category := untold.widestCategory(catalog); category != ""; category = untold.widestCategory(catalog) {
		rules = append(rules, signed(!s.base, "@"+category))
		told.setCategory(catalog, category, !s.base)
		untold.setCategory(catalog, category, s.base)
	}
	for i, c := range catalog {
		if told.allows(i) != s.allows(i) {
			rules = append(rules, signed(s.allows(i), c.Name))
			told.set(catalog, i, s.allows(i))
		}
		for _, first := range s.firstArgs[i] {
			rules = append(rules, "+"+c.Name+"|"+first)
		}
	}
	return rules
}

// widestCategory is the one with the most commands that differ from the base, if those are most of its commands.
func (s *selector) widestCategory(catalog []Command) (best string) {
	mostDiffering, fewestSame := 0, 0
	for _, category := range spec.Categories {
		differing, same := 0, 0
		for i, c := range catalog {
			switch {
			case !c.In(category):
			case s.allows(i) != s.base:
				differing++
			default:
				same++
			}
		}
		if differing > same && (best == "" || same < fewestSame || same == fewestSame && differing > mostDiffering) {
			best, mostDiffering, fewestSame = category, differing, same
		}
	}
	return best
}
