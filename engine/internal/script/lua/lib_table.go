package lua

func tableLibrary() Library {
	return Library{
		"concat": tableConcat, "insert": tableInsert, "remove": tableRemove, "sort": tableSort,
		"maxn": tableMaxn, "foreach": tableForeach, "foreachi": tableForeachItem,
		"getn": func(l *State) []Value { return Values(float64(l.tableArg(1).Len())) },
		"setn": func(l *State) []Value {
			l.tableArg(1)
			l.Fail("'setn' is obsolete")
			return nil
		},
	}
}

func tableConcat(l *State) []Value {
	separator, t, out := l.optionalString(2, ""), l.tableArg(1), l.NewBuffer()
	for i, last := l.OptionalInt(3, 1), l.OptionalInt(4, t.Len()); i <= last; i++ {
		item, ok := Text(t.Item(i))
		if !ok {
			l.Fail("invalid value (%s) at index %d in table for 'concat'", TypeName(t.Item(i)), i)
		}
		if out.Add(item); i < last {
			out.Add(separator)
		}
	}
	return Values(out.String())
}

// move copies an item, by a short way within the array.
func (t *Table) move(from, to int) {
	if min(from, to) > 0 && max(from, to) <= len(t.array) && !t.ReadOnly {
		t.array[to-1] = t.array[from-1]
		return
	}
	t.state.Work(2)
	t.SetItem(to, t.Item(from))
}

func tableInsert(l *State) []Value {
	t, count := l.tableArg(1), len(l.Args())
	end := t.Len() + 1
	at := end
	if count == 3 {
		at = l.IntArg(2)
	} else if count != 2 {
		l.Fail("wrong number of arguments to 'insert'")
	}
	l.Work(max(end-at, 0) / valuesPerStep)
	for i := end; i > at; i-- {
		t.move(i-1, i)
	}
	t.SetItem(at, l.Arg(count))
	return nil
}

func tableRemove(l *State) []Value {
	t := l.tableArg(1)
	length := t.Len()
	at := l.OptionalInt(2, length)
	if at < 1 || at > length {
		return nil
	}
	removed := t.Item(at)
	l.Work((length - at) / valuesPerStep)
	for i := at; i < length; i++ {
		t.move(i+1, i)
	}
	t.SetItem(length, nil)
	return Values(removed)
}

func tableMaxn(l *State) []Value {
	most := 0.0
	for key := range l.tableArg(1).All() {
		if number, _ := key.(float64); number > most {
			most = number
		}
	}
	return Values(most)
}

func tableForeach(l *State) []Value {
	t, visit := l.tableArg(1), l.functionArg(2)
	for key, value := t.next(nil); key != nil; key, value = t.next(key) {
		if result := l.Apply(visit, key, value); result != nil {
			return Values(result)
		}
	}
	return nil
}

func tableForeachItem(l *State) []Value {
	t, visit := l.tableArg(1), l.functionArg(2)
	for i := range t.Len() {
		if result := l.Apply(visit, float64(i+1), t.Item(i+1)); result != nil {
			return Values(result)
		}
	}
	return nil
}

func tableSort(l *State) []Value {
	s := sorter{Table: l.tableArg(1)}
	if l.Arg(2) != nil {
		s.order = l.functionArg(2)
	}
	s.sort(1, s.Len())
	return nil
}

// sorter is a quicksort on the median of three. It makes the comparisons that
// Lua 5.1 makes, since those decide where equal items end up.
type sorter struct {
	*Table
	order *Function
}

func (s sorter) less(a, b Value) bool {
	if s.state.Work(1); s.order == nil {
		return s.state.less(a, b, false)
	}
	return truthy(s.state.Apply(s.order, a, b))
}

func (s sorter) swap(i, j int) {
	a, b := s.Item(i), s.Item(j)
	s.SetItem(i, b)
	s.SetItem(j, a)
}

// arrange swaps two items if they are out of order, and reports whether they were.
func (s sorter) arrange(i, j int) bool {
	wrong := s.less(s.Item(j), s.Item(i))
	if wrong {
		s.swap(i, j)
	}
	return wrong
}

// sort recurses only into the smaller part.
func (s sorter) sort(low, high int) {
	for low < high {
		if s.arrange(low, high); high-low == 1 {
			return
		}
		middle := (low + high) / 2
		if !s.arrange(low, middle) {
			s.arrange(middle, high)
		}
		if high-low == 2 {
			return
		}
		if split := s.partition(low, middle, high); split-low < high-split {
			s.sort(low, split-1)
			low = split + 1
		} else {
			s.sort(split+1, high)
			high = split - 1
		}
	}
}

func (s sorter) partition(low, middle, high int) (split int) {
	pivot := s.Item(middle)
	s.swap(middle, high-1)
	for up, down := low+1, high-2; ; up, down = up+1, down-1 {
		for ; s.less(s.Item(up), pivot); up++ {
			s.checkOrder(up <= high)
		}
		for ; s.less(pivot, s.Item(down)); down-- {
			s.checkOrder(down >= low)
		}
		if down < up {
			s.swap(high-1, up)
			return up
		}
		s.swap(up, down)
	}
}

func (s sorter) checkOrder(inRange bool) {
	if !inRange {
		s.state.Fail("invalid order function for sorting")
	}
}
