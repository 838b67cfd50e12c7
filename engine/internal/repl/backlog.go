package repl

// backlog is a ring that holds the latest bytes of the stream. It grows as it
// fills, so a quiet node pays for what it wrote and not for the limit.
type backlog struct {
	limit int
	data  []byte
	// oldest is where the ring starts. It stays zero until data is full.
	oldest int
}

func (b *backlog) add(data []byte) {
	data = data[max(0, len(data)-b.limit):]
	room := min(b.limit-len(b.data), len(data))
	b.data = append(b.data, data[:room]...)
	for data = data[room:]; len(data) > 0; {
		copied := copy(b.data[b.oldest:], data)
		b.oldest = (b.oldest + copied) % b.limit
		data = data[copied:]
	}
}

// last returns a copy of the latest count bytes, which it must hold.
func (b *backlog) last(count int) []byte {
	older, newer := b.data[b.oldest:], b.data[:b.oldest]
	out := make([]byte, 0, count)
	if count > len(newer) {
		out = append(out, older[len(b.data)-count:]...)
	}
	return append(out, newer[max(0, len(newer)-count):]...)
}

func (b *backlog) resize(limit int) {
	if limit != b.limit {
		*b = backlog{limit: limit, data: b.last(min(limit, len(b.data)))}
	}
}
