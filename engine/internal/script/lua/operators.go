package lua

import (
	"math"
	"strings"
)

// maxDelegations bounds a chain of __index or __newindex tables.
const maxDelegations = 100

func (l *State) metatable(v Value) *Table {
	switch v := v.(type) {
	case *Table:
		return v.Meta
	case string:
		return l.StringMeta
	}
	return nil
}

func (l *State) metamethod(v Value, event string) Value {
	if meta := l.metatable(v); meta != nil {
		return meta.Get(event)
	}
	return nil
}

// Index is v[key].
func (l *State) Index(v, key Value) Value {
	for hop := range maxDelegations {
		t, isTable := v.(*Table)
		if isTable {
			if value := t.Get(key); value != nil || t.Meta == nil {
				return value
			}
		}
		l.Work(1)
		switch handler := l.metamethod(v, "__index").(type) {
		case nil:
			if !isTable {
				l.misuse("index", v, -hop)
			}
			return nil
		case *Function:
			return l.Apply(handler, v, key)
		default:
			v = handler
		}
	}
	l.fault("loop in gettable")
	return nil
}

func (l *State) setIndex(v, key, value Value) {
	for hop := range maxDelegations {
		handler := l.metamethod(v, "__newindex")
		if t, isTable := v.(*Table); isTable {
			if t.ReadOnly {
				l.fault(ErrReadOnly)
			}
			// The key takes its place even if the handler then gets the value.
			if slot := t.slot(key); *slot != nil || handler == nil {
				*slot = value
				return
			}
		} else if handler == nil {
			l.misuse("index", v, -hop)
		}
		if _, ok := handler.(*Function); ok {
			l.Call(handler, v, key, value)
			return
		}
		l.Work(1)
		v = handler
	}
	l.fault("loop in settable")
}

func (l *State) operate(op opcode, a, b Value) Value {
	switch op {
	case opNot:
		return !truthy(a)
	case opLength:
		return l.length(a)
	case opEqual, opUnequal:
		return l.equal(a, b) == (op == opEqual)
	case opLess, opLessOrEqual:
		return l.less(a, b, op == opLessOrEqual)
	}
	if op == opPower {
		l.Work(powerSteps)
	}
	x, xOK := l.Number(a)
	y, yOK := l.Number(b)
	if xOK && yOK {
		return arithmetic(op, x, y)
	}
	handler := l.eitherMetamethod(a, b, arithmeticEvents[op-opAdd])
	if handler == nil && xOK {
		l.misuse("perform arithmetic on", b, 1)
	} else if handler == nil {
		l.misuse("perform arithmetic on", a, 0)
	}
	return l.Apply(handler, a, b)
}

var arithmeticEvents = [...]string{"__add", "__sub", "__mul", "__div", "__mod", "__pow", "__unm"}

func arithmetic(op opcode, a, b float64) (result float64) {
	switch op {
	case opAdd:
		result = a + b
	case opSubtract:
		result = a - b
	case opMultiply:
		result = a * b
	case opDivide:
		result = a / b
	case opModulo:
		// The conversion forbids a fused multiply-add, which rounds differently.
		result = a - float64(math.Floor(a/b)*b)
	case opPower:
		result = power(a, b)
	default:
		return -a
	}
	return settleNaN(result, a, b)
}

func (l *State) eitherMetamethod(a, b Value, event string) Value {
	if handler := l.metamethod(a, event); handler != nil {
		return handler
	}
	return l.metamethod(b, event)
}

// length ignores __len, which Lua 5.1 keeps for userdata.
func (l *State) length(v Value) float64 {
	if s, ok := v.(string); ok {
		return float64(len(s))
	}
	t, ok := v.(*Table)
	if !ok {
		l.misuse("get length of", v, 0)
	}
	return float64(t.Len())
}

func (l *State) rawEqual(a, b Value) bool {
	if s, ok := a.(string); ok {
		other, ok := b.(string)
		l.Work(min(len(s), len(other)) / (4 * bytesPerStep))
		return ok && s == other
	}
	return a == b
}

// compareBy asks a metamethod, which two tables must share.
func (l *State) compareBy(event string, a, b Value) (result, ok bool) {
	handler := l.metamethod(a, event)
	if handler == nil || !l.rawEqual(handler, l.metamethod(b, event)) {
		return false, false
	}
	return truthy(l.Apply(handler, a, b)), true
}

func (l *State) equal(a, b Value) bool {
	if l.rawEqual(a, b) {
		return true
	}
	result, _ := l.compareBy("__eq", a, b)
	return result
}

func (l *State) less(a, b Value, orEqual bool) bool {
	switch x := a.(type) {
	case float64:
		if y, ok := b.(float64); ok {
			return x < y || orEqual && x == y
		}
	case string:
		if y, ok := b.(string); ok {
			l.Work(min(len(x), len(y)) / bytesPerStep)
			return x < y || orEqual && x == y
		}
	}
	if orEqual {
		if result, ok := l.compareBy("__le", a, b); ok {
			return result
		} else if result, ok := l.compareBy("__lt", b, a); ok {
			return !result
		}
	} else if result, ok := l.compareBy("__lt", a, b); ok {
		return result
	}
	// Lua 5.1 tells types apart by their third letter, and so takes a thread for a string.
	if TypeName(a)[2] == TypeName(b)[2] {
		l.fault("attempt to compare two %s values", TypeName(a))
	}
	l.fault("attempt to compare %s with %s", TypeName(a), TypeName(b))
	return false
}

func isText(v Value) bool {
	switch v.(type) {
	case string, float64:
		return true
	}
	return false
}

// concat joins from the right, in place.
func (l *State) concat(values []Value) Value {
	for last := len(values) - 1; last > 0; {
		first := last - 1
		if a, b := values[first], values[last]; isText(a) && isText(b) {
			for first > 0 && isText(values[first-1]) {
				first--
			}
			values[first] = l.join(values[first : last+1])
		} else if handler := l.eitherMetamethod(a, b, "__concat"); handler != nil {
			values[first] = l.Apply(handler, a, b)
		} else if isText(a) {
			l.misuse("concatenate", b, last)
		} else {
			l.misuse("concatenate", a, first)
		}
		last = first
	}
	return values[0]
}

func (l *State) join(values []Value) string {
	parts := make([]string, 0, 8)
	for _, value := range values {
		part, _ := Text(value)
		l.Work(2)
		l.Allocate(len(part))
		parts = append(parts, part)
	}
	return strings.Join(parts, "")
}
