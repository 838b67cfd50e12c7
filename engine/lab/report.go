package lab

import (
	"encoding/json"
	"fmt"
	"io"
	"strings"
	"time"

	"github.com/slotscope/slotscope/engine/internal/event"
	"github.com/slotscope/slotscope/engine/lab/internal/syntax"
)

// Report prints events, one to a line.
type Report struct {
	JSON bool
	// Story leaves out the details between the notable events.
	Story bool
}

// To returns a function for Options.OnEvent. It drops write errors, so give it
// a writer that remembers them.
func (r Report) To(w io.Writer) func(Event) {
	encoder := json.NewEncoder(w)
	encoder.SetEscapeHTML(false)
	return func(e Event) {
		switch {
		case r.Story && !e.Notable && !e.Console:
		case r.JSON:
			_ = encoder.Encode(e)
		// The caller reports an error, with its exit code.
		case e.Kind != event.Error.Name:
			_, _ = io.WriteString(w, e.String()+"\n")
		}
	}
}

// String writes the event as a line of a trace, or several for a long reply.
func (e Event) String() string {
	const indent = "\n                               "
	kind := e.Kind
	if kind == event.Statement.Name {
		kind = "---"
	}
	return fmt.Sprintf("%9s  %-19s %s", syntax.Clock(time.Duration(e.TimeMs)*time.Millisecond), kind, strings.ReplaceAll(e.Text, "\n", indent))
}
