package resp

import (
	"bytes"
	"strconv"
	"strings"
)

// The browser build does without redcon, whose server would bring all of TLS
// into the download. A test compares its traces with the native build's.

var oneLine = strings.NewReplacer("\r", " ", "\n", " ")

func appendLength(b []byte, mark byte, n int64) []byte {
	return append(strconv.AppendInt(append(b, mark), n, 10), "\r\n"...)
}

func appendStatus(b []byte, s string) []byte { return append(b, "+"+oneLine.Replace(s)+"\r\n"...) }
func appendError(b []byte, s string) []byte  { return append(b, "-"+oneLine.Replace(s)+"\r\n"...) }
func appendInt(b []byte, n int64) []byte     { return appendLength(b, ':', n) }
func appendArray(b []byte, n int) []byte     { return appendLength(b, '*', int64(n)) }
func appendBulkInt(b []byte, n int64) []byte { return appendBulkString(b, strconv.FormatInt(n, 10)) }

func appendBulk(b, data []byte) []byte {
	return append(append(appendLength(b, '$', int64(len(data))), data...), "\r\n"...)
}

func appendBulkString(b []byte, s string) []byte {
	return append(append(appendLength(b, '$', int64(len(s))), s...), "\r\n"...)
}

// splitFrame takes a frame whose lengths have been checked.
func splitFrame(frame []byte, args [][]byte) (_ [][]byte, ok bool) {
	args = args[:0]
	for at := bytes.IndexByte(frame, '\n') + 1; at < len(frame); {
		length, start, _ := readLength(frame, at, "", "")
		end := start + int(length)
		if string(frame[end:end+2]) != "\r\n" {
			return args, false
		}
		args, at = append(args, frame[start:end]), end+2
	}
	return args, true
}
