package usage

import (
	"cmp"
	"strings"

	"github.com/slotscope/slotscope/engine/internal/resp"
)

// The kinds of argument that are not values.
const (
	pureToken = "pure-token"
	oneOf     = "oneof"
	block     = "block"
)

// Arguments are those of a command, or the parts of one of them.
type Arguments []argument

type argument struct {
	// token is the word that comes first, if one does.
	kind, name, token string
	// A multiple argument has its token once, unless multipleToken.
	optional, multiple, multipleToken bool
	parts                             Arguments
}

// String is the arguments as a manual shows them.
func (list Arguments) String() string { return list.joined(" ", len(list) == 1) }

// joined leaves out the brackets of a choice that stands alone.
func (list Arguments) joined(separator string, alone bool) string {
	texts := make([]string, len(list))
	for i, a := range list {
		texts[i] = a.text(alone)
	}
	return strings.Join(texts, separator)
}

func (a argument) text(alone bool) string {
	body := a.name + a.parts.joined(" ", false)
	if a.kind == oneOf {
		if body = a.parts.joined("|", false); strings.Contains(body, " ") && (a.token != "" || !a.optional && !alone) {
			body = "<" + body + ">"
		}
	}
	text := strings.TrimSpace(a.token + " " + body)
	switch {
	case a.multiple && a.optional && (a.token == "" || a.multipleToken):
		text += " ..."
	case a.multiple:
		text += " [" + body + " ...]"
	}
	if a.optional {
		return "[" + text + "]"
	}
	return text
}

// label gives a name to what has none in the text.
func (a argument) label() string {
	var names []string
	for _, part := range a.parts {
		names = append(names, part.label())
	}
	return cmp.Or(a.name, strings.ToLower(a.token), strings.Join(names, "_"))
}

// Write gives the "arguments" of COMMAND DOCS.
func (list Arguments) Write(out *resp.Writer) {
	out.Array(len(list))
	for _, a := range list {
		var flags []string
		for i, set := range []bool{a.optional, a.multiple, a.multipleToken} {
			if set {
				flags = append(flags, [...]string{"optional", "multiple", "multiple_token"}[i])
			}
		}
		out.Map(2 + min(len(a.token), 1) + min(len(flags), 1) + min(len(a.parts), 1))
		out.Text("name", a.label())
		out.Text("type", a.kind)
		if a.token != "" {
			out.Text("token", strings.Trim(a.token, `"`))
		}
		if len(flags) > 0 {
			out.Key("flags").Set(len(flags))
			for _, flag := range flags {
				out.Status(flag)
			}
		}
		if len(a.parts) > 0 {
			a.parts.Write(out.Key("arguments"))
		}
	}
}
