package stage

import (
	"slices"
	"strconv"
	"strings"

	"github.com/slotscope/slotscope/engine/internal/host"
	"github.com/slotscope/slotscope/engine/say"
)

// withNames writes node ids as they are typed, $n1: forty digits would fill the stage.
func (s *Stage) withNames(words []string) []string {
	words = slices.Clone(words)
	for i, word := range words {
		if m := s.fleet.Members.Find(word, host.Addr{}); m != nil {
			words[i] = "$" + m.Name
		}
	}
	return words
}

// effectCaption says what a command that a node has accepted changed, where its reply is a bare OK.
func (s *Stage) effectCaption(q *request, node string) (c caption) {
	words := make([]string, 5)
	copy(words, q.Command)
	command := strings.ToUpper(words[0] + " " + words[1])
	number, _ := strconv.Atoi(words[2])
	peer := func(id string) string { return s.fleet.Members.NameOf(id, host.Addr{}) }
	if command == "CLUSTER SETSLOT" {
		command = "SETSLOT " + strings.ToUpper(words[3])
	}
	switch command {
	case "ASKING ":
		c.text = say.New("%s will take the next command, even for a slot that it is only importing.", node)
	case "SETSLOT IMPORTING":
		c.text = say.New("%s is ready to import slot %d from %s.", node, number, peer(words[4]))
		c.detail = say.New("It serves that slot only to a client that says ASKING.")
	case "SETSLOT MIGRATING":
		c.text = say.New("%s starts to hand slot %d to %s.", node, number, peer(words[4]))
		c.detail = say.New("%s serves the keys that it still has, and answers ASK for the rest.", node)
	case "SETSLOT NODE":
		c.text = say.New("%s now says that slot %d belongs to %s.", node, number, peer(words[4]))
	case "SETSLOT STABLE":
		c.text, c.detail = say.New("%s gives up the move of slot %d.", node, number), say.New("The keys stay wherever they are.")
	case "CLUSTER FORGET":
		c.text = say.New("%s was told to forget %s.", node, peer(words[2]))
	}
	return c
}
