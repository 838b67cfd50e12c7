package sentinel

import (
	"strings"

	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/say"
)

// crashes are the moments of a failover at which the sentinel has been asked to die.
type crashes struct{ afterElection, afterPromotion bool }

// bits is how INFO gives them.
func (c crashes) bits() (bits int) {
	if c.afterElection {
		bits |= 1
	}
	if c.afterPromotion {
		bits |= 2
	}
	return bits
}

// SimulateFailure answers SENTINEL SIMULATE-FAILURE, which replaces what was asked for before.
func (s *Sentinel) SimulateFailure(w *resp.Writer, words []string) error {
	const election, promotion = "crash-after-election", "crash-after-promotion"
	s.crashes = crashes{}
	for _, word := range words {
		switch strings.ToLower(word) {
		case election:
			s.crashes.afterElection = true
		case promotion:
			s.crashes.afterPromotion = true
		case "help":
			w.Strings(election, promotion)
			return nil
		default:
			return resp.Error("ERR Unknown failure simulation specified")
		}
	}
	w.Status("OK")
	return nil
}

func (s *Sentinel) crash(when say.Message) {
	s.host.Exit(say.Errorf("the sentinel crashes %s, as SENTINEL SIMULATE-FAILURE asked", when))
}
