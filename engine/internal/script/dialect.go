package script

import (
	"github.com/slotscope/slotscope/engine/internal/dialect"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/internal/script/lua"
)

// named gives the library of commands under each name that the dialect has for it.
func (m *Machine) named(library *lua.Table) lua.Library {
	if m.dialect.Has(dialect.ServerInScripts) {
		return lua.Library{"redis": library, "server": library}
	}
	return lua.Library{"redis": library}
}

// withVersions adds to that library what the server says it is.
func (m *Machine) withVersions(members lua.Library) lua.Library {
	members["REDIS_VERSION"], members["REDIS_VERSION_NUM"] = "7.0.15", float64(0x07000f)
	if m.dialect.Has(dialect.ServerInScripts) {
		members["REDIS_VERSION"], members["REDIS_VERSION_NUM"] = "7.2.4", float64(0x070204)
		members["SERVER_NAME"], members["VALKEY_VERSION"], members["VALKEY_VERSION_NUM"] = "valkey", "8.0.1", float64(0x080001)
	}
	return members
}

// numberArgument is the text that a command gets for a number.
func (m *Machine) numberArgument(number float64) string {
	if m.dialect.Has(dialect.ShortDoubles) {
		return resp.FormatShortDouble(number)
	}
	return lua.FormatNumber(number, 17)
}
