package script

import (
	"runtime/debug"
	"strings"
	"testing"

	"github.com/slotscope/slotscope/engine/internal/dialect"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/internal/script/lua"
)

// echoServer knows ECHO, and takes any other command for PING.
type echoServer struct{}

func (echoServer) Allows([][]byte) (allowed, known bool) { return true, true }

func (echoServer) Call(args [][]byte, _ bool) []byte {
	var out resp.Writer
	switch {
	case string(args[0]) != "echo":
		out.Status("PONG")
	case len(args) == 2:
		out.Bulk(args[1])
	default:
		out.Error("ERR Wrong number of args calling Redis command from script")
	}
	return out.Buf
}

// replyTo is EVAL source 0 3.
func replyTo(t testing.TB, m *Machine, source string, limitMs int64) resp.Value {
	t.Helper()
	var out resp.Writer
	script, err := Compile([]byte(source))
	if err == nil {
		err = m.Run(Run{Script: script, Args: [][]byte{[]byte("3")}, Server: echoServer{}, LimitMs: limitMs}, &out)
	}
	if err != nil {
		if len(out.Buf) > 0 {
			t.Errorf("%s: wrote %d bytes before failing", source, len(out.Buf))
		}
		out.Error(err.Error())
	}
	reply, err := resp.ParseReply(out.Buf)
	if err != nil {
		return resp.Value{Type: resp.TypeError, Str: "unreadable: " + err.Error()}
	}
	return reply
}

// evaluate returns the text of the reply, or of the error.
func evaluate(t testing.TB, m *Machine, source string, limitMs int64) string {
	t.Helper()
	return replyTo(t, m, source, limitMs).Text()
}

func TestRunawayScriptsStop(t *testing.T) {
	const stopped = "ERR Script stopped because it"
	m := NewMachine(dialect.Redis70)
	for _, c := range [][2]string{
		{"while true do end", stopped + " took more than the 200000 steps"},
		{"while true do pcall(function() while true do end end) end", stopped},
		{"local function f() while true do end end while true do xpcall(f, f) end", stopped},
		{"while true do redis.call('ping') end", stopped},
		{"return ('x'):rep(2e9)", stopped + " allocated more than 512 MiB"},
		{"local s = 'x' while true do s = s .. s end", stopped},
		{"return loadstring('local s = 1 while true do s = s .. s end')()", stopped},
		{"coroutine.wrap(function() while true do coroutine.resume(coroutine.create(function() while true do end end)) end end)()", stopped},
		{"xpcall(error, function() while true do end end) return 1", stopped},
		{"load(function() return ' ' end) return 1", stopped},
		{"local t = {} for i = 1, 5000 do t[i] = i end for i = 1, 5000 do table.insert(t, 1, table.remove(t, 1)) end", stopped},
		{"local t = {} for i = 1, 5000 do t[i] = i end for i = 1, 5000 do t[next(t)] = nil end", stopped},
		{"local t = {} for i = 1, 5000 do t[i] = i end for i = 1, 100 do table.maxn(t) end", stopped},
		{"local t = {} for i = 1, 5000 do t[i] = i end for i = 1, 10 do table.sort(t) end", stopped},
		{"local t = {} for i = 1, 5000 do t[i] = '' end for i = 1, 100 do table.concat(t) end", stopped},
		{"for i = 1, 1000 do tonumber('1e-320') end", stopped},
		{"cjson.decode('[' .. ('1e-320,'):rep(1000) .. '1]')", stopped},
		{"loadstring('return {' .. ('1e-320,'):rep(1000) .. '}')", stopped},
		{"local function f(...) return f(1, ...) end f()", stopped},
		{"local s, t = ('x'):rep(1e5), {a = 1} for i = 1, 1000 do t[s] = 1 end", stopped},
		{"local a, b = ('x'):rep(1e6), ('x'):rep(1e6) for i = 1, 1000 do local _ = a == b end", stopped},
		{"local s = ('1'):rep(1e5) for i = 1, 1000 do local _ = s + 1 end", stopped},
		{"local t = {} for i = 1, 8 do t[i] = t end return cmsgpack.pack(t)", stopped},
		{"local s = (' '):rep(1e5) for i = 1, 1000 do struct.size(s) end", stopped},
		{"local j = cjson.new() j.encode_sparse_array(false, 0) return j.encode({[2e9] = 1})", stopped},
		{"local j = cjson.new() j.decode_max_depth(1e9) return j.decode(('['):rep(1e5))", "too many nested"},
		{"return cmsgpack.unpack(('\\145'):rep(1e5))", "too many nested"},
		{"return ('a'):rep(5000):find(('a?'):rep(5000))", "pattern too complex"},
		{"local t = {} for i = 1, 1e9 do t[i] = {[2e6] = 1} end", stopped},
		{"local t = {} for i = 1, 1e9 do t[i] = {} t[i][2e6] = 1 end", stopped},
		{"table.insert({}, -2e9, 1)", stopped},
		{"local t, s = {}, ('x'):rep(1e6) for i = 1, 5000 do t[i] = s end return table.concat(t)", stopped},
		{"local s = ('x'):rep(1e5) return s:gsub('.', s)", stopped},
		{"return ('a'):rep(60):find(('a*'):rep(30) .. 'b')", stopped},
		{"local t = {} for i = 1, 60 do t = {t, t} end return t", stopped},
		{"local t = {} for i = 1, 60 do t = {t, t} end return cjson.encode(t)", stopped},
		{"return string.format('%999999999d', 1)", "invalid format"},
		{"local t = {} t[1] = t return t", "reached lua stack limit"},
		{"local function f() return 1 + f() end return f()", "overflow"},
		{"local function f() assert(pcall(f)) end f()", "C stack overflow"},
		{"return " + strings.Repeat("{", 5000) + strings.Repeat("}", 5000), "too many syntax levels"},
		{"error({})", "ERR table: 0x"},
	} {
		if got := evaluate(t, m, c[0], 20); !strings.Contains(got, c[1]) {
			t.Errorf("%.80s\n got: %.200s\nwant: %s", c[0], got, c[1])
		}
		if got := evaluate(t, m, "return redis.call('ping')", 20); got != "PONG" {
			t.Fatalf("after %.80s, the next script gave %s", c[0], got)
		}
	}
}

func TestTheDeepestScriptsNeedLittleOfGosStack(t *testing.T) {
	defer debug.SetMaxStack(debug.SetMaxStack(2 << 20))
	for source, want := range map[string]string{
		"local function f() return 1 + f() end return f()":                                "stack overflow",
		"local function f() return ('x'):gsub('.', f) end return select(2, xpcall(f, f))": "error in error handling",
		"local function f() coroutine.wrap(f)() end f()":                                  "C stack overflow",
		"local function f() table.sort({1, 2, 3}, f) end f()":                             "C stack overflow",
		"return loadstring('local a = 1 return a' .. ('+a'):rep(1e5))()":                  "100001",
		"return " + strings.Repeat("function() return ", 1000):                            "too many syntax levels",
	} {
		if got := evaluate(t, NewMachine(dialect.Redis70), source, 5000); !strings.Contains(got, want) {
			t.Errorf("%.80s\n got: %.200s\nwant: %s", source, got, want)
		}
	}
}

func TestScriptsReachNothingOutside(t *testing.T) {
	m := NewMachine(dialect.Redis70)
	for name := range strings.FieldsSeq("os io debug package require module dofile loadfile print getfenv setfenv newproxy") {
		for _, source := range []string{"return " + name, "return loadstring('return " + name + "')()", "return _G." + name} {
			if got := evaluate(t, m, source, 20); !strings.Contains(got, "nonexistent global variable '"+name+"'") {
				t.Errorf("%s: %s", source, got)
			}
		}
	}
}

func TestScriptsLeaveNothingBehind(t *testing.T) {
	m := NewMachine(dialect.Redis70)
	for _, source := range []string{
		"x = 1", "function f() end", "_G._G.x = 1", "string.len = nil", "getmetatable('').__index = nil", "getmetatable(_G).x = 1",
		"rawset(string, 'x', 1)", "setmetatable(redis, nil)", "table.insert(_G, 1)", "loadstring('x = 1')()",
		"for _, lib in pairs(_G) do if type(lib) == 'table' and lib ~= KEYS and lib ~= ARGV then lib.x = 1 end end",
	} {
		if got := evaluate(t, m, source, 20); !strings.Contains(got, lua.ErrReadOnly) {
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
	first, second := evaluate(t, NewMachine(dialect.Redis70), source, 20), evaluate(t, NewMachine(dialect.Redis70), source, 20)
	if first != second || !strings.Contains(first, `"m":3`) {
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
	m := NewMachine(dialect.Redis70)
	f.Fuzz(func(t *testing.T, source string) {
		if got := evaluate(t, m, source, 1); strings.Contains(got, "runtime error:") && !strings.Contains(source, "runtime") {
			t.Error(got)
		}
		if got := evaluate(t, m, "return redis.call('ping')", 1); got != "PONG" {
			t.Errorf("the next script gave %s", got)
		}
	})
}

// BenchmarkEndlessScript shows how long each kind of work takes to use up a budget of 100 ms.
func BenchmarkEndlessScript(b *testing.B) {
	const setup = "local n, s, t, h = 0, ('x'):rep(1e4), {}, {} for i = 1, 1000 do t[i], h['k' .. i] = i, i end "
	for _, body := range []string{
		"n = n + 1", "n = h.k7", "t[#t + 1] = n", "n = n + 1 h[n + .5] = n", "n = {}", "n = (function() return n end)()", "pcall(error, 'x')",
		"n = 'a' .. 1 / 3", "tostring(t)", "for _ in pairs(h) do end", "table.insert(t, 1, table.remove(t, 1))", "table.sort(t)", "table.concat(t)",
		"unpack(t)", "math.max(unpack(t))", "string.char(s:byte(1, 999))", "s:upper()", "s:find('%d')", "s:find('xxxxy', 1, true)", "s:gsub('x', 'y')", "h[s] = 1",
		"('%99.99f'):format(1e308)", "('%q'):format(s)", "n = 1.0000001 ^ (#s * 99)", "math.fmod(1e308, 3)", "tonumber('1e-320')", "loadstring('return 1')",
		"coroutine.wrap(function() coroutine.yield() end)()", "cjson.decode(cjson.encode(h))", "cjson.new()", "cmsgpack.unpack(cmsgpack.pack(h))",
		"struct.pack('ddd', 1, 2, 3)", "redis.sha1hex(s)", "redis.call('echo', 1)", "collectgarbage()",
	} {
		b.Run(body, func(b *testing.B) {
			for b.Loop() {
				if got := evaluate(b, NewMachine(dialect.Redis70), setup+"while true do "+body+" end", 100); !strings.Contains(got, "Script stopped") {
					b.Fatal(got)
				}
			}
		})
	}
}
