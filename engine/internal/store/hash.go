package store

import "iter"

// Hash maps fields to values. A small one keeps its fields in order of arrival.
type Hash struct {
	table[string]
	large bool
}

// Type implements Value.
func (*Hash) Type() string { return "hash" }

// Encoding implements Value.
func (h *Hash) Encoding() string {
	if h.large {
		return "hashtable"
	}
	return "listpack"
}

// Clone implements Value.
func (h *Hash) Clone() Value { return &Hash{h.clone(), h.large} }

// Get returns a field's value.
func (h *Hash) Get(field string) (value string, found bool) {
	if position := h.find(field); position >= 0 {
		return h.ValueAt(position), true
	}
	return "", false
}

// ValueAt returns the value at a position from 0 to Len()-1.
func (h *Hash) ValueAt(position int) string { return h.entries.at(position).value }

// Put sets a field, and reports whether it is new.
func (h *Hash) Put(field, value string) bool {
	position := h.find(field)
	if h.bytes += int64(len(value)); position >= 0 {
		h.bytes -= int64(len(h.ValueAt(position)))
		h.entries.at(position).value = value
	} else {
		h.add(field, value)
	}
	h.large = h.large || h.Len() > compactHashFields || max(len(field), len(value)) > compactElementBytes
	return position < 0
}

// Delete reports whether the field was there.
func (h *Hash) Delete(field string) bool {
	position := h.find(field)
	if position < 0 {
		return false
	}
	if h.bytes -= int64(len(h.ValueAt(position))); h.large {
		h.remove(position)
	} else {
		h.removeInOrder(position)
	}
	return true
}

// All yields each field and its value.
func (h *Hash) All() iter.Seq2[string, string] { return h.all() }
