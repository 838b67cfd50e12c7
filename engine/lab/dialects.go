package lab

import "github.com/slotscope/slotscope/engine/internal/dialect"

// Dialect is a server that nodes can behave as.
type Dialect struct {
	// Name is as in "dialect=valkey-8", and Server is such as "Valkey 8.0".
	Name, Server string
}

// Dialects lists them, oldest first.
func Dialects() []Dialect {
	return each(dialect.All(), func(d dialect.Dialect) Dialect { return Dialect{d.String(), d.Release().Series()} })
}
