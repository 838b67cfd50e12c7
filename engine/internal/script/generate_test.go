package script

import (
	"fmt"
	"math/rand/v2"
	"strings"
)

// prelude lets a program show any value exactly, but for addresses and the sign of a NaN.
// S keeps the order of pairs, and T turns an error into a result, so that the program goes on.
//
// Redis's collector is stopped, because it changes where a key that was removed goes if it is set again.
const prelude = `collectgarbage() collectgarbage('stop')
local out = {}
local function S(v, depth)
  local kind = type(v)
  if kind == 'number' then return v ~= v and 'nan' or string.format('%.17g', v) end
  if kind == 'string' then return '"' .. v .. '"' end
  if kind == 'boolean' or kind == 'nil' then return tostring(v) end
  if kind ~= 'table' or depth > 2 then return kind end
  local s = '{#' .. #v
  for k, item in pairs(v) do s = s .. ' ' .. S(k, depth + 1) .. '=' .. S(item, depth + 1) end
  return s .. '}'
end
local function P(...)
  local s = ''
  for i = 1, select('#', ...) do s = s .. S(select(i, ...), 0) .. ',' end
  out[#out + 1] = s
  return ...
end
local function T(f, ...) P(pcall(f, ...)) end
local function K(k) local kind = type(k) if kind == 'table' or kind == 'function' or kind == 'thread' then return kind end return k end
local function M(name, result) return function(...) P(name, ...) return result end end
local meta = {__add = M('add', 1), __sub = M('sub', '2'), __mul = M('mul'), __div = M('div', 4), __mod = M('mod', 5), __pow = M('pow', 6),
  __unm = M('unm', 7), __concat = M('concat', 'c'), __len = M('len', 9), __eq = M('eq', 1), __lt = M('lt', false), __call = M('call', 3),
  __index = M('index', 8), __newindex = M('newindex'), __tostring = M('tostring', 'o')}
local a, b, c, s, t, u, o = 1, 2, '3', 'hello world', {1, 2, 3}, {x = 1}, setmetatable({}, meta)
local function f(...) a = 5 return ... end
local function g() return 1, 2 end
`

// grammar lists what each <name> may become. Its first choice leads soonest to an end.
//
// Programs keep clear of the relaxations in docs/compatibility.md: keys go through K,
// since a table as a key is ordered by its address, and powers have exact results.
var grammar = map[string][]string{
	"digit": strings.Fields("1 2 3 0 4 5 7 9"),
	"int":   strings.Fields("<digit> <digit> <digit> <digit> -<digit> 1<digit> 3<digit>"),
	"literal": strings.Fields(`<int> <int> <int> 100 255 256 0.5 0.1 .25 3. 1e3 1E-2 1e15 1e14 1e100 123456789012345678 0x10 0xfF 0017 2147483648 4294967296
		9007199254740993 9223372036854775808 65536 -32769 -129 -2.5 1e-5 0.30000000000000004 1e308 5e-324 (1/0) (-1/0) (1/3)`),
	"numeral": {
		"'<int>'", "'0017'", "' 12 '", "'0x1F'", "'1e2'", "'1e'", "'.5'", "'5.'", "'-0x10'", "'1 2'", "''", "'+7'", "'1_0'", "'0x'", "'0x1p4'",
		`'\t8\n'`, "'inf'", "'1e999'", "'0b1'", "'- 1'", `'4\0x'`, "ARGV[1]", "c",
	},
	"word": strings.Fields("x y z id name key value count a1 long_name_of_a_field_with_more_than_32_bytes_in_it n"),
	"string": {
		"'<word>'", "s", "<numeral>", `"a,b,,c"`, "'k=v; key2=(a(b)c)'", `'\65\066\n\\\"\q'`, `'a\0b'`, `'\200\255 Az'`, "[[long]]", "[=[\n]]x]=]",
		"'  pad  '", "('ab'):rep(<int>)", "'<word> <word><digit>'",
	},
	"number": {
		"<literal>", "<literal>", "<int>", "a", "b", "<numeral>", "(<number> <arithmetic> <number>)", "<number> <arithmetic> <number>",
		"(- <number>)", "#<table>", "#<string>", "(<digit> ^ <digit>)", "(-2 ^ -<digit>)",
	},
	"arithmetic": strings.Fields("+ - * / %"),
	"operator":   strings.Fields("+ - * / % .. .. == ~= < <= > >= and or and or"),
	"key":        {"<int>", "<int>", "<digit>", "'<word>'", "'<word><digit>'", "<literal>", "#t + 1", "#t", "true", "K(<value>)"},
	"variable":   strings.Fields("a b c a b t[<key>] t[K(a)] u.<word> u[<key>] o.<word> t[<digit>]"),
	"value": {
		"<int>", "<number>", "<string>", "<variable>", "<variable>", "nil", "true", "false", "<table>", "o", "<many>", "(<many>)",
		"<value> <operator> <value>", "(<value> <operator> <value>)", "<number> <operator> <number>", "<string> .. <number> .. <string>",
		"not <value>", "- <value>", "#(<value>)", "(<value>)[<key>]", "setmetatable({}, meta)",
	},
	"many":   {"g()", "...", "f(<values>)", "f()", "P(<values>)", "unpack(<table>)", "select(<int>, <values>)", "(<function>)(<values>)", "o(<values>)", "<library>"},
	"values": {"<value>", "<value>, <value>", "<value>, <values>", "<many>"},
	"function": {
		"g", "function(...) <block> return <values> end", "function(a, b, ...) <block> return <values> end", "function(a, ...) return arg, a end",
		"function(...) <block> end",
	},
	"table":  {"t", "t", "u", "{}", "{<fields>}", "{<fields>, <fields>; <fields>,}", "{<list>}"},
	"list":   {"<int>", "<int>, <list>", "<int>, <int>, <int>, <list>", "<int>, nil, <list>", "<int>, <int>, <int>, <int>, <int>, <list>"},
	"fields": {"<value>", "nil", "<word> = <value>", "[<key>] = <value>", "<fields>, <fields>", "<list>", "<word> = 1, <word> = 2, <word> = 3"},
	"block":  {"P(<values>);", "<statement>;", "<statement>;\n<statement>;", "<statement>; <block>"},
	"statement": {
		"P(<values>)", "P(<library>)", "<variable> = <value>", "<variable>, <variable> = <values>", "<variable>, <variable>, <variable> = <values>",
		"a, b = b, a", "t[K(a)], a, t[K(b)] = <values>", "local a, b = <values>", "local c", "local f = <function> P(f(<values>))",
		"local function h(n) if n > 0 then return h(n - 1) end error('deep', <digit> % 4) end h(<digit>)",
		"if <value> then <block> elseif <value> then <block> else <block> end", "do <block> end -- note\ndo --[[ long\nnote ]] end",
		"local n = 0 for a = <number>, <number>, <number> do n = n + 1 if n > 4 then break end P(a) <block> end",
		"for i = 1, <digit> do <block> end", "for i, v in ipairs({<fields>}) do P(i, v) <block> end",
		"for k, v in pairs(<table>) do P(k, v) end", "for k in pairs(t) do if <value> then t[k] = nil end end",
		"local n = 0 while n < 3 do n = n + 1 local b = n u[n] = function() b = b + 1 return b end if <value> then break end end P(u[1](), u[1]())",
		"local m = 0 repeat local a = m m = m + 1 do <block> end until m > 2 or (function() return a end)() == 1",
		"for i = <int>, <int>, <digit> + 1 do t[i] = <value> end P(#t)", "for i = 1, <int> do u['<word>' .. i] = i u['<word>' .. i - 2] = nil end P(u)",
		"t[<key>] = nil P(#t)", "t = {<fields>}", "T(<function>, <values>)", "error(<value>)", "error(<string>, <digit> % 3)",
		"P(xpcall(<function>, function(...) return <values> end))", "meta.<event> = <handler>", "function u.<word>(...) <block> end",
		"function u:m(...) return self == u, ... end P(u:m(<values>))",
		"local co = coroutine.create(function(...) <block> P(coroutine.yield(<values>)) <block> return <values> end) " +
			"for i = 1, 3 do P(coroutine.resume(co, <values>)) P(coroutine.status(co)) end",
		"for v in coroutine.wrap(function(...) for i = 1, 3 do coroutine.yield(<values>) end end) do P(v) end",
		"P(coroutine.wrap(function(...) return pcall(coroutine.yield, <values>) end)())",
		"local r = {} for i = 1, <int> do r[i] = {i * <int> % 5, i} end table.sort(r, function(x, y) return x[1] <order> y[1] end) P(r)",
		"for x, y in string.gmatch(<string>, '<pattern>') do P(x, y) end",
	},
	"order":   strings.Fields("< > <="),
	"event":   strings.Fields("__index __newindex __le __lt __eq __call __concat __add __metatable"),
	"handler": {"nil", "u", "M('other', <value>)", "g"},
	"arg":     {"<int>", "<int>", "<int>", "<number>", "<value>"},
	"text":    {"<string>", "<string>", "<string>", "<number>", "<value>"},
	"library": {
		"type(<value>)", "tostring(K(<number>))", "tonumber(<text>)", "tonumber(<text>, <int>)", "select('#', <values>)", "unpack(<table>, <arg>, <int>)",
		"rawget(<table>, <key>)", "rawset(<table>, <key>, <value>)", "rawequal(<values>)", "next(<table>)", "assert(<values>)", "getmetatable(o) == meta",
		"table.insert(t, <value>)", "table.insert(t, <int>, <value>)", "table.remove(t)", "table.remove(<table>, <arg>)", "table.maxn(<table>)",
		"table.concat(<table>, <text>)", "table.concat(<table>, ',', <arg>, <arg>)", "table.sort(<table>)", "table.getn(<value>)", "table.foreach(<table>, M('each'))",
		"string.<unary>(<text>)", "string.sub(<text>, <arg>, <arg>)", "(<string>):byte(<arg>, <arg>)", "string.char(<arg>, <arg>)", "(<string>):rep(<digit>)",
		"string.format('<directive>|<directive>', <number>, <number>)", "string.format('<directive>', <text>)", "('%<flags>s %q'):format(<text>, <text>)",
		"string.find(<text>, '<pattern>', <arg>)", "string.find(<text>, <text>, <arg>, true)", "string.match(<string>, '<pattern>')",
		"string.gsub(<string>, '<pattern>', <replacement>)", "s:gsub('<pattern>', <replacement>, <arg>)",
		"math.<exact>(<number>)", "math.<pair>(<number>, <number>)", "math.ldexp(<number>, <int>)", "math.randomseed(<int>), math.random(<arg>, <arg>)",
		"bit.<bits>(<number>, <number>)", "cjson.encode(<value>)", "cjson.decode(cjson.encode(<table>))", "cjson.decode([==[<json>]==])",
		"cmsgpack.pack(<values>)", "cmsgpack.unpack(cmsgpack.pack(<values>))", "cmsgpack.unpack(string.char(<byte>, <byte>, <byte>, <byte>, <byte>))",
		"cmsgpack.unpack_limit(cmsgpack.pack(<values>), <digit>, <digit>)", "struct.pack('<layout>', <number>, <number>, <text>)", "struct.size('<layout>')",
		"struct.unpack('<layout>', '\\3\\0\\255\\128abc\\0' .. s .. s, <digit> + 1)", "redis.call('echo', <value>)", "redis.pcall('echo', <values>)", "redis.sha1hex(<text>)",
		"loadstring([==[<token> <token> <token> <token>]==])", "loadstring([==[<statement> <token>]==], '=chunk')",
	},
	"unary":       strings.Fields("len upper lower reverse"),
	"exact":       strings.Fields("floor ceil abs sqrt modf frexp deg rad"),
	"pair":        strings.Fields("min max fmod"),
	"bits":        strings.Fields("band bor bxor bnot lshift rshift arshift rol ror bswap tobit tohex"),
	"byte":        strings.Fields("<digit> <digit> 12<digit> 14<digit> 16<digit> 19<digit> 20<digit> 21<digit> 22<digit>"),
	"directive":   strings.Fields("%d %<flags><verb> %<flags><verb> %<flags><verb> %%%s"),
	"flags":       {"", "<digit>", "-8", "08", "+", " ", "#", ".<digit>", "12.<digit>", "+012.3", "#.<digit>", ".14", ".", "100"},
	"verb":        strings.Fields("d i u c x X o e E f g G g s q y"),
	"pattern":     strings.Fields("<item> <item><pattern> <item><pattern> (<pattern>) (<pattern>)<pattern> ^<pattern> <pattern>$ ()<pattern> (<item>)%1"),
	"item":        strings.Fields("<class> <class>+ <class>* <class>- <class>? <class>+ <class>* %b() %f[%w] [ % ( )"),
	"class":       strings.Fields(". . %a %d %s %w %W %p %l %u %x %c %z l o , %. [a-f] [^,] [%d%s] []] [a-] [%a-z]"),
	"replacement": {"'-'", "'%1'", "'%0%0'", "'%2%%'", "'%'", "'%x'", "u", "P", "g", "<value>"},
	"layout":      strings.Fields("<member> <member><member> <member><member><member> ><layout> !<layout> !4<layout>"),
	"member":      strings.Fields("b B h H i I l L T i2 I3 i8 f d x s c c3 Bc0 c0 y"),
	"json": {
		"<int>", "<literal>", `"<word>"`, `"\u00e9\n\/"`, "null", "true", "[]", "{}", "[<json>, <json>]", "[<json>,<json>,<json>]", ` {"<word>": <json>} `,
		`{"<word>":<json>,"<word>":<json>,"<word>":<json>}`, "<token>", "<json><json>",
	},
	"token": strings.Fields(`a a b = = ( ) { } , ; . : .. ... 1 1e 0x 1..2 'x' "y [[z [= + - not local function end if then else for in do while repeat until
		return break nil goto :: ~ ~= # @ '\300' nan -`),
}

// program makes the same program from the same seed.
func program(seed uint64) string {
	const statements, deepest = 12, 7
	random := rand.New(rand.NewPCG(seed, 0))
	var out strings.Builder
	var expand func(template string, depth int)
	expand = func(template string, depth int) {
		for template != "" {
			name, rest, _ := strings.Cut(template[1:], ">")
			if choices := grammar[name]; template[0] == '<' && choices != nil {
				choice := choices[random.IntN(len(choices))]
				if depth > deepest && strings.Contains(choice, "<") {
					choice = choices[0]
				}
				expand(choice, depth+1)
				template = rest
			} else {
				out.WriteByte(template[0])
				template = template[1:]
			}
		}
	}
	for range statements {
		expand("T(function(...) <statement> end, 7, nil, 'v')\nT(function(...) return <library> end)\n", 0)
	}
	return fmt.Sprintf("%s%sP(a, b, c, t, u) return out", prelude, out.String())
}
