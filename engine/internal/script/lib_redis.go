package script

import (
	"strings"

	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/internal/script/lua"
)

const (
	logWarning   = 3
	replicateAll = 3
	// commandSteps is the least that a command costs.
	commandSteps = 50
)

func (m *Machine) redisLibrary() lua.Library {
	always := func(value lua.Value) lua.Native { return func(*lua.State) []lua.Value { return lua.Values(value) } }
	return m.withVersions(lua.Library{
		"LOG_DEBUG": 0.0, "LOG_VERBOSE": 1.0, "LOG_NOTICE": 2.0, "LOG_WARNING": float64(logWarning),
		"REPL_NONE": 0.0, "REPL_AOF": 1.0, "REPL_SLAVE": 2.0, "REPL_REPLICA": 2.0, "REPL_ALL": float64(replicateAll),

		"pcall": func(*lua.State) []lua.Value { return lua.Values(m.command()) },
		"call": func(*lua.State) []lua.Value {
			reply := m.command()
			if _, failed := field[string](reply, "err"); failed {
				m.state.Raise(reply)
			}
			return lua.Values(reply)
		},
		"error_reply":  m.replyMaker(m.errorTable),
		"status_reply": m.replyMaker(func(status string) lua.Value { return m.tagged("ok", status) }),
		"sha1hex":      m.sha1Hex, "setresp": m.setProtocol, "log": m.log, "set_repl": m.setReplication, "acl_check_cmd": m.checkCommand,
		// Scripts are always replicated by effect, and never under a debugger.
		"replicate_commands": always(true), "breakpoint": always(false), "debug": always(nil),
	})
}

func (m *Machine) tagged(tag string, value lua.Value) lua.Value {
	t := m.state.NewTable()
	t.Set(tag, value)
	return t
}

// errorTable gives a message of one word the code ERR.
func (m *Machine) errorTable(message string) lua.Value {
	m.state.Allocate(len(message))
	message = strings.TrimPrefix(message, "-")
	if !strings.Contains(message, " ") {
		message = "ERR " + message
	}
	return m.tagged("err", strings.TrimRight(message, "\r\n"))
}

func (m *Machine) refuse(message string) { m.state.Raise(m.errorTable("ERR " + message)) }

// commandArgs reads the arguments as a command, or says what is wrong with them.
func (m *Machine) commandArgs() (args [][]byte, problem string) {
	l := m.state
	if len(l.Args()) == 0 {
		return nil, "Please specify at least one argument for this redis lib call"
	}
	args = make([][]byte, len(l.Args()))
	for i := range args {
		switch arg := l.Arg(i + 1).(type) {
		case string:
			l.Allocate(len(arg))
			args[i] = []byte(arg)
		case float64:
			args[i] = []byte(m.numberArgument(arg))
		default:
			return nil, "Lua redis lib command arguments must be strings or integers"
		}
	}
	l.Work(commandSteps + len(args))
	return args, ""
}

func (m *Machine) checkCommand(*lua.State) []lua.Value {
	args, problem := m.commandArgs()
	if problem != "" {
		m.refuse(problem)
	}
	allowed, known := m.server.Allows(args)
	if !known {
		m.refuse("Invalid command passed to redis.acl_check_cmd()")
	}
	return lua.Values(allowed)
}

// command runs the arguments as a command. A failure is returned, not raised.
func (m *Machine) command() lua.Value {
	args, problem := m.commandArgs()
	if problem != "" {
		return m.errorTable("ERR " + problem)
	}
	encoded := m.server.Call(args, m.resp3)
	m.state.Allocate(len(encoded))
	reply, err := resp.ParseReply(encoded)
	if err != nil {
		return m.errorTable("ERR The command's reply cannot be given to a script: " + err.Error())
	}
	return m.fromReply(reply)
}

func (m *Machine) replyMaker(build func(string) lua.Value) lua.Native {
	return func(l *lua.State) []lua.Value {
		if message, ok := l.Arg(1).(string); ok && len(l.Args()) == 1 {
			return lua.Values(build(message))
		}
		return lua.Values(m.errorTable("ERR wrong number or type of arguments"))
	}
}

func (m *Machine) sha1Hex(l *lua.State) []lua.Value {
	if len(l.Args()) != 1 {
		m.refuse("wrong number of arguments")
	}
	data, _ := lua.Text(l.Arg(1))
	m.state.Work(commandSteps + len(data)/4)
	return lua.Values(SHA([]byte(data)))
}

func (m *Machine) setProtocol(l *lua.State) []lua.Value {
	if len(l.Args()) != 1 {
		m.refuse("redis.setresp() requires one argument.")
	}
	version, _ := m.state.Number(l.Arg(1))
	if version != 2 && version != 3 {
		m.refuse("RESP version must be 2 or 3.")
	}
	m.resp3 = version == 3
	return nil
}

func (m *Machine) log(l *lua.State) []lua.Value {
	// A line in the log costs far more than an instruction, and is kept.
	const lineBytes = 16 << 10
	level, isNumber := m.state.Number(l.Arg(1))
	switch {
	case len(l.Args()) < 2:
		m.refuse("redis.log() requires two arguments or more.")
	case !isNumber:
		m.refuse("First argument must be a number (log level).")
	case level < 0 || level > logWarning:
		m.refuse("Invalid debug level.")
	}
	var words []string
	for i := 2; i <= len(l.Args()); i++ {
		if word, ok := lua.Text(l.Arg(i)); ok {
			l.Allocate(len(word))
			words = append(words, word)
		}
	}
	if m.state.Allocate(lineBytes); m.Log != nil {
		m.Log(strings.Join(words, " "))
	}
	return nil
}

func (m *Machine) setReplication(l *lua.State) []lua.Value {
	switch mode, _ := m.state.Number(l.Arg(1)); {
	case len(l.Args()) != 1:
		m.refuse("redis.set_repl() requires two arguments.")
	case mode < 0 || mode > replicateAll:
		m.refuse("Invalid replication flags. Use REPL_AOF, REPL_REPLICA, REPL_ALL or REPL_NONE.")
	case mode != replicateAll:
		m.refuse("Slotscope does not support redis.set_repl() with anything but REPL_ALL")
	}
	return nil
}
