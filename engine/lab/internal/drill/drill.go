//go:build !js

// Package drill plays faults on a local cluster, aimed at another program's
// traffic, and has package conduct judge what the nodes see of that program.
package drill

import (
	"embed"
	"io/fs"
	"regexp"
	"slices"
	"strings"

	"github.com/slotscope/slotscope/engine/internal/textfile"
	"github.com/slotscope/slotscope/engine/lab/internal/driver"
	"github.com/slotscope/slotscope/engine/lab/internal/statement"
	"github.com/slotscope/slotscope/engine/lab/internal/syntax"
	"github.com/slotscope/slotscope/engine/say"
)

//go:embed *.lab
var files embed.FS

// Drill is a .lab file that has been checked.
type Drill struct {
	Name  string
	About say.Message
	// Cluster is the statement by which the file starts its own cluster, if it has one.
	Cluster string
	File    []byte
}

// BuiltIn returns the drills that are played when none is named, in order.
func BuiltIn() (drills []Drill) {
	about := map[string]say.Message{
		"reshard":     say.New("slots that the program uses move to another master"),
		"half-moved":  say.New("slots are held half moved, with their keys on the target"),
		"failover":    say.New("a master hands over to its replica"),
		"kill":        say.New("a master is killed, and its replica is elected"),
		"freeze":      say.New("a master hangs with its connections open, and its replica is elected"),
		"new-address": say.New("a master restarts at a new address"),
	}
	paths, _ := fs.Glob(files, "*.lab")
	for _, path := range paths {
		file, _ := files.ReadFile(path)
		_, name, _ := strings.Cut(strings.TrimSuffix(path, ".lab"), "-")
		drills = append(drills, Drill{Name: name, About: about[name], File: file})
	}
	return drills
}

// Read checks a user's file. A comment on its first line says what it is about.
func Read(name string, file []byte) (Drill, error) {
	d := Drill{Name: name, File: file}
	statements, err := d.parse(aim{"master": "n1", "replica": "n4", "other": "n2", "slots": "0"})
	if err != nil {
		return d, err
	}
	if len(statements) == 0 {
		return d, syntax.Mistakef("it has no statement to play")
	}
	text, _ := textfile.Decode(file)
	first, _, _ := strings.Cut(text, "\n")
	if about, found := strings.CutPrefix(first, "#"); found {
		d.About = say.New("%v", syntax.Printable(say.Errorf("%s", strings.TrimSpace(about))))
	}
	return d, nil
}

// aim holds what each placeholder stands for.
type aim map[string]string

var placeholder = regexp.MustCompile(`^@(master|replica|other|slots)\b`)

func (a aim) fill(line string) (string, error) {
	var filled strings.Builder
	done := 0
	for i := range syntax.Unquoted(line) {
		match := placeholder.FindStringSubmatch(line[i:])
		if match == nil || i > 0 && !strings.ContainsRune(" \t$,|", rune(line[i-1])) {
			continue
		}
		if a[match[1]] == "" {
			return "", say.Errorf("the cluster has no running node for %s", match[0])
		}
		filled.WriteString(line[done:i] + a[match[1]])
		done = i + len(match[0])
	}
	return filled.String() + line[done:], nil
}

// parse returns the statements but for the one that starts a cluster.
func (d *Drill) parse(at aim) (statements []*driver.Statement, err error) {
	_, err = syntax.ReadScenario(d.File, func(line string, number int) error {
		line, err := at.fill(line)
		if err != nil {
			return err
		}
		s, err := statement.Parse(line)
		switch {
		case err != nil:
			return err
		case (s.Verb == "cluster" || s.Verb == "topology") && len(statements) == 0:
			d.Cluster = s.Text
		case slices.Contains([]string{"cluster", "topology", "replication", "sentinel"}, s.Verb):
			return syntax.Mistakef(`a drill plays on one cluster, which only a first "cluster" or "topology" may describe`)
		default:
			s.Line, statements = number, append(statements, s)
		}
		return nil
	})
	return statements, err
}
