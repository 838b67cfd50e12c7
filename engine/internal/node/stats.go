package node

// maxErrorCodes bounds the error counts, since a script can invent codes.
const maxErrorCodes = 128

// stats are the counters behind INFO.
type stats struct {
	connections, rejectedConnections int64
	inputBytes, outputBytes          int64
	commands, errors                 int64
	// commandsLastSecond is how far commands rose to reach sampledCommands.
	commandsLastSecond, sampledCommands int64
	// changes counts changes to keys since the start. CONFIG RESETSTAT keeps it.
	changes int64
	// byCommand is in the order of the table's byIndex, and may be shorter.
	byCommand []*commandStats
	byError   map[string]int64
}

type commandStats struct {
	calls, rejected, failed int64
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
