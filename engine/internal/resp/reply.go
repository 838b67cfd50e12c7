package resp

import (
	"bytes"
	"errors"
	"fmt"
)

// maxDepth bounds how deeply a reply may nest.
const maxDepth = 128

// ReplyReader splits a server's bytes into replies. It keeps the finished part
// of a long reply, so no byte is read twice.
type ReplyReader struct {
	open []openAggregate
}

type openAggregate struct {
	value   Value
	missing int64
}

// Next takes bytes from in until it has a whole reply, or they run out.
func (r *ReplyReader) Next(in *Inbox) (reply Value, ok bool, err error) {
	for {
		value, items, size, err := readElement(in.Bytes())
		if err != nil || size == 0 {
			return Value{}, false, err
		}
		in.Skip(size)
		if items > 0 {
			if len(r.open) == maxDepth {
				return Value{}, false, fmt.Errorf("reply is nested more than %d deep", maxDepth)
			}
			r.open = append(r.open, openAggregate{value, items})
		} else if reply, ok := r.add(value); ok {
			return reply, true, nil
		}
	}
}

// add puts a finished value in its aggregate, which may finish in turn.
func (r *ReplyReader) add(value Value) (reply Value, ok bool) {
	for len(r.open) > 0 {
		top := &r.open[len(r.open)-1]
		top.value.Items = append(top.value.Items, value)
		if top.missing--; top.missing > 0 {
			return Value{}, false
		}
		value = top.value
		r.open = r.open[:len(r.open)-1]
	}
	return value, true
}

// ParseReply reads one whole reply.
func ParseReply(data []byte) (Value, error) {
	var in Inbox
	in.Add(data)
	reply, ok, err := new(ReplyReader).Next(&in)
	if err == nil && !ok {
		err = errors.New("reply is cut short")
	}
	return reply, err
}

// readElement reads a scalar, or the header of an aggregate and the number of
// items that follow it. A size of zero means that buf is cut short.
func readElement(buf []byte) (value Value, items int64, size int, err error) {
	end := bytes.Index(buf, []byte("\r\n"))
	if end < 0 && len(buf) <= MaxInline {
		return Value{}, 0, 0, nil
	}
	if end <= 0 {
		return Value{}, 0, 0, notRESP(buf)
	}
	value.Type, size = Type(buf[0]), end+2
	line := buf[1:end]
	n, isInt := ParseInt(line)
	switch t := value.Type; {
	case t == TypeStatus || t == TypeError || t == TypeDouble || t == TypeBigNumber:
		value.Str = string(line)
	case t == TypeBool && string(line) == "t":
		value.Int = 1
	case t == TypeBool || t == TypeNull:
	case t == TypeInt && isInt:
		value.Int = n
	case n == -1 && (t == TypeBulk || t == TypeArray):
		value.Type = TypeNull
	case !isInt || n < 0 || n > DefaultLimits.MaxArgs:
		return Value{}, 0, 0, notRESP(buf)
	case t == TypeBulk || t == TypeVerbatim:
		if int64(len(buf)-size)-2 < n {
			return Value{}, 0, 0, nil
		}
		body := buf[size : size+int(n)]
		if t == TypeVerbatim {
			body = body[min(len("txt:"), len(body)):]
		}
		value.Str, size = string(body), size+int(n)+2
	case t == TypeMap:
		items = 2 * n
	case value.IsAggregate():
		items = n
	default:
		return Value{}, 0, 0, notRESP(buf)
	}
	return value, items, size, nil
}

func notRESP(buf []byte) error {
	return fmt.Errorf("the reply is not Redis protocol: it starts with %s", Quote(string(buf[:min(len(buf), 24)])))
}
