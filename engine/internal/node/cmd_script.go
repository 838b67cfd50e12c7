package node

type scripts struct{}

func scriptingFamily() family { return family{} }

func (c *call) scriptFlags() commandFlags { return c.command.flags }
