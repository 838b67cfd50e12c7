package stage

import (
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/internal/status"
	"github.com/slotscope/slotscope/engine/say"
	"github.com/slotscope/slotscope/engine/scene"
)

// memoryNotes shows how near a node is to its maxmemory, if it has one.
func (p *picture) memoryNotes(m status.Memory) []scene.Note {
	switch {
	case m.Full:
		return []scene.Note{p.note(scene.Bad, say.New("memory full: OOM"))}
	case m.Evicting:
		return []scene.Note{p.note(scene.Warning, say.New("%v evicted", say.Count(m.Evicted, "key")))}
	case m.Max > 0:
		return []scene.Note{p.note(scene.Neutral, say.New("%d%% of %s used", m.Percent(), resp.HumanBytes(m.Max)))}
	}
	return nil
}

// hotAndFull says what a hot slot has to do with its owner being full.
func (p *picture) hotAndFull() (none say.Message) {
	if hot := p.piles.hot; hot.label != nil && p.truth[hot.slot] != nil && p.truth[hot.slot].Status().Memory.Full {
		return say.New("%v. A slot cannot be split, so room on the other masters does not help.", *hot.label)
	}
	return none
}
