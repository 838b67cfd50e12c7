package text

import (
	"slices"

	"github.com/slotscope/slotscope/engine/internal/command/argv"
	"github.com/slotscope/slotscope/engine/internal/command/data"
	"github.com/slotscope/slotscope/engine/internal/keyspace"
	"github.com/slotscope/slotscope/engine/internal/resp"
)

// commonRun is a stretch of bytes that two strings share, and where it starts in each.
type commonRun struct {
	inFirst, inSecond, length int
}

// commonRuns finds a longest common subsequence, and gives its runs from the
// last to the first. Among equally long ones it picks the one that Redis does.
func commonRuns(a, b []byte) (runs []commonRun, length int) {
	width := len(b) + 1
	longest := make([]uint32, (len(a)+1)*width)
	for i := range a {
		above, row := longest[i*width:], longest[(i+1)*width:]
		for j := range b {
			if a[i] == b[j] {
				row[j+1] = above[j] + 1
			} else {
				row[j+1] = max(above[j+1], row[j])
			}
		}
	}
	for i, j := len(a), len(b); i > 0 && j > 0; {
		switch last := len(runs) - 1; {
		case a[i-1] != b[j-1] && longest[(i-1)*width+j] > longest[i*width+j-1]:
			i--
		case a[i-1] != b[j-1]:
			j--
		case last >= 0 && runs[last].inFirst == i && runs[last].inSecond == j:
			i, j = i-1, j-1
			runs[last] = commonRun{i, j, runs[last].length + 1}
		default:
			i, j = i-1, j-1
			runs = append(runs, commonRun{i, j, 1})
		}
	}
	return runs, int(longest[len(longest)-1])
}

type subsequenceOptions struct {
	onlyLength, indexes, withLengths bool
	shortest                         int64
}

func readSubsequenceOptions(c *data.Call) (o subsequenceOptions, err error) {
	for i := 3; i < len(c.Args) && err == nil; i++ {
		switch {
		case c.Args.Is(i, "len"):
			o.onlyLength = true
		case c.Args.Is(i, "idx"):
			o.indexes = true
		case c.Args.Is(i, "withmatchlen"):
			o.withLengths = true
		case c.Args.Is(i, "minmatchlen") && i+1 < len(c.Args):
			i++
			o.shortest, err = c.Args.Int(i)
		default:
			err = argv.ErrSyntax
		}
	}
	if err == nil && o.onlyLength && o.indexes {
		err = resp.Error("ERR If you want both the length and indexes, please just use IDX.")
	}
	return o, err
}

func commonSubsequence(c *data.Call) error {
	a, _, firstErr := c.Text(c.Args[1], keyspace.ToRead)
	b, _, secondErr := c.Text(c.Args[2], keyspace.ToRead)
	if firstErr != nil || secondErr != nil {
		return resp.Error("ERR The specified keys must contain string values")
	}
	o, err := readSubsequenceOptions(c)
	if err != nil {
		return err
	}
	const cellBytes = 4
	if int64(len(a)+1) > c.Server.Limits().MaxBulk/cellBytes/int64(len(b)+1) {
		return resp.Error("ERR Insufficient memory, transient memory for LCS exceeds proto-max-bulk-len")
	}
	runs, length := commonRuns(a, b)
	switch {
	case o.onlyLength:
		c.Reply.Int(length)
	case o.indexes:
		c.Reply.Map(2)
		c.Reply.BulkString("matches")
		o.writeRuns(c.Reply, runs)
		c.Reply.BulkString("len")
		c.Reply.Int(length)
	default:
		var text []byte
		for _, run := range slices.Backward(runs) {
			text = append(text, a[run.inFirst:][:run.length]...)
		}
		c.Reply.Bulk(text)
	}
	return nil
}

func (o subsequenceOptions) writeRuns(out *resp.Writer, runs []commonRun) {
	runs = slices.DeleteFunc(runs, func(run commonRun) bool { return int64(run.length) < o.shortest })
	out.Array(len(runs))
	for _, run := range runs {
		if o.withLengths {
			out.Array(3)
		} else {
			out.Array(2)
		}
		for _, start := range []int{run.inFirst, run.inSecond} {
			out.Array(2)
			out.Int(start)
			out.Int(start + run.length - 1)
		}
		if o.withLengths {
			out.Int(run.length)
		}
	}
}
