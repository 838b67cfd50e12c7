package config

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/slotscope/slotscope/engine/internal/dialect"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/internal/textfile"
	"github.com/slotscope/slotscope/engine/say"
)

const (
	maxIncludeDepth = 16
	sentinelPort    = 26379
)

// Loaded is what a server's arguments come to.
type Loaded struct {
	Settings *Settings
	// File is the config file as it was named, if there is one.
	File     string
	Sentinel bool
	// NoEffect lists the settings that were given a value of their own in vain.
	NoEffect []string
	// Warnings name lines that were obeyed, and may not say what was meant.
	Warnings []string
}

type loader struct {
	Loaded
	read func(path string) ([]byte, error)
	// saveSeen tells the first save line, which replaces the default, from later ones.
	saveSeen bool
	// where names the line that is being read.
	where string
	// scouting skips all but the dialect.
	scouting bool
}

// Load reads redis-server's arguments: a file, then any number of
// "--name value...". read fetches that file and those that it includes.
func Load(args []string, read func(path string) ([]byte, error)) (Loaded, error) {
	// The dialect decides which names there are, wherever it stands, so a first reading only looks for it.
	// Each file is read once all the same, since it may be a pipe.
	files := map[string][]byte{}
	once := func(path string) (data []byte, err error) {
		if data = files[path]; data == nil {
			data, err = read(path)
			files[path] = data
		}
		return data, err
	}
	scout := &loader{Loaded: Loaded{Settings: Default()}, read: once, scouting: true}
	if _, err := scout.load(args); err != nil {
		scout.Settings.Dialect = dialect.Newest
	}
	return (&loader{Loaded: Loaded{Settings: DefaultIn(scout.Settings.Dialect)}, read: once}).load(args)
}

func (l *loader) load(args []string) (Loaded, error) {
	l.Sentinel = slices.Contains(args, "--sentinel")
	args = slices.DeleteFunc(slices.Clone(args), func(arg string) bool { return arg == "--sentinel" })
	if l.Sentinel {
		l.Settings.Port = sentinelPort
	}
	if len(args) > 0 && !strings.HasPrefix(args[0], "--") {
		l.File, args = args[0], args[1:]
		if err := l.include(l.File, 0); err != nil {
			return Loaded{}, err
		}
	}
	l.saveSeen, l.where = false, "--user"
	for len(args) > 0 {
		words, rest, err := nextOption(args)
		if err == nil {
			err = l.apply(words, 0)
		}
		if err != nil {
			return Loaded{}, fmt.Errorf("%s: %w", resp.Printable(strings.SplitN(args[0], "=", 2)[0]), err)
		}
		args = rest
	}
	if l.Settings.Port == 0 {
		return Loaded{}, errors.New("port: with 0 the server would listen nowhere; use one between 1 and 65535")
	}
	if l.Settings.Cluster.Enabled && l.Settings.Replication.MasterHost != "" {
		return Loaded{}, errors.New("replicaof cannot be used in cluster mode; send CLUSTER REPLICATE instead")
	}
	l.warnOfOpenDoor()
	return l.Loaded, nil
}

// nextOption takes "--name value..." or "--name=value" off the arguments.
func nextOption(args []string) (words, rest []string, err error) {
	name, isOption := strings.CutPrefix(args[0], "--")
	if !isOption || name == "" {
		return nil, nil, errors.New("expected a setting such as --port 7000; only the first argument can be a file")
	}
	end := 1
	for end < len(args) && !strings.HasPrefix(args[end], "--") {
		end++
	}
	return append(strings.SplitN(name, "=", 2), args[1:end]...), args[end:], nil
}

func (l *loader) include(path string, depth int) error {
	if depth > maxIncludeDepth {
		return fmt.Errorf("files include each other more than %d deep", maxIncludeDepth)
	}
	data, err := l.read(path)
	if err != nil {
		return err
	}
	text, err := textfile.Decode(data)
	if err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	number := 0
	for line := range strings.Lines(text) {
		number++
		l.where = fmt.Sprintf("%s, line %d", path, number)
		words, err := directive(line)
		if err == nil && words != nil {
			err = l.apply(words, depth)
		}
		var foreign say.Message
		if words != nil || err != nil {
			foreign = textfile.NotUTF8(line)
		}
		switch {
		case err != nil && !foreign.IsZero():
			return fmt.Errorf("%s, line %d: %w; the line is %s", path, number, err, foreign)
		case err != nil:
			return fmt.Errorf("%s, line %d: %w", path, number, err)
		case !foreign.IsZero():
			l.Warnings = append(l.Warnings, fmt.Sprintf("%s, line %d is %s; its bytes are used as they are, as Redis would use them", path, number, foreign))
		}
	}
	return nil
}

// directive returns the words of a line, or nil for a blank or a comment.
func directive(line string) ([]string, error) {
	if line = strings.TrimSpace(line); line == "" || line[0] == '#' {
		return nil, nil
	}
	return resp.SplitWords(line)
}

func (l *loader) apply(words []string, depth int) error {
	name, values := strings.ToLower(words[0]), words[1:]
	row := byName[name]
	switch {
	case name == "include" && len(values) == 1:
		return l.include(values[0], depth+1)
	case l.scouting && row != dialectSetting:
		return nil
	case name == "sentinel" && l.Sentinel:
		// A sentinel reads these lines itself, since it also rewrites them.
		return nil
	case name == "sentinel":
		return errors.New("sentinel lines need a server started with --sentinel")
	case name == "user":
		return l.declareUser(values)
	case refusedDirectives[name] != "":
		return unsupported(refusedDirectives[name])
	case !l.Settings.Knows(name):
		return l.Settings.unknownSetting(words[0])
	case len(values) > 1 && strings.HasPrefix(values[1], "#"):
		return fmt.Errorf("%s: a comment needs a line of its own", name)
	case len(values) != 1 && (row.flags&manyWords == 0 || len(values) == 0 && name != "save"):
		return fmt.Errorf("%s takes one value, and has %d", name, len(values))
	}
	value := strings.Join(values, " ")
	if row == dialectSetting && !l.scouting {
		_, err := row.check(value)
		return err
	}
	if name == "save" && l.saveSeen && value != "" {
		value = l.Settings.Get(name) + " " + value
	}
	l.saveSeen = l.saveSeen || name == "save"
	if err := l.Settings.Set(name, value); err != nil {
		return fmt.Errorf("%s: %w", name, err)
	}
	if row.field == nil && l.Settings.Get(name) != DefaultIn(l.Settings.Dialect).Get(name) && !slices.Contains(l.NoEffect, row.name) {
		l.NoEffect = append(l.NoEffect, row.name)
	}
	return nil
}
