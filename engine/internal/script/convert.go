package script

import (
	"strings"

	lua "github.com/yuin/gopher-lua"

	"github.com/slotscope/slotscope/engine/internal/resp"
)

// fromReply turns a command's reply into what the script sees.
func (m *Machine) fromReply(reply resp.Value) lua.LValue {
	switch reply.Type {
	case resp.TypeStatus:
		return m.tagged("ok", lua.LString(reply.Str))
	case resp.TypeError:
		return m.errorTable(reply.Str)
	case resp.TypeInt:
		return lua.LNumber(reply.Int)
	case resp.TypeBool:
		return lua.LBool(reply.Int != 0)
	case resp.TypeDouble:
		number, _ := m.number(lua.LString(reply.Str))
		return m.tagged("double", lua.LNumber(number))
	case resp.TypeVerbatim:
		t := m.newTable(0)
		t.RawSetString("string", lua.LString(reply.Str))
		t.RawSetString("format", lua.LString("txt"))
		return m.tagged("verbatim_string", t)
	case resp.TypeNull:
		if m.resp3 {
			return lua.LNil
		}
		return lua.LFalse
	case resp.TypeArray, resp.TypeMap, resp.TypeSet:
		return m.fromAggregate(reply)
	default:
		return lua.LString(reply.Str)
	}
}

func (m *Machine) fromAggregate(reply resp.Value) lua.LValue {
	t := m.newTable(len(reply.Items))
	for i, item := range reply.Items {
		switch {
		case reply.Type == resp.TypeArray:
			t.RawSetInt(i+1, m.fromReply(item))
		case reply.Type == resp.TypeSet:
			t.RawSet(m.fromReply(item), lua.LTrue)
		case i%2 == 1:
			t.RawSet(m.fromReply(reply.Items[i-1]), m.fromReply(item))
		}
	}
	switch reply.Type {
	case resp.TypeSet:
		return m.tagged("set", t)
	case resp.TypeMap:
		return m.tagged("map", t)
	default:
		return t
	}
}

// writeReply turns what a script returns into its reply.
func (m *Machine) writeReply(out *resp.Writer, value lua.LValue, depth int) {
	m.allocate(itemBytes)
	switch value := value.(type) {
	case lua.LString:
		m.allocate(len(value))
		out.BulkString(string(value))
	case lua.LNumber:
		out.Int64(truncate(float64(value)))
	case lua.LBool:
		switch {
		case m.resp3:
			out.Bool(bool(value))
		case bool(value):
			out.Int(1)
		default:
			out.Null()
		}
	case *lua.LTable:
		if depth >= maxNesting {
			m.fail("reached lua stack limit")
		}
		if !m.writeScalar(out, value) {
			m.writeAggregate(out, value, depth+1)
		}
	default:
		out.Null()
	}
}

// writeScalar writes a table such as {ok="x"}, if it is one.
func (m *Machine) writeScalar(out *resp.Writer, t *lua.LTable) bool {
	verbatim := t.RawGetString("verbatim_string")
	format, hasFormat := field[lua.LString](verbatim, "format")
	start := len(out.Buf)
	if message, ok := field[lua.LString](t, "err"); ok {
		out.Error(untilZero(message))
	} else if status, ok := field[lua.LString](t, "ok"); ok {
		out.Status(untilZero(status))
	} else if number, ok := field[lua.LNumber](t, "double"); ok {
		out.Double(float64(number))
	} else if digits, ok := field[lua.LString](t, "big_number"); ok {
		writeBigNumber(out, string(digits))
	} else if content, ok := field[lua.LString](verbatim, "string"); ok && hasFormat {
		if out.Verbatim(string(content)); out.RESP3 {
			copy(out.Buf[len(out.Buf)-len(content)-len("txt:\r\n"):], (format + "   ")[:3])
		}
	}
	m.allocate(len(out.Buf) - start)
	return len(out.Buf) > start
}

func writeBigNumber(out *resp.Writer, digits string) {
	digits = strings.NewReplacer("\r", " ", "\n", " ").Replace(digits)
	if out.RESP3 {
		out.Buf = append(out.Buf, string(resp.TypeBigNumber)+digits+"\r\n"...)
	} else {
		out.BulkString(digits)
	}
}

func (m *Machine) writeAggregate(out *resp.Writer, t *lua.LTable, depth int) {
	var items []lua.LValue
	if pairs, ok := field[*lua.LTable](t, "map"); ok {
		for key, value := pairs.Next(lua.LNil); key != lua.LNil; key, value = pairs.Next(key) {
			items = append(items, key, value)
		}
		out.Map(len(items) / 2)
	} else if members, ok := field[*lua.LTable](t, "set"); ok {
		for key, _ := members.Next(lua.LNil); key != lua.LNil; key, _ = members.Next(key) {
			items = append(items, key)
		}
		out.Set(len(items))
	} else {
		for i := 1; t.RawGetInt(i) != lua.LNil; i++ {
			items = append(items, t.RawGetInt(i))
		}
		out.Array(len(items))
	}
	m.allocate(len(items) * itemBytes)
	for _, item := range items {
		m.writeReply(out, item, depth)
	}
}

// untilZero cuts text where C would.
func untilZero(s lua.LString) string {
	before, _, _ := strings.Cut(string(s), "\x00")
	return before
}
