//go:build !js

package resp

import "github.com/tidwall/redcon"

func appendStatus(b []byte, s string) []byte     { return redcon.AppendString(b, s) }
func appendError(b []byte, s string) []byte      { return redcon.AppendError(b, s) }
func appendInt(b []byte, n int64) []byte         { return redcon.AppendInt(b, n) }
func appendArray(b []byte, n int) []byte         { return redcon.AppendArray(b, n) }
func appendBulk(b, data []byte) []byte           { return redcon.AppendBulk(b, data) }
func appendBulkString(b []byte, s string) []byte { return redcon.AppendBulkString(b, s) }
func appendBulkInt(b []byte, n int64) []byte     { return redcon.AppendBulkInt(b, n) }

// splitFrame takes a frame whose lengths have been checked.
func splitFrame(frame []byte, args [][]byte) (_ [][]byte, ok bool) {
	_, args, _, _, err := redcon.ReadNextCommand(frame, args)
	return args, err == nil
}
