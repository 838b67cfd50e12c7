package lua

// What things cost.
const (
	objectBytes  = 128
	valueBytes   = 32
	nodeBytes    = 72
	bytesPerStep = 64
	// valuesPerStep is how many values are copied or looked at for one step.
	valuesPerStep = 4
	// errorSteps pays for a panic and its recovery.
	errorSteps = 50
)

// Budget is what a run has left. A step is one instruction, or about as much
// work in a library. Bytes counts all that is allocated, kept or not, because
// when Go frees it is not the same from one run to the next.
type Budget struct{ Steps, Bytes int64 }

// spent is the panic that ends a run. Only Run recovers it, so pcall cannot carry on.
type spent struct{}

// Work pays for time. Every run that outlasts its budget ends here.
func (l *State) Work(steps int) {
	if l.Budget.Steps -= int64(steps); l.Budget.Steps < 0 {
		l.overrun()
	}
}

func (l *State) overrun() {
	for l.Budget.Steps < 0 {
		var more int64
		if l.Refill != nil {
			more = l.Refill()
		}
		if more == 0 {
			panic(spent{})
		}
		l.Budget.Steps += more
	}
}

// Allocate pays for memory, before it is taken.
func (l *State) Allocate(bytes int) {
	if l.Budget.Bytes -= int64(bytes); l.Budget.Bytes < 0 {
		panic(spent{})
	}
	l.Work(bytes / bytesPerStep)
}

func (l *State) newIdentity() identity {
	l.Allocate(objectBytes)
	l.objects++
	return l.objects
}

// refill replaces the contents of a slice that is used again and again.
func (l *State) refill(list, first, rest []Value) []Value {
	count := len(first) + len(rest)
	if l.Work(count / valuesPerStep); count > cap(list) {
		l.Allocate(count * valueBytes)
	}
	return append(append(list[:0], first...), rest...)
}

// Buffer builds a string within the budget.
type Buffer struct {
	state *State
	bytes []byte
}

// NewBuffer returns an empty buffer.
func (l *State) NewBuffer() *Buffer { return &Buffer{state: l} }

// Add appends text.
func (b *Buffer) Add(s string) {
	b.state.Work(1)
	b.state.Allocate(len(s))
	b.bytes = append(b.bytes, s...)
}

// Len is the number of bytes added.
func (b *Buffer) Len() int { return len(b.bytes) }

func (b *Buffer) String() string { return string(b.bytes) }
