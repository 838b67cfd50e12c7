//go:build !js

package lab

import (
	"context"
	"errors"
	"time"

	"github.com/slotscope/slotscope/engine/internal/conduct"
	"github.com/slotscope/slotscope/engine/lab/internal/drill"
	"github.com/slotscope/slotscope/engine/lab/internal/fleet"
	"github.com/slotscope/slotscope/engine/say"
)

// Drill is a .lab file of faults to play against another program. docs/drills.md describes it.
type Drill = drill.Drill

// Drills returns the built-in drills, in order.
func Drills() []Drill { return drill.BuiltIn() }

// ReadDrill checks every line of a user's drill.
func ReadDrill(name string, file []byte) (Drill, error) {
	d, err := drill.Read(name, file)
	return d, publicError(err)
}

// ErrNoTraffic matches the error of a drill that found no traffic to aim at.
var ErrNoTraffic = drill.ErrNoTraffic

// ClientFinding is one thing that the nodes saw of a program's client.
type ClientFinding struct {
	Kind string `json:"kind"`
	// Level is "good", "warning", "unjudged" or "fault".
	Level    string   `json:"level"`
	Text     string   `json:"text"`
	Evidence []string `json:"evidence"`
	Remedy   string   `json:"remedy,omitempty"`
	// Lesson is the id of the lesson that explains it.
	Lesson string `json:"lesson,omitempty"`
}

// Driller plays drills against whatever program uses a local cluster.
type Driller struct {
	lab    *Lab
	player *drill.Player
}

// Driller starts to watch other programs' commands, so call it before the program
// starts. patience is how long that has to send something, or to adapt to a change.
func (l *Lab) Driller(patience time.Duration) (*Driller, error) {
	defer l.lock()()
	if l.run.Mode() != fleet.Local || l.run.Polled() {
		return nil, errors.New("a drill needs Slotscope's own nodes, on real sockets")
	}
	return &Driller{l, drill.NewPlayer(l.run, patience)}, l.worded(l.run.NeedsCluster(say.New("a drill")))
}

// Play plays one drill. With an error, which may be the context's cause, it returns what it had found by then.
func (d *Driller) Play(ctx context.Context, drill Drill) ([]ClientFinding, error) {
	defer d.lab.lock()()
	findings, err := d.player.Play(ctx, drill)
	return each(findings, d.publish), d.lab.worded(err)
}

// Summary returns what is true of the program whatever the drill.
func (d *Driller) Summary() []ClientFinding {
	defer d.lab.lock()()
	return each(d.player.Summary(), d.publish)
}

func (d *Driller) publish(f conduct.Finding) ClientFinding {
	in := d.lab.in
	return ClientFinding{f.Kind, string(f.Level), in(f.Says), each(f.Evidence, in), in(f.Remedy), f.Lesson}
}
