package engine

import (
	"slices"
	"strings"
	"testing"
)

// houses lists, for each package that is divided into rooms, the rooms under its
// internal folder. A room may use only those that come after it.
var houses = map[string][]string{
	"lab": {"stage", "statement", "condition", "explain", "driver", "fleet", "record", "syntax"},
}

// roomOf names the room of a house that a package is in, or is empty.
func roomOf(house, pkg string) string {
	below, inside := strings.CutPrefix(pkg, module+"engine/"+house+"/internal/")
	if !inside {
		return ""
	}
	room, _, _ := strings.Cut(below, "/")
	return room
}

// trespasses takes lines that each hold a package and then its imports.
func trespasses(house string, rooms, lines []string) (found []string) {
	empty := slices.Clone(rooms)
	for _, line := range lines {
		packages := strings.Fields(line)
		room := roomOf(house, packages[0])
		if room == "" {
			continue
		}
		empty = slices.DeleteFunc(empty, func(name string) bool { return name == room })
		level := slices.Index(rooms, room)
		if level < 0 {
			found = append(found, room+" has no place in the list")
			continue
		}
		for _, imported := range packages[1:] {
			if used := roomOf(house, imported); slices.Contains(rooms[:level], used) {
				found = append(found, room+" uses "+used+", which is above it")
			}
		}
	}
	for _, room := range empty {
		found = append(found, room+" is listed, and does not exist")
	}
	return found
}

func TestImportsBetweenRoomsRunOneWay(t *testing.T) {
	for house, rooms := range houses {
		lines := dependencies(t, "./"+house+"/...", `{{.ImportPath}} {{join .Imports " "}}`)
		for _, trespass := range trespasses(house, rooms, lines) {
			t.Errorf("%s: %s", house, trespass)
		}
	}
}

func TestEachKindOfTrespassIsNoticed(t *testing.T) {
	const in = module + "engine/h/internal/"
	found := trespasses("h", []string{"top", "low", "gone"}, []string{in + "top " + in + "low", in + "low " + in + "top/part", in + "new"})
	if len(found) != 3 {
		t.Errorf("found %q", found)
	}
}
