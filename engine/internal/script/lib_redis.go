package script

import (
	"strings"

	lua "github.com/yuin/gopher-lua"

	"github.com/slotscope/slotscope/engine/internal/resp"
)

const (
	logWarning   = 3
	replicateAll = 3
)

var redisConstants = map[string]lua.LValue{
	"LOG_DEBUG": lua.LNumber(0), "LOG_VERBOSE": lua.LNumber(1), "LOG_NOTICE": lua.LNumber(2), "LOG_WARNING": lua.LNumber(logWarning),
	"REPL_NONE": lua.LNumber(0), "REPL_AOF": lua.LNumber(1), "REPL_SLAVE": lua.LNumber(2), "REPL_REPLICA": lua.LNumber(2),
	"REPL_ALL": lua.LNumber(replicateAll), "REDIS_VERSION": lua.LString("7.0.15"), "REDIS_VERSION_NUM": lua.LNumber(0x07000f),
}

func (m *Machine) redisLibrary() library {
	always := func(value lua.LValue) lua.LGFunction { return func(*lua.LState) int { return m.give(value) } }
	return library{
		"pcall": func(*lua.LState) int { return m.give(m.command()) },
		"call": func(*lua.LState) int {
			reply := m.command()
			if _, failed := field[lua.LString](reply, "err"); failed {
				m.raise(reply)
			}
			return m.give(reply)
		},
		"error_reply":  m.replyMaker(m.errorTable),
		"status_reply": m.replyMaker(func(status string) lua.LValue { return m.tagged("ok", lua.LString(status)) }),
		"sha1hex":      m.sha1Hex, "setresp": m.setProtocol, "log": m.log, "set_repl": m.setReplication,
		// Scripts are always replicated by effect, and never under a debugger.
		"replicate_commands": always(lua.LTrue), "breakpoint": always(lua.LFalse), "debug": always(lua.LNil),
	}
}

func (m *Machine) tagged(tag string, value lua.LValue) lua.LValue {
	m.allocate(2 * entryBytes)
	t := m.state.CreateTable(0, 1)
	t.RawSetString(tag, value)
	return t
}

// errorTable gives a message of one word the code ERR.
func (m *Machine) errorTable(message string) lua.LValue {
	m.allocate(len(message))
	message = strings.TrimPrefix(message, "-")
	if !strings.Contains(message, " ") {
		message = "ERR " + message
	}
	return m.tagged("err", lua.LString(strings.TrimRight(message, "\r\n")))
}

func (m *Machine) refuse(message string) { m.raise(m.errorTable("ERR " + message)) }

// command runs the arguments as a command. A failure is returned, not raised.
func (m *Machine) command() lua.LValue {
	l := m.state
	if l.GetTop() == 0 {
		return m.errorTable("ERR Please specify at least one argument for this redis lib call")
	}
	args := make([][]byte, l.GetTop())
	for i := range args {
		switch arg := l.Get(i + 1).(type) {
		case lua.LString:
			m.allocate(len(arg))
			args[i] = []byte(arg)
		case lua.LNumber:
			args[i] = []byte(formatNumber(float64(arg), 17))
		default:
			return m.errorTable("ERR Lua redis lib command arguments must be strings or integers")
		}
	}
	m.work(commandSteps + len(args))
	encoded := m.server.Call(args, m.resp3)
	m.allocate(len(encoded))
	reply, err := resp.ParseReply(encoded)
	if err != nil {
		return m.errorTable("ERR The command's reply cannot be given to a script: " + err.Error())
	}
	return m.fromReply(reply)
}

func (m *Machine) replyMaker(build func(string) lua.LValue) lua.LGFunction {
	return func(l *lua.LState) int {
		if message, ok := l.Get(1).(lua.LString); ok && l.GetTop() == 1 {
			return m.give(build(string(message)))
		}
		return m.give(m.errorTable("ERR wrong number or type of arguments"))
	}
}

func (m *Machine) sha1Hex(l *lua.LState) int {
	if l.GetTop() != 1 {
		m.refuse("wrong number of arguments")
	}
	data := ""
	if lua.LVCanConvToString(l.Get(1)) {
		data = text(l.Get(1))
	}
	m.work(commandSteps + len(data)/16)
	return m.give(lua.LString(SHA([]byte(data))))
}

func (m *Machine) setProtocol(l *lua.LState) int {
	if l.GetTop() != 1 {
		m.refuse("redis.setresp() requires one argument.")
	}
	version, _ := m.number(l.Get(1))
	if version != 2 && version != 3 {
		m.refuse("RESP version must be 2 or 3.")
	}
	m.resp3 = version == 3
	return 0
}

func (m *Machine) log(l *lua.LState) int {
	// A line in the log costs far more than an instruction, and is kept.
	const lineBytes = 16 << 10
	level, isNumber := m.number(l.Get(1))
	switch {
	case l.GetTop() < 2:
		m.refuse("redis.log() requires two arguments or more.")
	case !isNumber:
		m.refuse("First argument must be a number (log level).")
	case level < 0 || level > logWarning:
		m.refuse("Invalid debug level.")
	}
	var words []string
	for i := 2; i <= l.GetTop(); i++ {
		if lua.LVCanConvToString(l.Get(i)) {
			words = append(words, text(l.Get(i)))
		}
	}
	m.allocate(lineBytes)
	m.server.Log(string(m.join(words, " ")))
	return 0
}

func (m *Machine) setReplication(l *lua.LState) int {
	switch mode, _ := m.number(l.Get(1)); {
	case l.GetTop() != 1:
		m.refuse("redis.set_repl() requires two arguments.")
	case mode < 0 || mode > replicateAll:
		m.refuse("Invalid replication flags. Use REPL_AOF, REPL_REPLICA, REPL_ALL or REPL_NONE.")
	case mode != replicateAll:
		m.refuse("Slotscope does not support redis.set_repl() with anything but REPL_ALL")
	}
	return 0
}
