package main

import (
	"bytes"
	"io"
	"os"
	"os/signal"
	"syscall"
)

// outliveOutput keeps a command that serves others going when its reader has
// gone, as in "slotscope up | head". Ignoring the signal would pass on to children.
func outliveOutput() { signal.Notify(make(chan os.Signal, 1), syscall.SIGPIPE) }

// commentary is output that is not worth waiting for. The story of a cluster is
// written under its lock, so a reader that stalls would stall the nodes.
type commentary chan []byte

func newCommentary(out io.Writer) commentary {
	const keptLines = 4096
	c := make(commentary, keptLines)
	go func() {
		for line := range c {
			_, _ = out.Write(line)
		}
	}()
	return c
}

func (c commentary) Write(line []byte) (int, error) {
	select {
	case c <- bytes.Clone(line):
	default:
	}
	return len(line), nil
}
