package lua

// coroutine is what a thread needs in order to be resumed. It is only frames, so one that is dropped leaves nothing behind.
type coroutine struct {
	// body is nil for the script's own thread.
	body   *Function
	status string
	// nestedAtResume tells whether Go has a call in progress inside the coroutine, which a yield cannot keep.
	nestedAtResume int
	yielding       bool
}

func coroutineLibrary() Library {
	return Library{
		"create": func(l *State) []Value { return Values(l.newCoroutine()) },
		"status": func(l *State) []Value { return Values(l.coroutineArg().status) },
		"wrap":   coroutineWrap,
		"resume": func(l *State) []Value {
			results, ok := l.resume(l.coroutineArg(), l.Args()[1:])
			return l.prepend(ok, results)
		},
		"running": func(l *State) []Value {
			if l.body == nil {
				return Values(nil)
			}
			return Values(l.thread)
		},
		"yield": func(l *State) []Value {
			if l.nested > l.nestedAtResume {
				l.fault("attempt to yield across metamethod/C-call boundary")
			}
			l.yielding = true
			return l.Args()
		},
	}
}

func (l *State) newCoroutine() *thread {
	body, ok := l.Arg(1).(*Function)
	l.Check(ok && body.code != nil, 1, "Lua function expected")
	return &thread{identity: l.newIdentity(), coroutine: coroutine{body: body, status: "suspended"}}
}

func (l *State) coroutineArg() *thread {
	t, ok := l.Arg(1).(*thread)
	l.Check(ok, 1, "coroutine expected")
	return t
}

func coroutineWrap(l *State) []Value {
	t := l.newCoroutine()
	return Values(l.NewFunction(func(l *State) []Value {
		results, ok := l.resume(t, l.Args())
		if ok {
			return results
		} else if message, isText := Text(results[0]); isText {
			l.raiseAt(1, message)
		}
		l.Raise(results[0])
		return nil
	}))
}

// resume returns what the coroutine yields or returns, or else an error.
func (l *State) resume(t *thread, args []Value) (results []Value, ok bool) {
	if t.status != "suspended" {
		return Values("cannot resume " + t.status + " coroutine"), false
	} else if l.nested >= maxNested {
		return Values("C stack overflow"), false
	}
	resumer := l.thread
	l.nested++
	l.thread, resumer.status, t.status, t.nestedAtResume = t, "normal", "running", l.nested
	failure := l.attempt(func() {
		if !t.yielding {
			results = l.start(t.body, args)
			return
		}
		t.yielding = false
		l.leave()
		l.deliver(t.top(), t.top().current(), args)
		results = l.execute(0)
	})
	if failure != nil {
		results = Values(failure.Value)
	}
	if t.status = "suspended"; !t.yielding {
		l.unwind(0)
		t.status = "dead"
	}
	l.nested--
	l.thread, resumer.status = resumer, "running"
	return results, failure == nil
}
