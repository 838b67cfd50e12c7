package usage

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/internal/testenv"
)

func TestArgumentsReadAsInAManual(t *testing.T) {
	for command, want := range map[string]string{
		"dbsize": "", "hset": "key field value [field value ...]", "linsert": "key BEFORE|AFTER pivot element", "replicaof": "host port|NO ONE",
		"eval": "script numkeys [key ...] [arg ...]", "xinfo|stream": "key [FULL [COUNT count]]", "bitfield_ro": "key [GET encoding offset ...]",
		"client|list":     "[TYPE NORMAL|MASTER|REPLICA|PUBSUB] [ID id [id ...]]",
		"cluster|setslot": "slot <IMPORTING node-id|MIGRATING node-id|NODE node-id|STABLE>",
	} {
		if got := Of(command).String(); got != want {
			t.Errorf("%s: %s", command, got)
		}
	}
}

func field(doc resp.Value, name string) resp.Value {
	for pair := range slices.Chunk(doc.Items, 2) {
		if pair[0].Str == name {
			return pair[1]
		}
	}
	return resp.Value{}
}

// shape is a list of arguments without their names, and without blocks that change nothing.
func shape(arguments resp.Value, separator string) string {
	var shapes []string
	for _, a := range arguments.Items {
		body := field(a, "type").Str
		switch body {
		case pureToken:
			body = ""
		case block:
			body = shape(field(a, "arguments"), " ")
		case oneOf:
			body = "(" + shape(field(a, "arguments"), "|") + ")"
		}
		if body = strings.TrimSpace(field(a, "token").Str + " " + body); len(field(a, "flags").Items) > 0 {
			body = fmt.Sprint("{", body, field(a, "flags").Strings(), "}")
		}
		shapes = append(shapes, body)
	}
	return strings.Join(shapes, separator)
}

// Redis's own documentation says less of the first five than is true, is wrong about
// ZINCRBY's increment, and nests the same options in another way for the last three.
var differing = strings.Fields("bitop debug replconf command|getkeys command|getkeysandflags zincrby client|list client|kill migrate")

func TestShapesMatchRedis(t *testing.T) {
	var compare func(docs resp.Value)
	compare = func(docs resp.Value) {
		for pair := range slices.Chunk(docs.Items, 2) {
			var out resp.Writer
			Of(pair[0].Str).Write(&out)
			ours, _ := resp.ParseReply(out.Buf)
			if got, want := shape(ours, " "), shape(field(pair[1], "arguments"), " "); (got == want) == slices.Contains(differing, pair[0].Str) {
				t.Errorf("%s\n ours: %s\nRedis: %s", pair[0].Str, got, want)
			}
			compare(field(pair[1], "subcommands"))
		}
	}
	compare(testenv.Dial(t, testenv.Redis(t).Addr).Must("COMMAND", "DOCS"))
}
