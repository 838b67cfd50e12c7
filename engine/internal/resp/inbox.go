package resp

// Inbox joins the pieces in which a stream arrives. While they hold whole
// messages, which is usual, it copies nothing.
type Inbox struct {
	unread []byte
	// own backs unread unless unread is borrowed from the caller.
	own      []byte
	borrowed bool
}

// keptCapacity is the largest buffer that an empty Inbox holds on to.
const keptCapacity = 64 << 10

// Add makes data readable. Call Keep before data is reused.
func (in *Inbox) Add(data []byte) {
	if len(in.unread) == 0 {
		in.unread, in.borrowed = data, true
		return
	}
	in.Keep()
	if len(in.unread) < len(in.own)/2 {
		in.own = append(in.own[:0], in.unread...)
	}
	skipped := len(in.own) - len(in.unread)
	in.own = append(in.own, data...)
	in.unread = in.own[skipped:]
}

// Bytes returns what has not been skipped. It is valid until Add or Keep.
func (in *Inbox) Bytes() []byte { return in.unread }

// Skip drops the first n bytes.
func (in *Inbox) Skip(n int) { in.unread = in.unread[n:] }

// Keep copies whatever is still borrowed.
func (in *Inbox) Keep() {
	if len(in.unread) == 0 {
		in.unread, in.borrowed = nil, false
		if cap(in.own) > keptCapacity {
			in.own = nil
		}
	} else if in.borrowed {
		in.own = append(in.own[:0], in.unread...)
		in.unread, in.borrowed = in.own, false
	}
}
