package lua

import "math/bits"

// constructor stores items in batches and entries at once, which decides who wins in {[1]='a', 'b'}.
func (c *compiler) constructor() expression {
	const batch = 50
	line, table := c.line, c.reserve(1)
	create := c.emit(opNewTable, table, 0, 0)
	items, entries := 0, 0
	flush := func(open bool) {
		count := c.free - table - 1
		c.instruction(c.emit(opSetList, table, count, items)).open = open
		items, c.free = items+count, table+1
	}
	c.advance()
	for more := c.token.kind != "}"; more; {
		var item *expression
		if c.token.kind == "[" || c.token.kind == tokenName && c.peek() == "=" {
			c.entry(table)
			entries++
		} else {
			item = new(c.expression())
		}
		if more = (c.take(",") || c.take(";")) && c.token.kind != "}"; item != nil && more {
			c.push(*item)
		} else if item != nil {
			flush(c.pushAll(*item))
		}
		if waiting := c.free - table - 1; waiting == batch || waiting > 0 && !more {
			flush(false)
		}
	}
	c.closing("}", "{", line)
	c.instruction(create).b, c.instruction(create).c = roundSize(items), roundSize(entries)
	return expression{kind: isHeld, at: table}
}

func (c *compiler) entry(table int) {
	var key expression
	if c.token.kind == tokenName {
		key = constant(c.name())
	} else {
		key = c.key()
	}
	c.require("=")
	target := expression{kind: isField, at: table, key: c.operand(key)}
	c.store(target, c.expression())
	c.release(target.key)
}

// roundSize rounds up to four significant bits, which is all that Lua 5.1 keeps of a constructor's size.
func roundSize(size int) int {
	unit := 1 << max(bits.Len(uint(size))-4, 0)
	return (size + unit - 1) / unit * unit
}
