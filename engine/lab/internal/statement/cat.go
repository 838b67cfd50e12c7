package statement

import (
	"strings"

	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/lab/internal/driver"
	"github.com/slotscope/slotscope/engine/lab/internal/syntax"
	"github.com/slotscope/slotscope/engine/say"
)

func parseCat(p *syntax.Parser) driver.Action {
	name, file := p.Name(), p.Choose(say.New("file##kind"), "redis.conf", "nodes.conf")
	return func(j *driver.Job) error {
		m, err := j.Members.Lookup(name)
		if err != nil {
			return err
		}
		text, err := m.File(file)
		if err != nil {
			return err
		}
		var lines []say.Message
		for line := range strings.Lines(text) {
			if line = strings.TrimSpace(line); line != "" && line[0] != '#' {
				lines = append(lines, say.Plain(resp.Printable(line)))
			}
		}
		j.Answer(syntax.Lines(lines))
		return nil
	}
}
