package script

import (
	"cmp"
	"slices"
	"strings"

	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/internal/script/lua"
)

// Library is what FUNCTION LOAD keeps.
type Library struct {
	Name, Code string
	Functions  []*Script
}

// Libraries are a node's functions. A value is never changed, so that a
// change which fails half way leaves the one before it whole. The zero value is empty.
type Libraries struct {
	// All are in order of name.
	All []*Library
	// functions are by name in lower case.
	functions map[string]*Script
}

// Function returns nil if there is none of that name, in any letter case.
func (s Libraries) Function(name string) *Script { return s.functions[strings.ToLower(name)] }

// CountFunctions counts those of all libraries.
func (s Libraries) CountFunctions() int { return len(s.functions) }

// Codes are all that a snapshot needs.
func (s Libraries) Codes() (codes []string) {
	for _, l := range s.All {
		codes = append(codes, l.Code)
	}
	return codes
}

func (s Libraries) find(name string) (int, bool) {
	return slices.BinarySearchFunc(s.All, name, func(l *Library, name string) int { return cmp.Compare(l.Name, name) })
}

// Without returns the others, and whether there was a library of that name.
func (s Libraries) Without(name string) (Libraries, bool) {
	at, found := s.find(name)
	if found {
		s, _ = index(slices.Delete(slices.Clone(s.All), at, at+1), nil)
	}
	return s, found
}

// With runs the code of libraries on the machine, and returns them added to the others.
func (s Libraries) With(m *Machine, codes []string, replace bool) (Libraries, error) {
	var added []*Library
	kept := Libraries{All: slices.Clone(s.All)}
	for _, code := range codes {
		name, err := LibraryName(code)
		if err != nil {
			return s, err
		}
		at, found := kept.find(name)
		if found && !replace || slices.ContainsFunc(added, func(l *Library) bool { return l.Name == name }) {
			return s, resp.Errorf("ERR Library '%s' already exists", name)
		} else if found {
			kept.All = slices.Delete(kept.All, at, at+1)
		}
		l := &Library{Name: name, Code: code}
		if err := m.register(l); err != nil {
			return s, err
		}
		added = append(added, l)
	}
	joined, err := index(kept.All, added)
	if err != nil {
		return s, err
	}
	return joined, nil
}

// index names the added function where two have one name.
func index(kept, added []*Library) (Libraries, error) {
	s := Libraries{All: append(kept, added...), functions: map[string]*Script{}}
	for _, l := range s.All {
		for _, f := range l.Functions {
			if other := s.Function(f.Name); other == nil {
				s.functions[strings.ToLower(f.Name)] = f
			} else if !slices.Contains(l.Functions, other) {
				return s, resp.Errorf("ERR Function %s already exists", f.Name)
			}
		}
	}
	slices.SortFunc(s.All, func(a, b *Library) int { return cmp.Compare(a.Name, b.Name) })
	return s, nil
}

const badName = "Library names can only contain letters, numbers, or underscores(_) and must be at least one character long"

func isName(name string) bool {
	return name != "" && strings.Trim(name, "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_") == ""
}

// LibraryName reads a first line such as "#!lua name=jobs".
func LibraryName(code string) (name string, err error) {
	if !strings.HasPrefix(code, "#!") {
		return "", resp.Error("ERR Missing library metadata")
	}
	line, _, found := strings.Cut(code, "\n")
	words, err := resp.SplitWords(line)
	if !found || err != nil {
		return "", resp.Error("ERR Invalid library metadata")
	}
	for i, word := range words[1:] {
		switch {
		case !strings.HasPrefix(strings.ToLower(word), "name="):
			return "", resp.Errorf("ERR Invalid metadata value given: %s", word)
		case i > 0:
			return "", resp.Error("ERR Invalid metadata value, name argument was given multiple times")
		}
		name = word[len("name="):]
	}
	switch engine := words[0][2:]; {
	case len(words) == 1:
		return "", resp.Error("ERR Library name was not given")
	case !isName(name):
		return "", resp.Error("ERR " + badName)
	case !strings.EqualFold(engine, "lua"):
		return "", resp.Errorf("ERR Engine '%s' not found", engine)
	}
	return name, nil
}

// Write writes the library's entry in FUNCTION LIST.
func (l *Library) Write(out *resp.Writer, withCode bool) {
	if withCode {
		out.Map(4)
	} else {
		out.Map(3)
	}
	out.Text("library_name", l.Name)
	out.Text("engine", "LUA")
	out.Key("functions").Array(len(l.Functions))
	for _, f := range l.Functions {
		out.Map(3)
		out.Text("name", f.Name)
		if text, described := lua.Text(f.description); described {
			out.Text("description", text)
		} else {
			out.Key("description").Null()
		}
		flags := slices.DeleteFunc(slices.Clone(flagNames), func(name string) bool { return !*f.Flags.named(name) })
		out.Key("flags").Set(len(flags))
		for _, flag := range flags {
			out.Status(flag)
		}
	}
	if withCode {
		out.Text("library_code", l.Code)
	}
}
