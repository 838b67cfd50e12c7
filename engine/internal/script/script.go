// Package script runs the Lua of EVAL and FCALL: package lua, with the libraries and conversions that Redis adds.
//
// A script reaches nothing but its Server. It gives the same result every time
// it is run in the same state, and its time and memory are counted,
// since the engine has no clock to read and no thread to stop it.
package script

import (
	"crypto/sha1"
	"encoding/hex"
	"slices"
	"strings"

	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/internal/script/lua"
)

// Script is a compiled script, or a function of a library.
type Script struct {
	// Name is a script's SHA.
	Name   string
	Source string
	Flags  Flags
	// A script has code, and a function has a callback that belongs to the machine which registered it.
	code        *lua.Code
	callback    *lua.Function
	description lua.Value
}

// IsFunction reports whether FCALL runs it, and not EVAL.
func (s *Script) IsFunction() bool { return s.callback != nil }

// Flags are what a first line such as "#!lua flags=no-writes" declares.
type Flags struct {
	// Declared is false for a script with no such line, which promises nothing.
	Declared                                                  bool
	NoWrites, AllowStale, NoCluster, AllowCrossSlot, AllowOOM bool
}

// chunkName is what error messages call a script.
const chunkName = "@user_script"

// SHA returns the name by which EVALSHA knows a script.
func SHA(source []byte) string {
	sum := sha1.Sum(source)
	return hex.EncodeToString(sum[:])
}

// Compile returns a script, or an error reply.
func Compile(source []byte) (*Script, error) {
	flags, body, err := ReadFlags(source)
	if err != nil {
		return nil, err
	}
	code, err := lua.Compile(string(body), chunkName)
	if err != nil {
		return nil, resp.Errorf("ERR Error compiling script (new function): %v", err)
	}
	return &Script{Name: SHA(source), Source: string(source), Flags: flags, code: code}, nil
}

// ReadFlags splits off a script's shebang. The body keeps its line numbers.
func ReadFlags(source []byte) (flags Flags, body []byte, err error) {
	if len(source) < 2 || string(source[:2]) != "#!" {
		return Flags{AllowCrossSlot: true}, source, nil
	}
	line, _, found := strings.Cut(string(source), "\n")
	if !found {
		return flags, nil, resp.Error("ERR Invalid script shebang")
	}
	words, err := resp.SplitWords(line)
	if err != nil {
		return flags, nil, resp.Error("ERR Invalid engine in script shebang")
	}
	if words[0] != "#!lua" {
		return flags, nil, resp.Errorf("ERR Unexpected engine in script shebang: %s", words[0])
	}
	flags.Declared = true
	for _, word := range words[1:] {
		list, ok := strings.CutPrefix(word, "flags=")
		if !ok {
			return flags, nil, resp.Errorf("ERR Unknown lua shebang option: %s", word)
		}
		if err := flags.set(list); err != nil {
			return flags, nil, err
		}
	}
	return flags, source[len(line):], nil
}

func (f *Flags) set(list string) error {
	if list == "" {
		return nil
	}
	for name := range strings.SplitSeq(list, ",") {
		if f.named(name) == nil {
			return resp.Errorf("ERR Unexpected flag in script shebang: %s", name)
		}
		*f.named(name) = true
	}
	return nil
}

var flagNames = []string{"no-writes", "allow-oom", "allow-stale", "no-cluster", "allow-cross-slot-keys"}

// named returns nil for an unknown flag.
func (f *Flags) named(name string) *bool {
	return []*bool{nil, &f.NoWrites, &f.AllowOOM, &f.AllowStale, &f.NoCluster, &f.AllowCrossSlot}[1+slices.Index(flagNames, name)]
}
