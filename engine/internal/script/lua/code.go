package lua

// Code is a compiled function. It belongs to no State.
type Code struct {
	// chunk names the source: "@name", "=name", or the text itself.
	chunk        string
	instructions []instruction
	constants    []Value
	children     []*Code
	captures     []captured
	parameters   int
	registers    int
	variadic     bool
	// wantsArg is for Lua 5.0's "arg", which a variadic function gets unless it uses "...".
	wantsArg bool
}

// captured says where a new closure finds an upvalue: in a register of its maker, or among the maker's own.
type captured struct {
	name    string
	isLocal bool
	index   int
}

type opcode uint8

// Below, a is a register, and b and c are operands: a register, or ^i for constant i.
const (
	opMove       opcode = iota // a = b
	opGetUpvalue               // a = upvalue number b
	opSetUpvalue               // upvalue number b = c
	opGetGlobal                // a = _G[b]
	opSetGlobal                // _G[b] = c
	opGet                      // a = b[c]
	opSet                      // a[b] = c
	opMethod                   // a, a+1 = b[c], b
	opNewTable                 // a = a table with room for b items and c entries
	opSetList                  // the b values after a become its items from number c+1 on
	opAdd                      // a = b + c, and so on
	opSubtract
	opMultiply
	opDivide
	opModulo
	opPower
	opNegate // a = -b, and so on
	opNot
	opLength
	opConcat // a = registers b to c, joined
	opEqual  // a = b == c, and so on
	opUnequal
	opLess
	opLessOrEqual
	opJump       // go to c
	opJumpIf     // go to c if b is true
	opJumpUnless // go to c if b is false
	opCall       // call a with the b values after it, for c results from a on
	opTailCall
	opReturn   // return b values from a on
	opVarargs  // c of "..." from a on
	opClosure  // a = a closure of child number b
	opClose    // registers from a on go out of scope
	opForStart // check a loop's counter a, limit a+1 and step a+2, and go to c
	opForNext  // step, and unless that ends the loop, set a+3 and go to c
	opIterate  // call a for b values from a+3 on, and unless they end the loop go to c
)

// all is a count of results. However many there are, they wait in frame.extra for an instruction that is open.
const all = -1

type instruction struct {
	op opcode
	// open adds frame.extra to the values that the instruction takes.
	open    bool
	a, b, c int
	line    int
	// origins say where the operands came from, for an error's message.
	origins []origin
}

// origin is, for example, the local x.
type origin struct{ kind, name string }
