package resp

import (
	"fmt"
	"strings"
)

// Error is an error reply. Its first word is its code.
type Error string

func (e Error) Error() string { return string(e) }

// Code returns the first word, such as ERR or MOVED.
func (e Error) Code() string {
	code, _, _ := strings.Cut(string(e), " ")
	return code
}

// Errorf builds an error reply. The format starts with the code.
func Errorf(format string, args ...any) error { return Error(fmt.Sprintf(format, args...)) }
