package script

import (
	"strings"

	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/internal/script/lua"
)

// itemBytes is what an item of a reply costs.
const itemBytes = 32

// fromReply turns a command's reply into what the script sees.
func (m *Machine) fromReply(reply resp.Value) lua.Value {
	switch reply.Type {
	case resp.TypeStatus:
		return m.tagged("ok", reply.Str)
	case resp.TypeError:
		t := m.errorTable(reply.Str).(*lua.Table)
		t.Set("ignore_error_stats_update", true)
		return t
	case resp.TypeInt:
		return float64(reply.Int)
	case resp.TypeBool:
		return reply.Int != 0
	case resp.TypeDouble:
		number, _ := m.state.Number(reply.Str)
		return m.tagged("double", number)
	case resp.TypeVerbatim:
		t := m.state.NewTable()
		t.Set("string", reply.Str)
		t.Set("format", "txt")
		return m.tagged("verbatim_string", t)
	case resp.TypeNull:
		if m.resp3 {
			return nil
		}
		return false
	case resp.TypeArray, resp.TypeMap, resp.TypeSet:
		return m.fromAggregate(reply)
	default:
		return reply.Str
	}
}

func (m *Machine) fromAggregate(reply resp.Value) lua.Value {
	t := m.state.NewTable()
	for i, item := range reply.Items {
		switch {
		case reply.Type == resp.TypeArray:
			t.SetItem(i+1, m.fromReply(item))
		case reply.Type == resp.TypeSet:
			t.Set(m.fromReply(item), true)
		case i%2 == 1:
			t.Set(m.fromReply(reply.Items[i-1]), m.fromReply(item))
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
func (m *Machine) writeReply(out *resp.Writer, value lua.Value, depth int) {
	m.state.Work(2)
	m.state.Allocate(itemBytes)
	switch value := value.(type) {
	case string:
		m.state.Allocate(len(value))
		out.BulkString(value)
	case float64:
		out.Int64(lua.Truncate(value))
	case bool:
		switch {
		case m.resp3:
			out.Bool(value)
		case value:
			out.Int(1)
		default:
			out.Null()
		}
	case *lua.Table:
		if depth >= maxNesting {
			m.state.Fail("reached lua stack limit")
		}
		if !m.writeScalar(out, value) {
			m.writeAggregate(out, value, depth+1)
		}
	default:
		out.Null()
	}
}

// writeScalar writes a table such as {ok="x"}, if it is one.
func (m *Machine) writeScalar(out *resp.Writer, t *lua.Table) bool {
	verbatim := t.Get("verbatim_string")
	format, hasFormat := field[string](verbatim, "format")
	start := len(out.Buf)
	if message, ok := field[string](t, "err"); ok {
		out.Error(lua.UntilZero(message))
	} else if status, ok := field[string](t, "ok"); ok {
		out.Status(lua.UntilZero(status))
	} else if number, ok := field[float64](t, "double"); ok {
		out.Double(number)
	} else if digits, ok := field[string](t, "big_number"); ok {
		writeBigNumber(out, digits)
	} else if content, ok := field[string](verbatim, "string"); ok && hasFormat {
		if out.Verbatim(content); out.RESP3 {
			copy(out.Buf[len(out.Buf)-len(content)-len("txt:\r\n"):], (format + "   ")[:3])
		}
	}
	m.state.Allocate(len(out.Buf) - start)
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

func (m *Machine) writeAggregate(out *resp.Writer, t *lua.Table, depth int) {
	var items []lua.Value
	if pairs, ok := field[*lua.Table](t, "map"); ok {
		for key, value := range pairs.All() {
			items = append(items, key, value)
		}
		out.Map(len(items) / 2)
	} else if members, ok := field[*lua.Table](t, "set"); ok {
		for key := range members.All() {
			items = append(items, key)
		}
		out.Set(len(items))
	} else {
		for i := 1; t.Item(i) != nil; i++ {
			items = append(items, t.Item(i))
		}
		out.Array(len(items))
	}
	m.state.Allocate(len(items) * itemBytes)
	for _, item := range items {
		m.writeReply(out, item, depth)
	}
}
