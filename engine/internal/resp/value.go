package resp

import (
	"strconv"
	"strings"
)

// Type is the first byte of a reply.
type Type byte

// The types of reply. Both kinds of RESP2 null are read as TypeNull.
const (
	TypeStatus    Type = '+'
	TypeError     Type = '-'
	TypeInt       Type = ':'
	TypeBulk      Type = '$'
	TypeArray     Type = '*'
	TypeNull      Type = '_'
	TypeBool      Type = '#'
	TypeDouble    Type = ','
	TypeBigNumber Type = '('
	TypeVerbatim  Type = '='
	TypeMap       Type = '%'
	TypeSet       Type = '~'
	TypePush      Type = '>'
)

// Value is one reply.
type Value struct {
	Type Type
	// Str holds any kind of string, an error, a double or a big number.
	Str string
	// Int holds an integer, or a boolean as 1 or 0.
	Int int64
	// Items holds an aggregate. A map's keys and values alternate.
	Items []Value
}

// Err returns the reply as an Error if it is one, and otherwise nil.
func (v Value) Err() error {
	if v.Type == TypeError {
		return Error(v.Str)
	}
	return nil
}

// IsAggregate reports whether the reply is made of Items.
func (v Value) IsAggregate() bool {
	return v.Type == TypeArray || v.Type == TypeMap || v.Type == TypeSet || v.Type == TypePush
}

// Text returns the reply's content with no quotes or type marks. The items of
// an aggregate are joined by spaces.
func (v Value) Text() string {
	switch {
	case v.Type == TypeNull:
		return "(nil)"
	case v.Type == TypeInt || v.Type == TypeBool:
		return strconv.FormatInt(v.Int, 10)
	case v.IsAggregate():
		return strings.Join(v.Strings(), " ")
	}
	return v.Str
}

// Strings returns the Text of each item.
func (v Value) Strings() []string {
	texts := make([]string, len(v.Items))
	for i, item := range v.Items {
		texts[i] = item.Text()
	}
	return texts
}

// InfoFields reads the "name:value" lines of INFO or CLUSTER INFO.
func InfoFields(text string) map[string]string {
	fields := map[string]string{}
	for line := range strings.Lines(text) {
		if name, value, ok := strings.Cut(strings.TrimRight(line, "\r\n"), ":"); ok {
			fields[name] = value
		}
	}
	return fields
}
