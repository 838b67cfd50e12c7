package fleet

import (
	"github.com/slotscope/slotscope/engine/internal/event"
	"github.com/slotscope/slotscope/engine/internal/host"
	"github.com/slotscope/slotscope/engine/lab/internal/record"
)

// Witness is told of things as they happen. It may inspect the fleet, and must not change it.
type Witness interface {
	// Happened is given each event that is not routine.
	Happened(*event.Kind, *record.Event)
	// Sent is given each packet while the fleet watches, with its id in Messages.
	Sent(p *host.Packet, id int)
	// Asked comes before a typed request, and Ended after one of the background traffic.
	Asked(*record.Request)
	Ended(*record.Request)
	// Curtain says that what has happened so far is not to be shown.
	Curtain()
}

type nobody struct{}

func (nobody) Happened(*event.Kind, *record.Event) {}
func (nobody) Sent(*host.Packet, int)              {}
func (nobody) Asked(*record.Request)               {}
func (nobody) Ended(*record.Request)               {}
func (nobody) Curtain()                            {}
