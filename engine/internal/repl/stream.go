package repl

import (
	"github.com/slotscope/slotscope/engine/internal/config"
	"github.com/slotscope/slotscope/engine/say"
)

// stream is the history of writes that a node's data is the result of. Two
// nodes with the same id and offset hold the same data.
type stream struct {
	id string
	// offset counts the bytes so far. The first byte is number 1.
	offset int64
	// A promoted replica renames the stream, because its old master may have
	// gone on writing a different one. The two agree before byte forkOffset, so
	// formerID is still good up to there. It is empty if there was no fork.
	formerID   string
	forkOffset int64
	// backlog is nil until the node first takes part in replication. Until
	// then nothing is counted.
	backlog *backlog
}

func (s *stream) add(data []byte) {
	s.offset += int64(len(data))
	s.backlog.add(data)
}

func (s *stream) keepBacklog(limitBytes int64) {
	if s.backlog == nil {
		s.backlog = new(backlog)
	}
	s.backlog.resize(int(max(limitBytes, config.MinBacklogBytes)))
}

func (s *stream) fork(newID string) {
	s.formerID, s.forkOffset, s.id = s.id, s.offset+1, newID
}

// firstKept is the number of the oldest byte in the backlog.
func (s *stream) firstKept() int64 { return s.offset - int64(len(s.backlog.data)) + 1 }

// whyNotFrom says why a replica of stream id cannot go on from byte next, or
// says nothing if it can.
func (s *stream) whyNotFrom(id string, next int64) say.Message {
	switch known := id == s.id || id == s.formerID && id != ""; {
	case id == "?" || !known && next == 1:
		return say.New("it has no earlier copy to build on")
	case !known:
		return say.New("its data comes from stream %s, which has no known past in common with stream %s", shortID(id), shortID(s.id))
	case id != s.id && next > s.forkOffset:
		return say.New("the two histories parted at offset %d, and it holds %s written after that",
			s.forkOffset-1, say.Count(next-s.forkOffset, "byte"))
	case s.backlog == nil:
		return say.New("no backlog was kept")
	case next > s.offset+1:
		return say.New("it claims offset %d, beyond the stream's end at %d", next-1, s.offset)
	case next < s.firstKept():
		return say.New("it is %s behind, and the backlog holds only the last %d (repl-backlog-size)",
			say.Count(s.offset+1-max(next, 1), "byte"), len(s.backlog.data))
	}
	return say.Message{}
}

// since returns the bytes from number next on, which whyNotFrom has allowed.
func (s *stream) since(next int64) []byte { return s.backlog.last(int(s.offset + 1 - next)) }
