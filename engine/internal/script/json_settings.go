package script

import (
	"fmt"
	"slices"

	"github.com/slotscope/slotscope/engine/internal/script/lua"
)

// jsonSettings belong to one cjson table. The switches are 0 for off, 1 for on and 2 for "null".
type jsonSettings struct {
	sparseToObject, sparseRatio, sparseSafe int
	encodeDepth, decodeDepth, precision     int
	encodeInvalid, decodeInvalid            int
	keepBuffer                              int
}

// setting takes argument i, if it is given, and returns the value in force.
type setting func(l *lua.State, i int) lua.Value

func newJSON(l *lua.State) *lua.Table {
	const most = 1<<31 - 1
	s := &jsonSettings{sparseRatio: 2, sparseSafe: 10, encodeDepth: maxNesting, decodeDepth: maxNesting, precision: 14, decodeInvalid: 1, keepBuffer: 1}
	return l.NewLibrary(lua.Library{
		"_NAME": "cjson", "_VERSION": "2.1.0", "null": lua.Null{}, "encode": s.encode, "decode": s.decode,
		"new": func(l *lua.State) []lua.Value { return lua.Values(newJSON(l)) },

		"encode_sparse_array":     configure(switchSetting(&s.sparseToObject), countSetting(&s.sparseRatio, 0, most), countSetting(&s.sparseSafe, 0, most)),
		"encode_max_depth":        configure(countSetting(&s.encodeDepth, 1, most)),
		"decode_max_depth":        configure(countSetting(&s.decodeDepth, 1, most)),
		"encode_number_precision": configure(countSetting(&s.precision, 1, 14)),
		"encode_keep_buffer":      configure(switchSetting(&s.keepBuffer)),
		"encode_invalid_numbers":  configure(switchSetting(&s.encodeInvalid, "null")),
		"decode_invalid_numbers":  configure(switchSetting(&s.decodeInvalid)),
	})
}

func configure(settings ...setting) lua.Native {
	return func(l *lua.State) (values []lua.Value) {
		l.Check(len(l.Args()) <= len(settings), len(settings)+1, "found too many arguments")
		for i, set := range settings {
			values = append(values, set(l, i+1))
		}
		return values
	}
}

func countSetting(value *int, least, most int) setting {
	return func(l *lua.State, i int) lua.Value {
		count := l.OptionalInt(i, *value)
		l.Check(count >= least && count <= most, 1, fmt.Sprintf("expected integer between %d and %d", least, most))
		*value = count
		return float64(count)
	}
}

func switchSetting(value *int, others ...lua.Value) setting {
	names, shown := append(lua.Values("off", "on"), others...), append(lua.Values(false, true), others...)
	return func(l *lua.State, i int) lua.Value {
		if given := l.Arg(i); given != nil {
			choice := max(slices.Index(names, given), slices.Index(shown, given))
			if choice < 0 {
				l.Check(false, i, "invalid option '"+l.StringArg(i)+"'")
			}
			*value = choice
		}
		return shown[*value]
	}
}
