package node

import (
	"time"

	"github.com/slotscope/slotscope/engine/internal/timing"
)

// maxErrorCodes bounds the error counts, since a script can invent codes.
const maxErrorCodes = 128

// stats are the counters behind INFO.
type stats struct {
	bySlot                           map[int]slotUse
	connections, rejectedConnections int64
	input, output                    flow
	commands                         counter
	// replayErrors are the errors of commands from a master or a file.
	errors, replayErrors int64
	// expiryCutShort counts the ticks that left expired keys for the next.
	expiryCutShort int64
	// changes counts changes to keys since the start. CONFIG RESETSTAT keeps it.
	changes int64
	// byCommand is in the order of the table's byIndex, and may be shorter.
	byCommand []*commandStats
	byError   map[string]int64
}

type commandStats struct {
	calls, rejected, failed int64
	took                    time.Duration
	times                   timing.Histogram
}

func (s *commandStats) charge(took time.Duration, calls int64, tracked bool) {
	if s.took += took * time.Duration(calls); tracked {
		s.times.Add(took, calls)
	}
}

func (s *stats) everySecond() {
	s.commands.everySecond()
	s.input.everySecond()
	s.output.everySecond()
}

func (s *stats) of(c *command) *commandStats {
	if c.Index >= len(s.byCommand) {
		s.byCommand = append(s.byCommand, make([]*commandStats, c.Index+1-len(s.byCommand))...)
	}
	if s.byCommand[c.Index] == nil {
		s.byCommand[c.Index] = new(commandStats)
	}
	return s.byCommand[c.Index]
}

func (s *stats) countError(code string) {
	s.errors++
	if s.byError == nil {
		s.byError = map[string]int64{}
	}
	if len(s.byError) < maxErrorCodes || s.byError[code] > 0 {
		s.byError[code]++
	}
}
