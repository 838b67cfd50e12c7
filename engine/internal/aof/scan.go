package aof

import (
	"bytes"
	"errors"
	"fmt"
	"math"

	"github.com/slotscope/slotscope/engine/internal/resp"
)

// scan gives run each command of data from byte start on, and returns where the
// sound part ends. That is short of the end if a crash cut the last command, or
// the last transaction, in two.
func scan(data []byte, start int, run func(args [][]byte) error) (sound int, err error) {
	var reader resp.CommandReader
	limits := resp.Limits{MaxArgs: math.MaxInt32, MaxBulk: math.MaxInt64}
	inTransaction := false
	sound = start
	for at := start; at < len(data); {
		args, size, err := next(&reader, data[at:], limits)
		if err == nil && args != nil {
			err = run(args)
		}
		if err != nil {
			return sound, fmt.Errorf("at byte %d: %w", at, err)
		}
		if size == 0 {
			break
		}
		if args != nil {
			inTransaction = is(args[0], "multi") || inTransaction && !is(args[0], "exec") && !is(args[0], "discard")
		}
		if at += size; !inTransaction {
			sound = at
		}
	}
	return sound, nil
}

// next reads one command, or one annotation, which has no args. A size of zero
// means that data is cut short.
func next(reader *resp.CommandReader, data []byte, limits resp.Limits) (args [][]byte, size int, err error) {
	switch data[0] {
	case '#':
		return nil, bytes.IndexByte(data, '\n') + 1, nil
	case '*':
		if args, size, err = reader.Next(data, limits); err == nil && (size == 0 || len(args) > 0) {
			return args, size, nil
		}
	}
	const shownBytes = 24
	return nil, 0, errors.New("no well-formed command starts with " + resp.Quote(string(data[:min(len(data), shownBytes)])))
}

func is(arg []byte, word string) bool { return bytes.EqualFold(arg, []byte(word)) }
