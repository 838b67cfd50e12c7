package data

// Count replies with an integer.
func (c *Call) Count(n int) error { return c.Integer(int64(n)) }

// Integer replies with an integer.
func (c *Call) Integer(n int64) error {
	c.Reply.Int64(n)
	return nil
}

// Null replies with a missing string.
func (c *Call) Null() error {
	c.Reply.Null()
	return nil
}

// BeginPairs starts a list of names, or of names and values. RESP3 puts each
// pair in an array of its own, which beginPair starts.
func (c *Call) BeginPairs(count int, withValues bool) {
	if withValues && !c.Reply.RESP3 {
		count *= 2
	}
	c.Reply.Array(count)
}

// BeginPair starts one of the pairs.
func (c *Call) BeginPair(withValues bool) {
	if withValues && c.Reply.RESP3 {
		c.Reply.Array(2)
	}
}

// OK replies +OK.
func (c *Call) OK() error {
	c.Reply.OK()
	return nil
}
