package spec

import (
	"cmp"
	"slices"
	"strings"
)

// Categories are ACL's, in the order in which Redis lists them.
var Categories = strings.Fields("keyspace read write set sortedset list hash string bitmap hyperloglog geo stream " +
	"pubsub admin fast slow blocking dangerous connection transaction scripting")

// groupCategories are the groups whose category has another name. Pub/sub's follows from a flag.
var groupCategories = map[string]string{"generic": "keyspace", "sorted-set": "sortedset", "transactions": "transaction", "pubsub": "-"}

// oddCategories stand in for the group's category. A command's name covers its subcommands.
var oddCategories = byCommand(`
connection: asking readonly readwrite wait waitaof command
keyspace: dbsize
keyspace dangerous: keys migrate restore restore-asking flushall flushdb swapdb
set sortedset list dangerous: sort sort_ro
admin dangerous: lastsave role
dangerous: info`)

// byCommand reads lines of the form "value: command command...".
func byCommand(text string) map[string]string {
	values := map[string]string{}
	for line := range strings.Lines(text) {
		value, names, _ := strings.Cut(line, ": ")
		for name := range strings.FieldsSeq(names) {
			values[name] = value
		}
	}
	return values
}

// Categories are the ACL categories that follow from the command's flags and group.
func (c *Command[C]) Categories() []string {
	if len(c.Subcommands) > 0 && c.Run == nil && c.Flags == 0 {
		return []string{"slow"}
	}
	return categoriesOf(c.Name, c.Group, c.Flags)
}

func categoriesOf(name, group string, flags Flags) []string {
	parent, _, _ := strings.Cut(name, "|")
	has := strings.Fields(cmp.Or(oddCategories[parent], groupCategories[group], group))
	add := func(applies bool, categories ...string) {
		if applies {
			has = append(has, categories...)
		}
	}
	add(flags&ReadOnly != 0 && group != "scripting", "read")
	add(flags&Write != 0, "write")
	add(flags&PubSub != 0, "pubsub")
	add(flags&Admin != 0, "admin", "dangerous")
	add(flags&Fast != 0, "fast")
	add(flags&Fast == 0, "slow")
	add(flags&Blocking != 0, "blocking")
	return slices.DeleteFunc(slices.Clone(Categories), func(category string) bool { return !slices.Contains(has, category) })
}

// OmittedCategories names each command that a node does not have, and then its categories.
var OmittedCategories = [][]string{
	{"script|debug", "slow", "scripting"}, {"latency|graph", "admin", "slow", "dangerous"}, {"pfselftest", "hyperloglog", "admin", "slow", "dangerous"},
}
