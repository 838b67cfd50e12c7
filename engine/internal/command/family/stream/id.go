package stream

import (
	"strconv"
	"strings"

	"github.com/slotscope/slotscope/engine/internal/command/argv"
	"github.com/slotscope/slotscope/engine/internal/command/numeric"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/internal/store"
)

const errBadID = resp.Error("ERR Invalid stream ID specified as stream command argument")

// parseID reads "ms-seq", or "ms" with this seq.
func parseID(arg []byte, seq uint64) (id store.StreamID, err error) {
	const mostBytes = 127
	msText, seqText, hasSeq := strings.Cut(argv.Clip(arg, len(arg)), "-")
	ms, ok := parsePart(msText)
	if ok && hasSeq {
		seq, ok = parsePart(seqText)
	}
	if !ok || len(arg) > mostBytes {
		return id, errBadID
	}
	return store.StreamID{Ms: ms, Seq: seq}, nil
}

// parsePart refuses a plain negative number, and otherwise takes what C's strtoull does.
func parsePart(text string) (uint64, bool) {
	if n, ok := resp.ParseInt(text); ok {
		return uint64(n), n >= 0
	}
	digits, negative := strings.CutPrefix(strings.TrimLeft(text, numeric.Whitespace), "-")
	if !negative {
		digits = strings.TrimPrefix(digits, "+")
	}
	n, err := strconv.ParseUint(digits, 10, 64)
	if negative {
		n = -n
	}
	return n, err == nil
}

// parseIDs reads all before any is used, so that a bad one changes nothing.
func parseIDs(args [][]byte) (ids []store.StreamID, err error) {
	ids = make([]store.StreamID, len(args))
	for i := 0; i < len(args) && err == nil; i++ {
		ids[i], err = parseID(args[i], 0)
	}
	return ids, err
}

// parseBound is parseID that also takes - and + for the two extremes.
func parseBound(arg []byte, seq uint64) (store.StreamID, error) {
	switch string(arg) {
	case "-":
		return store.StreamID{}, nil
	case "+":
		return store.MaxStreamID, nil
	}
	return parseID(arg, seq)
}

// parseEdge reads one end of a range. A ( before the ID leaves that ID out.
func parseEdge(arg []byte, isStart bool) (store.StreamID, error) {
	seq, inward, name := store.MaxStreamID.Seq, store.StreamID.Previous, "end"
	if isStart {
		seq, inward, name = 0, store.StreamID.Next, "start"
	}
	if len(arg) < 2 || arg[0] != '(' {
		return parseBound(arg, seq)
	}
	id, err := parseID(arg[1:], seq)
	if err != nil {
		return id, err
	}
	id, ok := inward(id)
	if !ok {
		return id, resp.Errorf("ERR invalid %s ID for the interval", name)
	}
	return id, nil
}

func parseRange(start, end []byte) (from, to store.StreamID, err error) {
	if from, err = parseEdge(start, true); err == nil {
		to, err = parseEdge(end, false)
	}
	return from, to, err
}

func idText(id store.StreamID) []byte { return id.AppendText(nil) }

func writeID(out *resp.Writer, id store.StreamID) {
	const mostBytes = 2*20 + 1
	out.Bulk(id.AppendText(make([]byte, 0, mostBytes)))
}
