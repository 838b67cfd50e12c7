package syntax

import (
	"strconv"
	"strings"

	"github.com/slotscope/slotscope/engine/internal/config"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/say"
)

// The bounds of a rate, in bytes a second.
const (
	leastRate = 100
	mostRate  = 10 << 30
)

// Rate reads bytes a second in the units of redis.conf, such as 100kb or 100kb/s.
func (p *Parser) Rate() int64 {
	word := p.Word(say.New("a rate such as 100kb"))
	rate, ok := config.ParseBytes(strings.TrimSuffix(word, "/s"))
	if !ok || rate < leastRate || rate > mostRate {
		p.Fail(Mistakef("%s is not a rate in bytes a second such as 100kb or 2mb, from 100 to 10gb", resp.Quote(word)))
		return leastRate
	}
	return int64(rate)
}

// RateText writes a rate as Rate reads it.
func RateText(rate int64) string {
	unit := "b"
	for _, larger := range []string{"kb", "mb", "gb"} {
		if rate%1024 != 0 {
			break
		}
		rate, unit = rate/1024, larger
	}
	return strconv.FormatInt(rate, 10) + unit + "/s"
}
