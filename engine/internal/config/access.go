package config

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/slotscope/slotscope/engine/internal/dialect"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/internal/spell"
)

// Description is what there is to know about a setting, other than its value.
type Description struct {
	// Name is today's name, even if it was looked up by an old one.
	Name string
	// Fixed settings cannot change while a server runs, and Protected ones only by permission.
	Fixed, Protected bool
	// NoEffect settings are remembered and nothing more.
	NoEffect bool
	// Hidden settings are shown only to those who spell out their names.
	Hidden bool
	// Needs is the missing feature for which any value but the default is refused.
	Needs string
}

// Describe looks a setting up by any of its names, in any letter case.
func Describe(name string) (Description, bool) {
	s := byName[strings.ToLower(name)]
	if s == nil {
		return Description{}, false
	}
	return Description{s.name, s.flags&fixed != 0, s.flags&protected != 0, s.field == nil && s.needs == "", s.flags&hidden != 0, s.needs}, true
}

// Names lists the names of every dialect, the old ones too, in order.
func Names() []string { return slices.Sorted(maps.Keys(byName)) }

// Clone returns a copy that shares nothing.
func (s *Settings) Clone() *Settings {
	c := *s
	c.Bind, c.Persistence.Save, c.inert = slices.Clone(s.Bind), slices.Clone(s.Persistence.Save), maps.Clone(s.inert)
	return &c
}

// Get returns a setting as CONFIG GET shows it, or "" if there is none.
func (s *Settings) Get(name string) string {
	row := byName[strings.ToLower(name)]
	switch {
	case row == nil:
		return ""
	case row.field == nil:
		if value, changed := s.inert[row.name]; changed {
			return value
		}
		return row.initial
	}
	switch field := row.field(s).(type) {
	case *bool:
		if *field {
			return "yes"
		}
		return "no"
	case *int:
		return strconv.Itoa(*field)
	case *int64:
		if full, wasCapped := s.inert[row.name]; wasCapped && *field == maxMs {
			return full
		}
		return strconv.FormatInt(*field, 10)
	case *string:
		return *field
	case *[]string:
		return strings.Join(*field, " ")
	default:
		return field.(compound).String()
	}
}

// Set changes a setting, fixed or not. After an error it may be half changed,
// so set it on a Clone if that matters.
func (s *Settings) Set(name, value string) error {
	row := byName[strings.ToLower(name)]
	if !s.Knows(name) {
		return s.unknownSetting(name)
	}
	check := row.check
	if later := laterChecks[row.name]; later != nil && s.Has(dialect.LaterSettings) {
		check = later
	}
	value, err := check(value)
	switch {
	case err != nil:
		return err
	case row.needs != "" && !strings.EqualFold(value, row.initial):
		return unsupported(row.needs)
	case row.field == nil:
		s.remember(row.name, value)
		return nil
	case row.flags&capped != 0:
		s.remember(row.name, value)
		n, _ := strconv.ParseUint(value, 10, 64)
		value = strconv.FormatUint(min(n, maxMs), 10)
	}
	switch field := row.field(s).(type) {
	case *bool:
		*field = value == "yes"
	case *int:
		*field, err = strconv.Atoi(value)
	case *int64:
		*field, err = strconv.ParseInt(value, 10, 64)
	case *string:
		*field = value
	case *[]string:
		*field = strings.Fields(value)
	default:
		err = field.(compound).set(strings.Fields(value))
	}
	return err
}

func (s *Settings) remember(name, value string) {
	if s.inert == nil {
		s.inert = map[string]string{}
	}
	s.inert[name] = value
}

func unsupported(what string) error {
	return fmt.Errorf("%s: not supported by Slotscope, and ignoring this would leave the server less safe than it says", what)
}

func (s *Settings) unknownSetting(name string) error {
	text := "unknown setting " + resp.Quote(name)
	if _, later := Describe(name); later {
		text += fmt.Sprintf(" in the dialect %v; %v has it", s.Dialect, dialect.Newest)
	} else if nearest := spell.Nearest(name, s.Names()); nearest != "" {
		text += fmt.Sprintf("; did you mean %q?", nearest)
	}
	return errors.New(text)
}
