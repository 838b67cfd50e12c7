package spec

import (
	"bytes"
	"testing"
)

func TestTheTableFindsACommandAndItsKeys(t *testing.T) {
	table := NewTable([]Family[any]{{Commands: []*Command[any]{
		{Name: "mset", Arity: -3, Keys: Keys{First: 1, Last: -1, Step: 2}},
		{Name: "zunionstore", Arity: -4, Keys: Keys{First: 1, Last: 1, Step: 1, CountAt: 2}},
		{Name: "object", Arity: -2, Subcommands: []*Command[any]{{Name: "freq", Arity: 3, Keys: Keys{First: 2, Last: 2, Step: 1}}}},
	}}})
	for line, want := range map[string]string{
		"MSet a 1 b 2":                    "mset a b",
		"zunionstore d 2 a b WEIGHTS 1 2": "zunionstore d a b",
		"zunionstore d 3 a b":             "zunionstore",
		"OBJECT FREQ k":                   "object|freq k",
		"object freq":                     "ERR wrong number of arguments for 'object|freq' command",
		"object size k":                   "ERR unknown subcommand 'size'. Try OBJECT HELP.",
		"object|freq a k":                 "ERR unknown command 'object|freq', with args beginning with: 'a' 'k' ",
		"pfselftest":                      "ERR unknown command 'pfselftest': Slotscope does not support the self-test of HyperLogLog",
	} {
		var got string
		args := bytes.Fields([]byte(line))
		if c, err := table.Find(args); err != nil {
			got = err.Error()
		} else {
			got = string(bytes.Join(c.Keys.Append([][]byte{[]byte(c.Name)}, args), []byte(" ")))
		}
		if got != want {
			t.Errorf("%s: got %q, want %q", line, got, want)
		}
	}
}
