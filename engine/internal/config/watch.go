package config

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/slotscope/slotscope/engine/internal/notify"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/say"
)

// Watch governs what a server tells of its own work.
type Watch struct {
	Events notify.Class
	// SlowlogMicros is negative to log nothing, and LatencyThresholdMs zero.
	SlowlogMicros, SlowlogMaxLen int64
	LatencyThresholdMs           int64
	LatencyTracking              bool
	// Percentiles is numbers with spaces between them.
	Percentiles string
}

func defaultWatch() Watch {
	return Watch{SlowlogMicros: 10000, SlowlogMaxLen: 128, LatencyTracking: true, Percentiles: "50 99 99.9"}
}

var watchSettings = []*setting{
	live("notify-keyspace-events", anyText, func(s *Settings) any { return eventClasses{&s.Watch.Events} }),
	live("slowlog-log-slower-than", between(-1, maxInt64), func(s *Settings) any { return &s.Watch.SlowlogMicros }),
	live("slowlog-max-len", between(0, maxInt64), func(s *Settings) any { return &s.Watch.SlowlogMaxLen }),
	live("latency-monitor-threshold", between(0, maxInt64), func(s *Settings) any { return &s.Watch.LatencyThresholdMs }),
	live("latency-tracking", yesOrNo, func(s *Settings) any { return &s.Watch.LatencyTracking }),
	live("latency-tracking-info-percentiles", percentiles, func(s *Settings) any { return &s.Watch.Percentiles }, manyWords),
}

type eventClasses struct{ *notify.Class }

func (e eventClasses) set(words []string) (err error) {
	*e.Class, err = notify.Parse(strings.Join(words, " "))
	return err
}

func percentiles(value string) (string, error) {
	words := strings.Fields(value)
	for i, word := range words {
		n, err := strconv.ParseFloat(word, 64)
		if err != nil {
			return "", resp.Error("Invalid latency-tracking-info-percentiles parameters")
		}
		if !(0 <= n && n <= 100) {
			return "", say.Errorf("latency-tracking-info-percentiles parameters should sit between [0.0,100.0]")
		}
		words[i] = strings.TrimSuffix(strings.TrimRight(fmt.Sprintf("%f", n), "0"), ".")
	}
	return strings.Join(words, " "), nil
}
