// Package datatest runs one family of commands on a keyspace, with no server.
package datatest

import (
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/slotscope/slotscope/engine/internal/command/data"
	"github.com/slotscope/slotscope/engine/internal/command/spec"
	"github.com/slotscope/slotscope/engine/internal/keyspace"
	"github.com/slotscope/slotscope/engine/internal/resp"
)

// Play runs a transcript on an empty keyspace, whose clock stands at one second.
// Each line is a command, its reply, and what it propagates if that is not nothing:
//
//	INCRBYFLOAT n 1.5 -> 1.5 => SET n 1.5 KEEPTTL
//	SET k v -> OK => same
//	BLPOP l 0 -> (blocked)
//	serve l -> l x => LPOP l    offers a key to the command that blocked last
func Play(t *testing.T, transcript string, families ...data.Family) {
	t.Helper()
	s := &server{table: spec.NewTable(families), random: rand.New(rand.NewPCG(1, 2))}
	s.keys = keyspace.New(s)
	for line := range strings.Lines(strings.TrimSpace(transcript)) {
		command, want, _ := strings.Cut(strings.TrimSpace(line), " -> ")
		if got := s.run(command); got != want {
			t.Errorf("%s\n got: %s\nwant: %s", command, got, want)
		}
	}
}

type server struct {
	table      *spec.Table[*data.Call]
	keys       *keyspace.Keyspace
	random     *rand.Rand
	propagated []string
	wait       data.Wait
	waiter     *data.Call
}

func (s *server) run(line string) string {
	s.propagated = nil
	c, err := s.call(line)
	text := "(blocked)"
	if err != nil {
		text = err.Error()
	} else if reply, err := resp.ParseReply(c.Reply.Buf); err == nil {
		text = reply.Text()
	} else {
		s.waiter = c
	}
	if c.Dirty && !c.Rewritten {
		s.propagated = append(s.propagated, "same")
	}
	return strings.Join(append([]string{text}, s.propagated...), " => ")
}

func (s *server) call(line string) (c *data.Call, err error) {
	if key, serves := strings.CutPrefix(line, "serve "); serves {
		_, err = s.wait.Serve(s.waiter, []byte(key))
		return s.waiter, err
	}
	c = &data.Call{Reply: new(resp.Writer), Keyspace: s.keys, Server: s}
	for word := range strings.FieldsSeq(line) {
		c.Args = append(c.Args, []byte(word))
	}
	if c.Command, err = s.table.Find(c.Args); err != nil {
		return c, err
	}
	c.Keys = c.Command.Keys.Append(nil, c.Args)
	return c, c.Command.Run(c)
}

func (s *server) Propagate(_ int, encoded []byte) {
	command, _ := resp.ParseReply(encoded)
	s.propagated = append(s.propagated, command.Text())
}

func (s *server) Rand() *rand.Rand  { return s.random }
func (s *server) Block(w data.Wait) { s.wait = w }
func (*server) NowMs() int64        { return 1000 }
func (*server) Limits() data.Limits {
	return data.Limits{MaxBulk: 1 << 10, Databases: 2, HLLSparseBytes: 3000}
}
func (*server) Replaying() bool        { return false }
func (*server) IsReplica() bool        { return false }
func (*server) WritesPaused() bool     { return false }
func (*server) Touches() bool          { return true }
func (*server) Scripted() bool         { return false }
func (*server) ReadsAnyKey() bool      { return true }
func (*server) MayBlock() bool         { return true }
func (*server) Propagates() bool       { return true }
func (*server) CountChange()           {}
func (*server) Signal(int, []byte)     {}
func (*server) Flushed()               {}
func (*server) KeyChanged(int, []byte) {}
func (*server) DatabaseChanged(int)    {}
func (*server) Discarded(int, []byte)  {}
