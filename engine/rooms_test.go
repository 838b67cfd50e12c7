package engine

import (
	"slices"
	"strings"
	"testing"
)

// houses lists, for each package that is divided into rooms, the rooms under its
// internal folder. A room may use only those that come after it.
var houses = map[string][]string{
	"lab": {"drill", "stage", "statement", "condition", "explain", "driver", "fleet", "record", "syntax"},
}

// roomsOf names the room of a house that a package is in, or gives nothing.
func roomsOf(house string) func(pkg string) string {
	return func(pkg string) string {
		below, inside := strings.CutPrefix(pkg, module+"engine/"+house+"/internal/")
		if !inside {
			return ""
		}
		room, _, _ := strings.Cut(below, "/")
		return room
	}
}

// nodeRooms lie beside the node's other parts, or in engine/internal/command.
var nodeRooms = []string{
	"node", "handover", "script", "acl", "family", "datatest", "data", "keyspace", "blocked", "pubsub", "tracking", "roll", "notify", "timing", "monitor",
	"spec", "usage", "argv", "numeric", "rdb", "store", "hll", "listpack", "dialect",
}

func nodeRoomOf(pkg string) string {
	below, isCommand := strings.CutPrefix(strings.TrimPrefix(pkg, module+"engine/internal/"), "command/")
	if room, _, _ := strings.Cut(below, "/"); isCommand || slices.Contains(nodeRooms, room) {
		return room
	}
	return ""
}

// trespasses takes lines that each hold a package and then its imports.
func trespasses(roomOf func(pkg string) string, rooms, lines []string) (found []string) {
	empty := slices.Clone(rooms)
	for _, line := range lines {
		packages := strings.Fields(line)
		room := roomOf(packages[0])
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
			if used := roomOf(imported); slices.Contains(rooms[:level], used) {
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
		for _, trespass := range trespasses(roomsOf(house), rooms, lines) {
			t.Errorf("%s: %s", house, trespass)
		}
	}
}

func TestImportsBetweenTheNodesRoomsRunOneWay(t *testing.T) {
	for _, trespass := range trespasses(nodeRoomOf, nodeRooms, dependencies(t, "./internal/...", `{{.ImportPath}} {{join .Imports " "}}`)) {
		t.Error(trespass)
	}
}

func TestAFamilyOfCommandsSeesNoOtherFamilyAndNoPartOfTheServer(t *testing.T) {
	const internal = module + "engine/internal/"
	unseen := []string{"command/family/", "blocked", "pubsub", "tracking", "cluster", "repl", "config", "host", "acl", "handover", "script", "timing", "monitor"}
	for _, line := range dependencies(t, "./internal/command/family/...", `{{.ImportPath}} {{join .Imports " "}}`) {
		family, imports, _ := strings.Cut(line, " ")
		for _, part := range unseen {
			if strings.HasPrefix(family, internal+"command/family/") && strings.Contains(imports, internal+part) {
				t.Errorf("%s uses %s", family, part)
			}
		}
	}
}

func TestEachKindOfTrespassIsNoticed(t *testing.T) {
	const in = module + "engine/h/internal/"
	found := trespasses(roomsOf("h"), []string{"top", "low", "gone"}, []string{in + "top " + in + "low", in + "low " + in + "top/part", in + "new"})
	if len(found) != 3 {
		t.Errorf("found %q", found)
	}
}
