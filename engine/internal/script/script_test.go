package script

import (
	"strings"
	"testing"

	"github.com/slotscope/slotscope/engine/internal/resp"
)

type pongServer struct{}

func (pongServer) Call([][]byte, bool) []byte { return []byte("+PONG\r\n") }
func (pongServer) Log(string)                 {}

// evaluate returns the text of the reply, or of the error.
func evaluate(t testing.TB, m *Machine, source string, limitMs int64) string {
	t.Helper()
	var out resp.Writer
	script, err := Compile([]byte(source))
	if err == nil {
		err = m.Run(Run{Script: script, Server: pongServer{}, LimitMs: limitMs}, &out)
	}
	if err != nil {
		if len(out.Buf) > 0 {
			t.Errorf("%s: wrote %d bytes before failing", source, len(out.Buf))
		}
		return err.Error()
	}
	reply, err := resp.ParseReply(out.Buf)
	if err != nil {
		return "unreadable: " + err.Error()
	}
	return reply.Text()
}

func TestRunawayScriptsStop(t *testing.T) {
	const stopped = "ERR Script stopped because it"
	m := NewMachine()
	for _, c := range [][2]string{
		{"while true do end", stopped + " took more than the 200000 steps"},
		{"while true do pcall(function() while true do end end) end", stopped},
		{"local function f() while true do end end while true do xpcall(f, f) end", stopped},
		{"while true do redis.call('ping') end", stopped},
		{"return ('x'):rep(2e9)", stopped + " allocated more than 512 MiB"},
		{"local s = 'x' while true do s = s .. s end", stopped},
		{"return loadstring('local s = 1 while true do s = s .. s end')()", stopped},
		{"local t = {} for i = 1, 1e9 do t[i] = {[2e6] = 1} end", stopped},
		{"local t = {} for i = 1, 1e9 do t[i] = {} t[i][2e6] = 1 end", stopped},
		{"table.insert({}, -2e9, 1)", stopped},
		{"local t, s = {}, ('x'):rep(1e6) for i = 1, 5000 do t[i] = s end return table.concat(t)", stopped},
		{"local s = ('x'):rep(1e5) return s:gsub('.', s)", stopped},
		{"return ('a'):rep(60):find(('a*'):rep(30) .. 'b')", stopped},
		{"local t = {} for i = 1, 60 do t = {t, t} end return t", stopped},
		{"local t = {} for i = 1, 60 do t = {t, t} end return cjson.encode(t)", stopped},
		{"return string.format('%999999999d', 1)", "invalid option"},
		{"local t = {} t[1] = t return t", "reached lua stack limit"},
		{"local function f() return 1 + f() end return f()", "overflow"},
		{"local function f() assert(pcall(f)) end f()", "C stack overflow"},
		{"return " + strings.Repeat("{", 5000) + strings.Repeat("}", 5000), "too many syntax levels"},
		{"error({})", "ERR table: 0x00000001"},
	} {
		if got := evaluate(t, m, c[0], 20); !strings.Contains(got, c[1]) {
			t.Errorf("%.80s\n got: %.200s\nwant: %s", c[0], got, c[1])
		}
		if got := evaluate(t, m, "return redis.call('ping')", 20); got != "PONG" {
			t.Fatalf("after %.80s, the next script gave %s", c[0], got)
		}
	}
}

func TestScriptsReachNothingOutside(t *testing.T) {
	m := NewMachine()
	for name := range strings.FieldsSeq("os io debug package require module dofile loadfile load print getfenv setfenv newproxy coroutine channel") {
		for _, source := range []string{"return " + name, "return loadstring('return " + name + "')()", "return _G." + name} {
			if got := evaluate(t, m, source, 20); !strings.Contains(got, "nonexistent global variable '"+name+"'") {
				t.Errorf("%s: %s", source, got)
			}
		}
	}
}

func TestScriptsLeaveNothingBehind(t *testing.T) {
	m := NewMachine()
	for _, source := range []string{
		"x = 1", "function f() end", "_G._G.x = 1", "string.len = nil", "getmetatable('').__index = nil", "getmetatable(redis).x = 1",
		"rawset(string, 'x', 1)", "setmetatable(redis, nil)", "table.insert(_G, 1)", "loadstring('x = 1')()",
		"for _, lib in pairs(_G) do if type(lib) == 'table' and lib ~= KEYS and lib ~= ARGV then lib.x = 1 end end",
	} {
		if got := evaluate(t, m, source, 20); !strings.Contains(got, errReadOnly) {
			t.Errorf("%s: %s", source, got)
		}
	}
	if got := evaluate(t, m, "setmetatable(cjson.null, {})", 20); !strings.Contains(got, "table expected") {
		t.Error(got)
	}
}

func TestEveryMachineGivesTheSameResult(t *testing.T) {
	const source = `local seen = {tostring({}), tostring(type), math.random(1e9), cjson.encode({z = 1, a = 2, m = 3})}
		for _, lib in ipairs({_G, redis, string, math}) do for name in pairs(lib) do seen[#seen + 1] = name end end
		return seen`
	first, second := evaluate(t, NewMachine(), source, 20), evaluate(t, NewMachine(), source, 20)
	if first != second || !strings.Contains(first, `{"z":1,"a":2,"m":3}`) {
		t.Errorf("%s\n%s", first, second)
	}
}

func FuzzScript(f *testing.F) {
	for _, seed := range []string{
		"#!lua flags=no-writes\nreturn {1, 'a' .. 2}", `return cjson.decode('{"a":["\\u00e9",1e3]}')`,
		"return ('a(b)c'):gsub('%f[%w](.-)%b()[^%d-]?', '%1')", "return ('%5.2s %x'):format('abc', 1)",
	} {
		f.Add(seed)
	}
	m := NewMachine()
	f.Fuzz(func(t *testing.T, source string) {
		if got := evaluate(t, m, source, 1); strings.Contains(got, "runtime error:") && !strings.Contains(source, "runtime") {
			t.Error(got)
		}
	})
}

func BenchmarkEndlessScript(b *testing.B) {
	for b.Loop() {
		evaluate(b, NewMachine(), "local n = 0 while true do n = n + 1 end", 5000)
	}
}
